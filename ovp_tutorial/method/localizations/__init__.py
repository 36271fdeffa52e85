"""Plausible parameters, and the weighted points that they become once there are data."""
