"""Labelled events, from files or simulation, and the one check that a truth is theirs.

It needs NumPy alone, as training from a table does.
"""

from puppi._truth.check import checked, checked_events
from puppi._truth.events import Batch, Events, LabelledEvent, StudyError, as_events, fingerprint
from puppi._truth.reading import read_events, read_labelled_events

__all__ = [
    "Batch",
    "Events",
    "LabelledEvent",
    "StudyError",
    "as_events",
    "checked",
    "checked_events",
    "fingerprint",
    "read_events",
    "read_labelled_events",
]
