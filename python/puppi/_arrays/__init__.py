"""Anything array-like to flat columns and offsets, and results back to the caller's kind."""
