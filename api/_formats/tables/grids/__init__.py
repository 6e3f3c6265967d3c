"""Costs in a grid: the textbook tableau with amounts in its margins, or an assignment without."""
