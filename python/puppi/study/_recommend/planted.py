"""Objects that searches look for, put into a user's events to see how much of them is kept."""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from puppi._base.enums import Origin
from puppi._physics.jets import Column, Table
from puppi._truth import Batch
from puppi.study._measure.jets import neighbour_tree
from puppi.study._measure.methods import Method
from puppi.study._measure.runner import Runner, Sample
from puppi.study._measure.statistics import Estimate, Values


class _Object(NamedTuple):
    """Each particle has `falloff` times the pT of the one before, and lies further out."""

    pt: float
    pdg_ids: tuple[int, ...]
    radius: float = 0
    falloff: float = 1


OBJECTS = {
    "displaced jet": _Object(100, (211, 22, -211, 211, 22, 130, -211, 22) * 3, 0.06, 0.85),
    "split photon": _Object(20, (22, 22), 0.005),
    "neutral hadron": _Object(60, (130,)),
}
DESCRIPTION = (
    "Objects put into your events: a 100 GeV jet whose tracks have no vertex and, if yours have dz,"
    " lie 2 cm away; a 20 GeV photon that arrives as two, 0.01 apart; a 60 GeV neutral hadron."
)
_DISPLACEMENT = 2.0


def _places(events: Batch, random: np.random.Generator) -> tuple[Column, Column]:
    """Of ten central directions in each event, the furthest from the hard collision's particles."""
    event, true = np.arange(len(events)), events.true_table
    eta, phi = (random.uniform(-x, x, (10, len(event))) for x in (min(2, events.outer_edge), np.pi))
    hard = neighbour_tree(*(true[name][true["pt"] > 2] for name in ("event", "eta", "phi")))
    tried = neighbour_tree(np.tile(event, 10), eta.ravel(), phi.ravel())
    best = hard.query(tried.data)[0].reshape(eta.shape).argmax(axis=0)
    return eta[best, event], phi[best, event]


def _particles(events: Batch, kind: _Object) -> Table:
    """One object for each event, with the columns that the events have."""
    random, size = np.random.default_rng(len(events.table["pt"])), len(kind.pdg_ids)
    event, number = np.divmod(np.arange(len(events) * size), size)
    share = kind.falloff**number / np.sum(kind.falloff ** np.arange(size))
    turns = random.permuted(number.reshape(-1, size), axis=1).ravel() / size
    offset = kind.radius / np.sqrt(size * share) * np.exp(2j * np.pi * turns)
    (eta, phi), ids = _places(events, random), np.array(kind.pdg_ids, np.int32)[number]
    track, errors = np.where(abs(ids) == 211, 1, np.nan), events.table.get("dz_error", np.zeros(0))
    columns = {"event": event, "pt": kind.pt * share, "mass": 0 * share, "pdg_id": ids}
    columns |= {"eta": eta[event] + offset.real, "phi": phi[event] + offset.imag}
    columns |= {"origin": np.full_like(ids, Origin.unknown), "dz": _DISPLACEMENT * track}
    if (errors > 0).any():
        columns["dz_error"] = np.quantile(errors[errors > 0], 0.1) * track  # That of a hard track.
    return {name: columns.get(name, np.full(len(event), np.nan)) for name in events.table}


def _shares(events: Batch, methods: Mapping[str, Method]) -> Column:
    """By method, object and event."""
    shares = []
    for kind in OBJECTS.values():
        new = _particles(events, kind)
        order = np.argsort(np.r_[events.table["event"], new["event"]], kind="stable")
        table = {name: np.r_[x, new[name]][order] for name, x in events.table.items()}
        planted, is_new = Batch(table, events.n_pileup), order >= len(events.table["pt"])
        kept = (method(planted)[is_new] * new["pt"] for method in methods.values())
        shares.append([np.bincount(new["event"], pt) / kind.pt for pt in kept])
    return np.swapaxes(shares, 0, 1)


def kept_shares(
    sample: Sample, methods: Mapping[str, Method], runner: Runner
) -> dict[str, dict[str, Estimate]]:
    shares = np.dstack(runner.each(sample, partial(_shares, methods=methods), "Planted objects"))
    means = ([Values(x, np.arange(len(x))).mean() for x in its] for its in shares)
    return {name: dict(zip(OBJECTS, next(means), strict=True)) for name in methods}
