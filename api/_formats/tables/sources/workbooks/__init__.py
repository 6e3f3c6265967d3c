"""Spreadsheet files. The reader of each format fills in a ``Worksheet``, which makes the sheet."""
