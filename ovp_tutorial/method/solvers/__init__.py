"""Ways to minimize a convex cost. None of them knows a particular family or cost."""
