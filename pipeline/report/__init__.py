"""Tables, figures and a page, from a store alone."""
