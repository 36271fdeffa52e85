"""Learn a localization from sibling products. ``learned.py`` is the outline.

A *chart* gives parameters coordinates. A history's *windows* are where its likelihood lives on the
chart. The *grid* has points in every sibling's windows, and the *fit* gives those their weights.
"""
