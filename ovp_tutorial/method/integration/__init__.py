"""Sums and integrals in logs. Nothing here knows of demand or orders."""
