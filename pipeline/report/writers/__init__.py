"""Tables as Markdown, LaTeX, HTML and terminal text. May import the rest of the report, except `publish`."""
