"""From a forecast to orders, and their picture."""
