"""What an order costs once demand is known."""
