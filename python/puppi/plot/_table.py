"""The particles to draw, as plain columns."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from puppi import _core
from puppi._arrays.flat import Array
from puppi._arrays.records import gather_records
from puppi._call.batch import Batch
from puppi._call.evaluate import is_lazy

Table = dict[str, NDArray[Any]]


def read_table(particles: Array, **results: Array) -> tuple[Table, int]:
    """Join all events, and count them. Masked particles, and those with pT = 0, are left out.

    The column "leading" says whether most of a particle is from the leading vertex. Without the
    field leading_fraction there is no such column.
    """
    columns = gather_records("particles", particles, {"origin": None}, "leading_fraction") | results
    if any(map(is_lazy, columns.values())):
        raise TypeError("what is to be drawn must be in memory: call .compute() on it")
    batch = Batch(columns, {})
    table = batch.columns | _core.polar_momenta(batch)
    if "leading_fraction" in table:
        table["leading"] = table["leading_fraction"] > 0.5
    shown = np.flatnonzero(table["pt"] > 0)
    return {name: column[shown] for name, column in table.items()}, batch.n_events
