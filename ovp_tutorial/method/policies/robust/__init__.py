"""Distributionally robust policies: the best order for the worst distribution in a set."""
