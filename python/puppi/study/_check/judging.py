"""The checks on a survey, each of which passes, fails, or needs more events."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from puppi._base.enums import Origin
from puppi._physics.jets import Column, Table
from puppi.study._check.survey import ETA_EDGES, KINDS, PHI_EDGES, Survey
from puppi.study._draw.plots import FEWEST_IN_BIN
from puppi.study._measure.statistics import Estimate, Values


class Row(NamedTuple):
    """`needed` is about how many events would settle an undecided check, or 0 if unknown."""

    what: str
    figure: str
    expected: str
    outcome: str
    needed: int = 0


PROBLEM, FINE, UNDECIDED = "PROBLEM", "fine", "undecided"
# With fewer, the errors themselves are too uncertain to decide anything by.
FEWEST_EVENTS = 30

# The share of each that may come with pileup. Pileup's noise in missing energy grows as its root.
_MOST_FROM_PILEUP = {"kept pT": 0.3, "jet count": 0.3, "missing energy": 0.5}
_LEAST_SEPARATION = 0.55
_DEAD, _HOT, _CELL_SIGMAS = 0.5, 1.6, 5
_LEAST_REACH = 0.75
_MOST_OUTSIDE = 0.01
_DATA_OVER_SIMULATION = 0.9, 1.1


def _undecided(what: str, figure: str, expected: str, needed: float) -> Row:
    """The count is rounded up to two digits."""
    step = 10 ** int(math.log10(needed) - 1) if 10 < needed < 1e12 else 0
    return Row(what, figure, expected, UNDECIDED, step and step * math.ceil(needed / step))


def _judged(what: str, figure: Estimate, low: float, high: float, n_events: int) -> Row:
    """It takes three errors outside the range to fail, and two inside to pass."""
    margin = min(figure.value - low, high - figure.value)
    enough = margin / 2 if margin > 0 else -margin / 3
    expected = f"{low:g} to {high:g}" if np.isfinite(high) else f"above {low:g}"
    if n_events >= FEWEST_EVENTS and figure.error < enough:
        return Row(what, figure.text(2), expected, FINE if margin > 0 else PROBLEM)
    needed = np.maximum(n_events * (figure.error / (enough or math.nan)) ** 2, FEWEST_EVENTS)
    return _undecided(what, figure.text(2), expected, needed)


def _leading(hidden: Table) -> Values:
    """The weights of the leading tracks, if there are enough of them and of the others."""
    rows = hidden["origin"] == Origin.leading
    rows &= min(np.sum(rows), np.sum(~rows)) >= FEWEST_IN_BIN
    return Values(hidden["weight"][rows], hidden["event"][rows])


def _separation(hidden: Table) -> Estimate:
    """The area under the ROC curve. Its error is that of the leading tracks, which are fewer."""
    leading, pileup = _leading(hidden), np.sort(hidden["weight"][hidden["origin"] == Origin.pileup])
    below, up_to = (np.searchsorted(pileup, leading.numbers, side) for side in ("left", "right"))
    return Values((below + up_to) / max(2 * len(pileup), 1), leading.events).mean()


def _line(count: Column, y: Column, at: float) -> tuple[Estimate, Estimate]:
    """A straight line's height `at` a count, and how much it rises from no pileup to there."""
    x, events = count - at, np.arange(len(count))
    mean_x, mean_y, xx, xy = (Values(v, events).mean().values for v in (x, 1.0 * y, x * x, x * y))
    if np.ptp(count) == 0:
        return Estimate(mean_y + (np.nan if x[0] else 0)), Estimate(mean_y * np.nan)
    slope = (Estimate(xy - mean_x * mean_y) / Estimate(xx - mean_x**2)).values
    return Estimate(mean_y - slope * mean_x), Estimate(slope * at)


def odd_cells(mean: Column, variance: Column) -> tuple[Column, Column, Column]:
    """Sets each cell against the median of its ring in phi and of that ring's mirror image.

    Returns the ratios, which are dead or hot, and for each ring that has any pT, the factor on the
    number of events with which a dead cell would be seen.
    """
    usual, noise = (np.median(np.c_[x, x[::-1]], axis=1)[:, None] for x in (mean, variance))
    ratios = mean / np.where(usual > 0, usual, np.nan)
    significant = np.abs(mean - usual) > _CELL_SIGMAS * np.sqrt(np.maximum(variance, noise))
    factors = _CELL_SIGMAS**2 * noise[usual > 0] / usual[usual > 0] ** 2
    return ratios, significant & ((ratios < _DEAD) | (ratios > _HOT)), factors


def _region_rows(kind: str, cells: Column, n_events: int) -> Iterator[Row]:
    (ratios, odd, factors), expected = odd_cells(*cells), f"{_DEAD:g} to {_HOT:g}"
    for fault, mask in (("dead", odd & (ratios < 1)), ("hot", odd & (ratios > 1))):
        for rings, slots in ndimage.find_objects(ndimage.label(mask)[0]):
            place = f"η {ETA_EDGES[rings.start]:g} to {ETA_EDGES[rings.stop]:g}"
            place += f", φ {PHI_EDGES[slots.start]:.1f} to {PHI_EDGES[slots.stop]:.1f}"
            ratio = ratios[rings, slots][mask[rings, slots]].mean()
            what = f"{kind}: pT in a {fault} region at {place}"
            yield Row(what, f"{ratio:.2f}", expected, PROBLEM)
    if not odd.any():
        reach = np.sum(factors < 1) / max(len(factors), 1)
        factor = np.sort(np.r_[factors, np.nan])[int(_LEAST_REACH * len(factors))]
        what = f"{kind}: no dead or hot region; a dead cell would show in {reach:.0%} of the map"
        needed = np.maximum(factor * n_events, FEWEST_EVENTS)
        yield Row(what, "", "", FINE) if reach >= _LEAST_REACH else _undecided(what, "", "", needed)


def _input_rows(outside: dict[str, float]) -> Iterator[Row]:
    """Each input that is too often outside, or else the worst."""
    if not outside:
        yield Row("the model does not record the ranges of its inputs", "", "", UNDECIDED)
    for rank, (name, share) in enumerate(sorted(outside.items(), key=lambda item: -item[1])):
        if rank == 0 or share > _MOST_OUTSIDE:
            what = f"the model's input {name}: share outside its training"
            outcome = PROBLEM if share > _MOST_OUTSIDE else FINE
            yield Row(what, f"{share:.3f}", f"below {_MOST_OUTSIDE:g}", outcome)


def judge(found: Survey) -> Iterator[Row]:
    count = found.n_pileup
    for method, hidden in found.hidden.items():
        what = f"{method}: separation of hidden tracks"
        yield _judged(what, _separation(hidden), _LEAST_SEPARATION, np.inf, len(count))
        for name, most in _MOST_FROM_PILEUP.items():
            height, rise = _line(count, found.sums[method][name], count.mean())
            what = f"{method}: share of the {name} that comes with pileup"
            yield _judged(what, rise / height, -most, most, len(count))
    for kind, cells in zip(KINDS, found.cells, strict=True):
        yield from _region_rows(kind, cells, len(count))
    yield from _input_rows(found.outside)


def compare(data: Survey, simulation: Survey) -> Iterator[Row]:
    both, at = (data, simulation), data.n_pileup.mean()
    n_events = min(len(found.n_pileup) for found in both)
    for method, sums in data.sums.items():
        pairs = {"separation of hidden tracks": [_separation(x.hidden[method]) for x in both]}
        pairs["weight of hidden leading tracks"] = [_leading(x.hidden[method]).mean() for x in both]
        pairs |= {q: [_line(x.n_pileup, x.sums[method][q], at)[0] for x in both] for q in sums}
        for name, (ours, theirs) in pairs.items():
            yield _judged(f"{method}: {name}", ours / theirs, *_DATA_OVER_SIMULATION, n_events)
