"""From the chosen columns to records, each with an item and a period."""
