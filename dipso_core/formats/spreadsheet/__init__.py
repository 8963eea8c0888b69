"""Rows and cells of CSV files and workbooks, whatever they list. May import `source` and the model."""
