"""The checks on a survey, each of which passes, fails, or needs more events."""

from collections.abc import Iterator

import numpy as np
from scipy import ndimage

from puppi._base.enums import Origin
from puppi._physics.jets import Column, Table
from puppi.study._check.survey import ETA_EDGES, KINDS, PHI_EDGES, Survey
from puppi.study._draw.plots import FEWEST_IN_BIN
from puppi.study._measure.statistics import Estimate, Values

Row = tuple[str, str, str, str]
"""What was checked, its figure, what is expected of that, and the outcome."""

PROBLEM, FINE, UNDECIDED = "PROBLEM", "fine", "undecided"
# With fewer, the errors themselves are too uncertain to decide anything by.
FEWEST_EVENTS = 30

# The share of each that may come with pileup. Pileup's noise in missing energy grows as its root.
_MOST_FROM_PILEUP = {"kept pT": 0.3, "jet count": 0.3, "missing energy": 0.5}
_LEAST_SEPARATION = 0.55
_DEAD, _HOT, _CELL_SIGMAS = 0.5, 1.6, 5
_MOST_OUTSIDE = 0.01
_DATA_OVER_SIMULATION = 0.9, 1.1


def _judged(what: str, figure: Estimate, low: float, high: float, n_events: int) -> Row:
    """It takes three errors outside the range to fail, and two inside to pass."""
    margin, outcome = min(figure.value - low, high - figure.value), UNDECIDED
    if n_events >= FEWEST_EVENTS and (margin > 2 * figure.error or margin < -3 * figure.error):
        outcome = FINE if margin > 0 else PROBLEM
    expected = f"{low:g} to {high:g}" if np.isfinite(high) else f"above {low:g}"
    return what, figure.text(2), expected, outcome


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


def odd_cells(mean: Column, variance: Column) -> tuple[Column, Column, float]:
    """Sets each cell against the median of its ring in phi and of that ring's mirror image.

    Returns the ratios, which are dead or hot, and the share of cells whose death would be seen.
    """
    usual, noise = (np.median(np.c_[x, x[::-1]], axis=1)[:, None] for x in (mean, variance))
    ratios = mean / np.where(usual > 0, usual, np.nan)
    significant = np.abs(mean - usual) > _CELL_SIGMAS * np.sqrt(np.maximum(variance, noise))
    reach = np.sum(usual > _CELL_SIGMAS * np.sqrt(noise)) / max(np.sum(usual > 0), 1)
    return ratios, significant & ((ratios < _DEAD) | (ratios > _HOT)), reach


def _region_rows(kind: str, cells: Column) -> Iterator[Row]:
    (ratios, odd, reach), expected = odd_cells(*cells), f"{_DEAD:g} to {_HOT:g}"
    for fault, mask in (("dead", odd & (ratios < 1)), ("hot", odd & (ratios > 1))):
        for rings, slots in ndimage.find_objects(ndimage.label(mask)[0]):
            place = f"η {ETA_EDGES[rings.start]:g} to {ETA_EDGES[rings.stop]:g}"
            place += f", φ {PHI_EDGES[slots.start]:.1f} to {PHI_EDGES[slots.stop]:.1f}"
            ratio = ratios[rings, slots][mask[rings, slots]].mean()
            yield f"{kind}: pT in a {fault} region at {place}", f"{ratio:.2f}", expected, PROBLEM
    if not odd.any():
        what = f"{kind}: no dead or hot region; a dead cell would show in {reach:.0%} of the map"
        yield what, "", "", FINE if reach >= 0.75 else UNDECIDED


def _input_rows(outside: dict[str, float]) -> Iterator[Row]:
    """Each input that is too often outside, or else the worst."""
    if not outside:
        yield "the model does not record the ranges of its inputs", "", "", UNDECIDED
    for rank, (name, share) in enumerate(sorted(outside.items(), key=lambda item: -item[1])):
        if rank == 0 or share > _MOST_OUTSIDE:
            what = f"the model's input {name}: share outside its training"
            outcome = PROBLEM if share > _MOST_OUTSIDE else FINE
            yield what, f"{share:.3f}", f"below {_MOST_OUTSIDE:g}", outcome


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
        yield from _region_rows(kind, cells)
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
