"""What if? Variants of a shop are planned with the same effort, and set side by side."""
