"""What a single cell says: a word, a number, a date or a header."""
