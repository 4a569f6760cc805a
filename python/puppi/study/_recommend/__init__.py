"""Which method for a user's detector: the comparison, the search, the calibration, the report."""
