"""The book's figures, and the look that each policy keeps throughout."""

from .comparisons import profit_and_regret, radius_curves
from .diagrams import three_averages, two_routes
from .labels import label_curves
from .style import belief_line, line, use_book_style
from .tables import round_outputs, table

__all__ = [
    "belief_line",
    "label_curves",
    "line",
    "profit_and_regret",
    "radius_curves",
    "round_outputs",
    "table",
    "three_averages",
    "two_routes",
    "use_book_style",
]
