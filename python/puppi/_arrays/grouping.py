"""Tables with a row per particle and many events, in any order."""

from collections.abc import Iterable, Mapping

import numpy as np

from puppi._arrays.flat import Positions, Values, offsets_of
from puppi._base.errors import InputError

UNNAMED = "index level"


def changes(keys: Iterable[Values]) -> Positions:
    """Return the rows at which any key takes another value, the first row included."""
    first, *others = keys
    changed = np.ones(len(first), bool)
    np.not_equal(first[1:], first[:-1], out=changed[1:])
    for key in others:
        changed[1:] |= key[1:] != key[:-1]
    return np.flatnonzero(changed)


class Grouping:
    """Rows whose keys are equal make an event.

    Events keep the order of the rows if each one's rows are together. Otherwise that order means
    little, and they are sorted by their keys.

    Attributes:
        rows: The rows, event after event. None if that is their order already.
        offsets: Event i has the entries of `rows` from offsets[i] up to offsets[i + 1].
        labels: Each key's value for each event.
        other_order: The events in whichever of those two orders they do not have.
    """

    def __init__(self, keys: Mapping[str, Values]) -> None:
        n_rows = len(next(iter(keys.values())))
        # Sorting blocks of equal keys, and not rows, costs nothing for a table that is in order.
        starts = changes(keys.values())
        by_key = np.lexsort([key[starts] for key in reversed(list(keys.values()))])
        first_blocks = changes(key[starts[by_key]] for key in keys.values())
        self.rows: Positions | None = None
        self.offsets = np.append(starts, n_rows)
        self.other_order = by_key
        if len(first_blocks) < len(starts):
            sizes = np.diff(self.offsets)[by_key]
            moved_to = offsets_of(sizes)
            self.rows = np.arange(n_rows) + np.repeat(starts[by_key] - moved_to[:-1], sizes)
            self.offsets = np.append(moved_to[first_blocks], n_rows)
            starts = self.rows[self.offsets[:-1]]
            self.other_order = np.argsort(starts)
        self.labels = {name: key[starts] for name, key in keys.items()}

    def to_events(self, values: Values) -> Values:
        return values if self.rows is None else values[self.rows]

    def to_rows(self, values: Values) -> Values:
        if self.rows is None:
            return values
        restored = np.empty_like(values)
        restored[self.rows] = values
        return restored

    def name_of(self, event: int) -> str:
        return ", ".join(f"{name} {labels[event]}" for name, labels in self.labels.items())

    def locate(self, error: InputError) -> InputError:
        """Reword an error to give the user's own keys and row."""
        if error.event is None:
            return error
        place = self.name_of(error.event)
        if error.particle is not None:
            position = self.offsets[error.event] + error.particle
            place += f", row {position if self.rows is None else self.rows[position]}"
        return error.at(place)

    def find(self, labels: Mapping[str, Values]) -> Positions:
        """Return where each event is among other events that have these labels, or -1."""
        others = zip(*(column.tolist() for column in labels.values()), strict=True)
        positions = {label: i for i, label in enumerate(others)}
        own = zip(*(self.labels[name].tolist() for name in labels), strict=True)
        return np.array([positions.get(label, -1) for label in own], np.int64)
