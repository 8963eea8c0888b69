"""Reads what has really happened, from a sheet of progress or from a plan's work lists.

May import `spreadsheet`, `source`, `names` and the model.
"""
