"""Columns through the C++ weighters, eagerly or on Dask."""
