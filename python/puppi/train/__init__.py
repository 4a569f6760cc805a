"""Train a model for the learned weighter, here or with ``python -m puppi.train``.

Needs the extra ``puppi[train]``.
"""

try:
    from puppi.train._train import train
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        f"training needs {error.name}: install puppi with its extra [train]", name=error.name
    ) from error

from puppi._truth import LabelledEvent, read_labelled_events
from puppi.train._simulation import simulate

__all__ = ["LabelledEvent", "read_labelled_events", "simulate", "train"]
