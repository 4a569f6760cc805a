"""Checks on data, which has no truth."""
