"""Answers for people: as sentences, pictures, data frames and notebook cells.

These modules take the data that a solution or a trace holds, as those classes import them.
"""
