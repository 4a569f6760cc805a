"""Pickles of version 0.1 name this module."""

from puppi._truth import Events, StudyError

__all__ = ["Events", "StudyError"]
