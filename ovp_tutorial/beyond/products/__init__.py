"""OVP for several products at once: under one budget, or with any convex cost."""
