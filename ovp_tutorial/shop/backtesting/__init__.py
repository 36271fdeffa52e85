"""Score rules on recorded demand, with no look-ahead."""
