"""A user's events in two halves, one to tune on and one held out, which wait on disk."""

import pickle
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np

from puppi._call.weights import weights
from puppi._methods.learned import LearnedModel
from puppi._physics.jets import Table
from puppi._truth import Batch, fingerprint


def _with_floats(table: Table, kind: type) -> Table:
    return {name: x.astype(kind) if x.dtype.kind == "f" else x for name, x in table.items()}


def _load(path: Path) -> Batch:
    table, n_pileup, truth = pickle.loads(path.read_bytes())
    return Batch(_with_floats(table, float), n_pileup, _with_floats(truth, float))


@dataclass
class Stored:
    """A file for each chunk, with the pileup counts of its events."""

    files: dict[Path, list[float]] = field(default_factory=dict)

    @property
    def n_pileup(self) -> list[float]:
        return [n for counts in self.files.values() for n in counts]

    def __len__(self) -> int:
        return len(self.n_pileup)

    def add(self, events: Batch, path: Path) -> None:
        table, truth = (_with_floats(t, np.float32) for t in (events.table, events.true_table))
        path.write_bytes(pickle.dumps((table, events.n_pileup, truth)))
        self.files[path] = events.n_pileup.tolist()

    def some(self, n_events: int) -> "Stored":
        """About this many, from all over the files, since those may differ in process or pileup."""
        paths, count = list(self.files), -(-n_events * len(self.files) // len(self))
        chosen = np.linspace(0, len(paths) - 1, count).round().astype(int)
        return Stored({paths[i]: self.files[paths[i]] for i in chosen})

    def chunks(self) -> list[Callable[[], Batch]]:
        return [partial(_load, path) for path in self.files]


def store_halves(
    chunks: Iterable[Batch], model: LearnedModel, folder: Path, notes: set[str]
) -> tuple[Stored, Stored]:
    """The odd events are held out. One that trained the model gives way to an even one."""
    halves, first = (Stored(), Stored()), 0
    trained_on = model._trained_on()
    for number, events in enumerate(chunks):
        weights(events.particles, preset=model)  # For its warnings, which the methods mute.
        seen = np.array([fingerprint(event) in trained_on for event in events.each()])
        rows = np.arange(len(events))
        is_even, first = (first + rows) % 2 == 0, first + len(events)
        held = np.isin(rows, np.lexsort((is_even, seen))[: np.count_nonzero(~is_even)]) & ~seen
        for name, half, chosen in zip(("tuning", "held"), halves, (~held, held), strict=True):
            if chosen.any():
                half.add(events[chosen], folder / f"{name}-{number}")
        if seen.any():
            notes.add("Some of the events trained the model, and none of those was held out.")
        notes.add(
            "The truth is the generated hard events."
            if events.generated
            else "The truth is each particle times its leading_fraction. That leaves out the"
            " detector's own resolution, so the methods differ more than against generated jets."
        )
    return halves
