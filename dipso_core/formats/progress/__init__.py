"""Reads what has really happened, from a sheet of progress or from a plan's work lists.

`columns` finds the cells, and `entries` reads those of each row, with the help of `moments` and
`afternoons`. The reader of the sheet, in `instance/tables`, or that of the `work_lists` then looks
up the names. `joining` makes one of the `rows` from all entries about an operation. Whatever is
wrong goes to `faults`, so that all of it can be reported at once.

May import `spreadsheet`, `source`, `names` and the model.
"""
