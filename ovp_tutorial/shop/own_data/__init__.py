"""From a reader's own table of demand to orders."""
