"""From records to a frame with one row for each item and period."""
