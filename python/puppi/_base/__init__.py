"""Errors, warnings, enums and spellings: what every other layer uses."""
