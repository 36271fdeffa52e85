"""From a table to the choice of its period, item and demand."""
