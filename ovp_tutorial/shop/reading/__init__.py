"""Read demand from the files that shops really keep.

``read.py`` is the outline. A file passes through the stages in order, and each uses ``cells``.
"""
