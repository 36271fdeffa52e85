"""From a panel to counts, each with a weight and an exposure."""
