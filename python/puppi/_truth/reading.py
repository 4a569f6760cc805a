"""Labelled events from a user's files, a chunk at a time."""

import itertools
import os
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias

import numpy as np

from puppi._base.warnings import PuppiWarning, warn
from puppi._call.weights import weights
from puppi._io.formats import open_file
from puppi._io.source import Request, Source
from puppi._physics.jets import Table
from puppi._truth.check import checked
from puppi._truth.events import CHUNK, Batch, LabelledEvent, StudyError, as_table, split

_Path: TypeAlias = str | os.PathLike[str]

_USUAL_ACCEPTANCE = 5.0


class WithEstimatedShares(LabelledEvent):
    """Its leading_fraction is a model's estimate, from which no error can be learned."""


def _chunks(source: Source, step: int, most: int | None) -> Iterator[Batch]:
    first = 0
    for part in source.steps(step, most):
        try:
            table = as_table(part.particles, part.counts, first)
        except ValueError as error:
            raise StudyError(f"{source.path}: {error}") from error
        first += len(part.counts)
        yield Batch(table, part.n_pileup)


def _generated(paths: Iterable[_Path], most: int | None) -> Iterator[Table]:
    """Event by event, since these files may end at other events than those that they label."""
    for path in paths:
        for chunk in _chunks(open_file(path, Request(generated=True)), CHUNK, most):
            yield from split(chunk.table, len(chunk))


def _with_next(events: Batch, truths: Iterator[Table], names: str) -> Batch:
    hard = list(itertools.islice(truths, len(events)))
    if len(hard) < len(events):
        raise StudyError(f"{names}: the truth has fewer events than it must label")
    momenta = {x: np.concatenate([p[x] for p in hard]) for x in ("pt", "eta", "phi", "mass")}
    generated = as_table(momenta, np.array([len(p["pt"]) for p in hard]))
    # What no calorimeter reaches would count against every method's missing energy.
    seen = np.abs(generated["eta"]) <= np.abs(events.table["eta"]).max(initial=_USUAL_ACCEPTANCE)
    return Batch(events.table, events.n_pileup, {x: p[seen] for x, p in generated.items()})


def _read(
    paths: Sequence[_Path], truth: Sequence[_Path] | bool, most: int | None, step: int
) -> Iterator[Batch]:
    given = [] if isinstance(truth, bool) else truth
    truths = _generated(given, most)
    for path in paths:
        if most == 0:
            return
        source = open_file(path)
        if own := (truth is True and source.has_generated):
            truths = _generated([path], most)
        if source.fraction_problem and (own or given):
            warn(PuppiWarning(f"{path}: {source.fraction_problem}. That leaf is not used here."))
        for events in _chunks(source, step, most):
            most = most and most - len(events)
            if own or given:
                events = _with_next(events, truths, ", ".join(map(str, given or [path])))
            elif truth and "leading_fraction" not in events.table:
                raise StudyError(
                    f"{path}: the events have no truth. Give the generated hard events with"
                    " --truth, or in the same file (Delphes's branch Particle, or PFNano's"
                    f" GenCands), or a column leading_fraction. {source.fraction_problem}"
                )
            yield events


def read_events(
    paths: Sequence[_Path],
    truth: Sequence[_Path] | bool = True,
    most: int | None = None,
    notes: set[str] | None = None,
    step: int = CHUNK,
) -> Iterator[Batch]:
    """Yield checked chunks. `truth` is other files', their own if True, and not needed if False.

    What a report must say of the events is added to `notes`.
    """
    chunks = _read(paths, truth, most, step)
    for events in checked(chunks) if truth else chunks:
        if notes is not None and np.isnan(events.n_pileup).any():
            notes.add("The events state no pileup count, so n is that of puppi.estimate_pileup.")
        yield events.counted()


def read_labelled_events(
    path: _Path, truth: _Path | None = None, max_events: int | None = None
) -> Iterator[LabelledEvent]:
    """Yield the events of any file that `puppi.read` reads, refusing a truth that is not theirs.

    Args:
        path: A Delphes or PFNano file with its generated particles, or events with each particle's
            ``leading_fraction``. Without these shares the built-in model's estimates stand in.
        truth: The generated hard collisions, in the same order; there may be more of them.
        max_events: Read no further than this.
    """
    for events in checked(_read([path], True if truth is None else [truth], max_events, CHUNK)):
        if "leading_fraction" in events.table:
            yield from events.each()
            continue
        shares = [weights(p, preset="learned_met") for p in split(events.table, len(events))]
        events.table["leading_fraction"] = np.concatenate(shares)
        yield from (WithEstimatedShares(**vars(event)) for event in events.each())
