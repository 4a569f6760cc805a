"""Refuses a truth that is not that of its events, which would give plausible and wrong results."""

import itertools
import warnings
from collections.abc import Iterable, Iterator

import numpy as np

from puppi._base.enums import Origin
from puppi._base.warnings import MomentaInMeVWarning
from puppi._call.weights import weights
from puppi._physics.jets import Column, Table
from puppi._truth.events import CHUNK, Batch, LabelledEvent, StudyError, as_events, batch_of, split

# With fewer, they may be the hard collision's own tracks, given to a wrong vertex.
_FEWEST_PILEUP_TRACKS = 200

# An event is set beside the truths of this many others on either side, as maps of these cells.
_NEIGHBOURS = 4
_RINGS, _SLOTS, _MAX_ABS_ETA = 40, 25, 5.0
_FEWEST_TRACKS = 4
# Evidence of a wrong truth, as logarithms of odds. Even the right one fits worse than another's in
# a tenth of real events, whose leading vertex is wrong. Then no other fits well, though.
_FITS_BEST, _FITS_WORSE, _ANOTHER_FITS, _ALARM = -2.0, 1.5, 4.0, 16.0


def _count(events: Batch, origin: Origin) -> int:
    return int(np.count_nonzero(events.table["origin"] == origin))


def _has_pileup(events: Batch, over_leading: float) -> bool:
    fewest = max(_FEWEST_PILEUP_TRACKS, over_leading * _count(events, Origin.leading))
    return _count(events, Origin.pileup) >= fewest


def _hardest(table: Table, n_events: int) -> Column:
    hardest = np.zeros(n_events)
    np.maximum.at(hardest, table["event"], table["pt"])
    return hardest


def _wrong_unit(events: Batch) -> Iterator[str]:
    with warnings.catch_warnings(record=True, action="always") as caught:
        for p in split(events.table, min(len(events), 3)):
            weights(p["pt"], p["eta"], p["phi"], p["origin"], n_pileup=0)
    if any(warning.category is MomentaInMeVWarning for warning in caught):
        yield "the momenta are far too large for GeV: divide them by 1000 if in MeV"
    if events.generated:
        seen, true = (_hardest(p, len(events)) for p in (events.table, events.generated))
        if np.mean(true > 40 * seen) > 0.5 and seen.any():
            yield "the truth's momenta are far too large for GeV: divide them by 1000 if in MeV"
        if np.mean(200 * true < seen) > 0.5 and len(events) > 4:
            yield "the truth is empty, or its momenta are far too small for GeV"


def _wrong_shares(events: Batch) -> Iterator[str]:
    if "leading_fraction" not in events.table or not _has_pileup(events, 0.5):
        return
    share, origin = events.table["leading_fraction"], events.table["origin"]
    neutral = share[origin == Origin.unknown]
    meaning = "It must be each particle's share from the hard collision, which is 0 for pileup"
    if len(neutral) > 100 and len(events) > 4 and neutral.min() == neutral.max():
        yield f"leading_fraction is {neutral[0]:g} for every neutral particle. {meaning}"
    if share[origin == Origin.pileup].mean() > 0.5:
        yield f"leading_fraction is near 1 for most pileup tracks, as if inverted. {meaning}"
    too_many = max(len(neutral) / 2, 5 * _count(events, Origin.leading), 100)
    if _has_pileup(events, 5) and neutral.sum() > too_many:
        yield f"leading_fraction is near 1 for most neutrals, though few tracks are hard. {meaning}"


def _cells(p: Table, rings: int, slots: int) -> Column:
    ring = np.clip((p["eta"] / _MAX_ABS_ETA + 1) / 2 * rings, 0, rings - 1).astype(int)
    slot = np.floor(p["phi"] / (2 * np.pi) * slots).astype(int) % slots
    return np.asarray((p["event"] * rings + ring) * slots + slot)


def _pileup_in_truth(events: Batch) -> Iterator[str]:
    if events.generated and _has_pileup(events, 0.5):
        seen, true = (_cells(p, 1000, 600) for p in (events.table, events.generated))
        if np.isin(seen[events.table["origin"] == Origin.pileup], true).mean() > 0.6:
            yield (
                "the truth holds the pileup tracks too, as the events themselves do. It must be the"
                " generated hard collision alone"
            )


def _maps(p: Table, rows: Column, n_events: int) -> Column:
    """Unit vectors whose products are correlations. Even pileup drops out with a ring's mean."""
    cells = _cells(p, _RINGS, _SLOTS)[rows]
    maps = np.sqrt(np.bincount(cells, p["pt"][rows], n_events * _RINGS * _SLOTS))
    maps = maps.reshape(n_events, _RINGS, _SLOTS)
    maps = (maps - maps.mean(axis=2, keepdims=True)).reshape(n_events, -1)
    return np.asarray(maps / np.maximum(np.linalg.norm(maps, axis=1, keepdims=True), 1e-9))


def _evidence_of_mismatch(events: Batch) -> Column:
    """For each event, from whether its leading tracks lie where its own truth has particles."""
    p, true, size = events.table, events.generated, len(events)
    if not true or size < 2:
        return np.zeros(size)
    hard = p["origin"] == (Origin.leading if _count(events, Origin.leading) else Origin.unknown)
    in_reach = np.abs(true["eta"]) <= np.abs(p["eta"][hard]).max(initial=0)
    fit = _maps(p, hard, size) @ _maps(true, in_reach, size).T
    distance = np.abs(np.arange(size) - np.arange(size)[:, None])
    own, other = fit.diagonal(), np.where((distance > 0) & (distance <= _NEIGHBOURS), fit, 0).max(1)
    # One hard collision may be used again with other pileup, so a tie counts for its own.
    cases = np.bincount(p["event"][hard], minlength=size) < _FEWEST_TRACKS, own > 0.95 * other
    another_fits = other > np.maximum(own, 0) + 0.4
    return np.select([*cases, another_fits], [0, _FITS_BEST, _ANOTHER_FITS], _FITS_WORSE)


def checked(chunks: Iterable[Batch]) -> Iterator[Batch]:
    """Pass the events on. The evidence of a mismatch adds up from one chunk to the next."""
    first, evidence, since = 0, 0.0, 0
    for events in chunks:
        for test in (_wrong_unit, _wrong_shares, _pileup_in_truth):
            for fault in test(events):
                raise StudyError(f"events {first} to {first + len(events) - 1}: {fault}")
        for number, step in enumerate(_evidence_of_mismatch(events), first):
            since = since if evidence else number
            evidence = max(evidence + step, 0)
            if evidence >= _ALARM:
                raise StudyError(
                    f"from about event {since} on, the truth is not that of these events: their"
                    " leading tracks are not where its particles are. Is it shifted by a missing"
                    " event, in another order, or from another file?"
                )
        first += len(events)
        yield events


def in_chunks(events: Iterable[LabelledEvent]) -> Iterator[Batch]:
    first = 0
    for _, alike in itertools.groupby(events, lambda event: event.generated is None):
        while chunk := list(itertools.islice(alike, CHUNK)):
            yield batch_of(as_events(chunk, first))
            first += len(chunk)


def checked_events(events: Iterable[LabelledEvent]) -> Iterator[LabelledEvent]:
    """The same check on single events, which come back with plain arrays in every field."""
    for chunk in checked(in_chunks(events)):
        yield from chunk.each()
