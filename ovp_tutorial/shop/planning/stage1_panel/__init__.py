"""From a shop's frames to a panel: sales and drivers on even steps of time."""
