"""Tables in CSV files and workbooks, whatever they list.

A file becomes grids of text cells (`files`, with `delimited` and `xlsx`). `finding` looks for a
header in a grid, and makes a `Table` of the rows under it. Each of its columns has a role, such as
"machine", which comes from the heading (`headings`) or from the user (`roles`). `numbers` and
`dates` read single cells.

May import `source`, `options`, `names` and the model.
"""
