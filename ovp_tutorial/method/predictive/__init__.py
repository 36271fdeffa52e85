"""Tomorrow's demand, given weighted parameter points."""
