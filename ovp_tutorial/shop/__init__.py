"""A real shop's files and orders. Part IV of the book.

One path leads through it: ``read_demand`` in ``reading/read.py``, ``plan_orders`` in
``planning/plan.py``, and ``check_plan`` in ``planning/replay.py``.
"""
