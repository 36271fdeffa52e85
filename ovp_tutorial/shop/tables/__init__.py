"""The three things that a shop hands over: its periods, its demand and its prices."""
