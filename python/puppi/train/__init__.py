"""Train a model for the learned weighter, here or with ``python -m puppi.train``."""

from puppi._base.packages import require as _require

_require("training", "jax", "optax", "tqdm")

from puppi._truth import LabelledEvent, read_labelled_events  # noqa: E402
from puppi.train._simulation import simulate  # noqa: E402
from puppi.train._train import train  # noqa: E402

__all__ = ["LabelledEvent", "read_labelled_events", "simulate", "train"]
