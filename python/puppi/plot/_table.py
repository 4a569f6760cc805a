"""The particles to draw, as plain columns."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from puppi._arrays.arguments import Argument, gather_records
from puppi._arrays.events import to_events
from puppi._arrays.flat import ArrayLike

Table = dict[str, NDArray[Any]]


def read_table(particles: ArrayLike, **results: ArrayLike) -> tuple[Table, int]:
    """Join all events, and count them. Masked particles, and those with pT = 0, are left out.

    The column "leading" says whether most of a particle is from the leading vertex. Without the
    field leading_fraction there is no such column.
    """
    arguments = gather_records("particles", particles, {"origin": None}, "leading_fraction")
    events = to_events(arguments + [Argument(name, given) for name, given in results.items()])
    table = events.table()
    if "leading_fraction" in table:
        table["leading"] = table["leading_fraction"] > 0.5
    shown = np.flatnonzero(table["pt"] > 0)
    return {name: column[shown] for name, column in table.items()}, len(events)
