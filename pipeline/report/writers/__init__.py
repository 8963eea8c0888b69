"""Tables as Markdown, LaTeX, HTML and terminal text.

This package may import the rest of the report, except `publish`.
"""
