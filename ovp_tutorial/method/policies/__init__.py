"""Rules that turn a demand history into an order."""
