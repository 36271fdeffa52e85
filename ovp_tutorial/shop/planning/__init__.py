"""OVP carried into time: orders for a shop whose days are not alike.

``plan.py`` is the outline, and ``replay.py`` tries it on the past. The three steps that the book
teaches are in ``exposure`` (stage 2), ``memory`` and ``spread`` (stage 3).
Tables have a row for each item and a column for each period.
"""
