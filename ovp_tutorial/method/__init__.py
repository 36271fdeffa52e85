"""The paper's method: one product, and a localization that is given. Parts I and II of the book.

Four files lead from OVP to the bisection:

1. ``policies/ovp.py`` turns a history into a likelihood.
2. ``solvers/weighted.py`` weighs the localization by it, which gives tomorrow's demand.
3. ``solvers/minimize.py`` takes the slope of the expected cost under that demand.
4. ``solvers/bisection.py`` finds the order at which the slope is 0.

Nothing here imports from the package's other parts.
"""
