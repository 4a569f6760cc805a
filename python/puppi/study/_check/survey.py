"""What can be measured of the weights in a file that has no truth."""

import warnings
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from tqdm import tqdm

from puppi import _core
from puppi._base.enums import Origin
from puppi._base.warnings import PuppiWarning
from puppi._call.weights import weights
from puppi._methods.learned import LearnedModel
from puppi._physics.jets import Column, Table
from puppi._truth import Batch, StudyError
from puppi._truth.events import split
from puppi.study._measure.measurement import Clustering, concatenate, reconstruct
from puppi.study._measure.methods import Learned, Method

HIDDEN_SHARE, HIDDEN_MIN_PT = 0.05, 1.0
JET_PT = 30
ETA_EDGES, PHI_EDGES = np.linspace(-5, 5, 21), np.linspace(-np.pi, np.pi, 19)
KINDS = ("tracks", "neutrals")

_ROUNDS = 4
# GeV. In the maps no particle counts for more, or a few jets would drown the rest.
_MAP_MAX_PT = 10
# An input of the model may be this far out, as a share of its range, before it counts.
_MARGIN = 0.02


@dataclass(frozen=True)
class Survey:
    """Each table of `hidden` and `sums` is one method's.

    Attributes:
        n_pileup: Of each event.
        hidden: A row for each hidden track, with its event, pt, origin and weight.
        sums: A row for each event, with its kept pT, jet count and missing energy.
        cells: For each of `KINDS` and each cell, the mean pT per event and its variance.
        outside: For each input of the model, the share of its values outside the training's range.
        warned: The library's first warning of each kind.
    """

    n_pileup: Column
    hidden: dict[str, Table]
    sums: dict[str, Table]
    cells: Column
    outside: dict[str, float]
    warned: list[str]


def _is_track(particles: Table) -> Column:
    return np.isin(particles["origin"], (Origin.leading, Origin.pileup))


def _hidden_tracks(events: Batch, method: Method, first: int) -> Table:
    """Each round hides other tracks, and too few to change what lies around each."""
    p, rounds = events.table, []
    turn = np.random.default_rng(first).random(len(p["pt"])) // HIDDEN_SHARE
    for number in range(_ROUNDS):
        hide = _is_track(p) & (turn == number) & (p["pt"] > HIDDEN_MIN_PT)
        edited = p | {
            name: np.where(hide, np.nan, p[name]) for name in _core.measurement_names if name in p
        }
        edited["origin"] = np.where(hide, Origin.unknown, p["origin"])
        weight = method(Batch(edited, events.n_pileup))[hide]
        known = {name: p[name][hide] for name in ("pt", "origin")}
        rounds.append(known | {"event": first + p["event"][hide], "weight": weight})
    return concatenate(rounds)


def _event_sums(events: Batch, method: Method) -> Table:
    (jets,), sums = reconstruct(events, method, Clustering((0.4,), massless=True, min_pt=JET_PT))
    return {
        "kept pT": sums["sum_et"],
        "jet count": np.bincount(jets["event"], minlength=len(events)),
        "missing energy": np.hypot(sums["missing_x"], sums["missing_y"]),
    }


def _cell_moments(events: Batch) -> Column:
    """The sums over events of each cell's pT and of its square."""
    p = events.table
    # A blur of half a cell, or towers that fall unevenly into the cells would draw stripes.
    blur = np.random.default_rng(0).uniform(-0.25, 0.25, len(p["pt"])) * np.diff(PHI_EDGES)[0]
    phi = (p["phi"] + blur + np.pi) % (2 * np.pi) - np.pi
    pt = np.histogramdd(
        (p["event"], ~_is_track(p), p["eta"], phi),
        (np.arange(len(events) + 1), np.arange(3), ETA_EDGES, PHI_EDGES),
        weights=np.minimum(p["pt"], _MAP_MAX_PT),
    )[0]
    return np.stack([pt.sum(axis=0), (pt**2).sum(axis=0)])


def _outside_training(events: Batch, model: LearnedModel) -> Iterator[tuple[str, list[int]]]:
    """An input, the particles for which it is out of range, and all. Old models have no ranges."""
    parameters = _core.learned_parameters(model._model)
    table = {"pdg_id": np.zeros(len(events.table["pt"]), np.int32)} | events.table
    for event in split(table, len(events)) if parameters["version"] >= 3 else ():
        for network in _core.learned_constants["for_weights"]:
            rows = _core.learned_features(event, model._model, network)["features"]
            for (name, low, high), x in zip(parameters[network][0], rows.T, strict=True):
                margin = _MARGIN * (high - low)
                yield name, [((x < low - margin) | (x > high + margin)).sum(), len(x)]


def survey(chunks: Iterable[Batch], methods: Mapping[str, Method], label: str) -> Survey:
    counts: list[float] = []
    hidden: dict[str, list[Table]] = {name: [] for name in methods}
    sums: dict[str, list[Table]] = {name: [] for name in methods}
    outside: dict[str, Column] = {}
    moments, models = np.zeros(()), [m.preset for m in methods.values() if isinstance(m, Learned)]
    with warnings.catch_warnings(record=True, action="always", category=PuppiWarning) as caught:
        for events in tqdm(chunks, label, leave=False, unit=" batches", disable=None):
            for model in models:
                weights(events.particles, preset=model)  # A `Method` mutes some warnings.
                for name, tally in _outside_training(events, model.model):
                    outside[name] = np.add(outside.get(name, 0), tally)
            for name, method in methods.items():
                hidden[name].append(_hidden_tracks(events, method, len(counts)))
                sums[name].append(_event_sums(events, method))
            moments = moments + _cell_moments(events)
            counts.extend(events.n_pileup)
    if not counts:
        raise StudyError(f"the {label} has no events")
    mean, mean_square = moments / len(counts)
    first = {w.category: w.message for w in caught[::-1] if issubclass(w.category, PuppiWarning)}
    return Survey(
        np.array(counts),
        {name: concatenate(parts) for name, parts in hidden.items()},
        {name: concatenate(parts) for name, parts in sums.items()},
        np.stack([mean, np.maximum(mean_square - mean**2, 0) / len(counts)], axis=1),
        {name: beyond / seen for name, (beyond, seen) in outside.items() if seen},
        [str(message) for message in first.values()],
    )
