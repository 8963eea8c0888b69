"""Tables, figures and a page, from a store alone. May import `analysis`, `store` and `compose`."""
