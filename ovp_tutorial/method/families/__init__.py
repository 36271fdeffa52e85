"""Sets of demand distributions, and what a history says about their parameters."""
