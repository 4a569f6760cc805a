"""Labelled events from a user's files, a chunk at a time."""

import os
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias

import numpy as np

from puppi._call.weights import weights
from puppi._io.read import _is_root_file, read
from puppi._io.text_events import iterate_text_events
from puppi._physics.jets import Column, Table
from puppi._physics.pileup_estimate import estimate_pileup
from puppi._truth.check import checked
from puppi._truth.events import CHUNK, Events, LabelledEvent, StudyError, as_table, split

_Path: TypeAlias = str | os.PathLike[str]


def _parts(path: _Path, most: int | None) -> Iterator[tuple[Table, Column, Column]]:
    from pathlib import Path

    if not _is_root_file(Path(path)):
        for part in iterate_text_events(path, CHUNK, max_events=most, extra="all"):
            yield part.particles, part.counts, part.n_pileup
        return
    import awkward as ak

    whole = read(path, max_events=most)
    for first in range(0, len(whole), CHUNK):
        events = whole[first : first + CHUNK]
        p = events.particles
        columns = {name: ak.to_numpy(ak.flatten(p[name])) for name in p.fields}
        yield columns, ak.to_numpy(ak.num(p)), ak.to_numpy(events.n_pileup)


def _unlabelled(paths: Sequence[_Path], most: int | None) -> Iterator[Events]:
    for path in paths:
        first = 0
        for columns, counts, n_pileup in _parts(path, most) if most != 0 else ():
            try:
                yield Events._of(as_table(columns, counts, first), n_pileup)
            except ValueError as error:
                raise StudyError(f"{os.fspath(path)}: {error}") from error
            first += len(counts)
        most = most and most - first


def _with_generated(chunks: Iterable[Events], paths: Sequence[_Path]) -> Iterator[Events]:
    """The files of the two may end at different events."""
    truths = (p for chunk in _unlabelled(paths, None) for p in split(chunk._table, len(chunk)))
    done = 0
    for events in chunks:
        hard = [truth for _, truth in zip(range(len(events)), truths, strict=False)]
        done += len(hard)
        if len(hard) < len(events):
            names = ", ".join(map(str, paths))
            raise StudyError(f"{names}: the truth has {done} events, which is too few")
        momenta = {x: np.concatenate([p[x] for p in hard]) for x in ("pt", "eta", "phi", "mass")}
        generated = as_table(momenta, np.array([len(p["pt"]) for p in hard]))
        yield Events._of(events._table, events.n_pileup, generated)


def _read(
    paths: Sequence[_Path], truth: Sequence[_Path] | bool, most: int | None
) -> Iterator[Events]:
    chunks = _unlabelled(paths, most)
    if not isinstance(truth, bool):
        chunks = _with_generated(chunks, truth)
    for events in chunks:
        if truth and not events._generated and "leading_fraction" not in events._table:
            raise StudyError(
                f"{', '.join(map(str, paths))}: the events have no truth. Give the generated"
                " hard events with --truth, or give each particle a leading_fraction (in Delphes,"
                " write the branch Particle)"
            )
        yield events


def read_events(
    paths: Sequence[_Path],
    truth: Sequence[_Path] | bool = True,
    most: int | None = None,
    notes: set[str] | None = None,
) -> Iterator[Events]:
    """Yield checked chunks. `truth` is other files', their own if True, and not needed if False.

    What a report must say of the events is added to `notes`.
    """
    chunks = _read(paths, truth, most)
    for events in checked(chunks) if truth else chunks:
        if np.isnan(events.n_pileup).any():
            each = split(events._table, len(events))
            events.n_pileup = np.array([estimate_pileup(p) for p in each])
            if notes is not None:
                notes.add("The events state no pileup count, so n is puppi.estimate_pileup's.")
        yield events


def read_labelled_events(path: _Path, truth: _Path | None = None) -> Iterator[LabelledEvent]:
    """Yield the events of any file that `puppi.read` reads, reading only as far as is asked.

    Args:
        path: A Delphes file with ``HardEnergyFraction`` filled, or a table with a column
            ``leading_fraction``.
        truth: The generated hard collisions, in the same order; there may be more of them. With
            them the shares may be absent, and the built-in model's estimates then stand in.
    """
    for events in checked(_read([path], True if truth is None else [truth], None)):
        if "leading_fraction" not in events._table:
            shares = [weights(p, preset="learned_met") for p in split(events._table, len(events))]
            events._table["leading_fraction"] = np.concatenate(shares)
        yield from events._each()
