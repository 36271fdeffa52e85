"""From counts to each item's level and spread. ``forecast.py`` is the outline."""
