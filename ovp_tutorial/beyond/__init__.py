"""What the book adds to the paper: learned localizations, and several products. Part III."""
