"""Pickles of version 0.1 name this module."""

from puppi._truth import LabelledEvent

__all__ = ["LabelledEvent"]
