"""Fits each region's pT cut, as a function of pileup, so that the jets' mean response is one."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.optimize import least_squares

from puppi._methods.config import Config, Region
from puppi._truth import StudyError
from puppi.study._measure.measurement import JetCuts, Measurement
from puppi.study._measure.methods import Method, Puppi, formula
from puppi.study._measure.statistics import Column, table

# Each round scans factors on the cuts so far, with a share of the events. The regions are scanned
# together, and affect each other only through jets on their borders, which the next round sees.
_ROUNDS = (((0.5, 1.0, 2.0, 4.0), 0.1), ((0.6, 1.0, 1.5), 0.2), ((0.87, 1.15), 1.0))

# Forward jets keep this far from the end of the detector, so that they lie mostly within it.
_EDGE_MARGIN = 0.5

ByPileup = Mapping[float, Measurement]
Scan = Callable[[Mapping[float, Method], float], Mapping[float, Mapping[float, Measurement]]]
"""Measures the methods on a share of the events, and returns the results by pileup count."""


@dataclass(frozen=True)
class Target:
    """Where a detector's tracker and calorimeter end, and the jets (GeV) that it is tuned on."""

    tracker_edge: float
    outer_edge: float
    central_pt: tuple[float, float]
    forward_pt: tuple[float, float]

    @property
    def central(self) -> JetCuts:
        """With no tracker, the paper's central band is still the central one."""
        edge = min(self.tracker_edge, self.outer_edge - _EDGE_MARGIN)
        return JetCuts(*self.central_pt, 0, edge or 2.5)

    @property
    def forward(self) -> JetCuts:
        return JetCuts(*self.forward_pt, self.central.max_abs_eta, self.outer_edge - _EDGE_MARGIN)

    @property
    def soft_forward(self) -> JetCuts:
        """The paper's forward jets, which are reported but not tuned on."""
        return self.forward.with_pt(25, 50)

    def jets_in(self, region: Region) -> JetCuts:
        jets = self.central if region.min_abs_eta < self.central.max_abs_eta else self.forward
        high = min(region.max_abs_eta, self.forward.max_abs_eta)
        return replace(jets, min_abs_eta=region.min_abs_eta, max_abs_eta=high)


@dataclass(frozen=True)
class Tune:
    config: Config
    fitted: list[bool]  # A region with too few jets keeps the cut that it came with.


def _cut(region: Region, n_pileup: Column) -> Column:
    return np.asarray(region.pt_cut + region.pt_cut_per_pileup * n_pileup**region.pileup_power)


def _scaled(region: Region, factor: float) -> Region:
    cut = max(region.pt_cut, 0.05)  # Factors on a cut of zero would explore nothing.
    return replace(region, pt_cut=factor * cut, pt_cut_per_pileup=factor * region.pt_cut_per_pileup)


def fit_cut(region: Region, n: Column, cuts: Column, offsets: Column, curved: bool) -> Region:
    """The cut that brings the offsets nearest to zero, in the least-squares sense.

    offsets[i, j] was measured at the pileup n[i] with the cut cuts[i, j], which rises with j.
    One pileup count can only fix a factor on the whole cut. More fix a line or, if `curved` and
    their range is wide, a power.
    """
    curved &= len(n) > 2 and n.max() >= 4 * n.min()
    curves = [PchipInterpolator(x, y) for x, y in zip(cuts, offsets, strict=True)]
    chords = (offsets[:, -1] - offsets[:, 0]) / (cuts[:, -1] - cuts[:, 0])

    def trial(x: Column) -> Region:
        """x is the constant term, the other one at the highest pileup, and the power."""
        if len(n) == 1:
            return _scaled(region, x[0] / _cut(_scaled(region, 1), n[0]))
        power = x[2] if curved else region.pileup_power
        slope = x[1] / n.max() ** power
        return replace(region, pt_cut=x[0], pt_cut_per_pileup=slope, pileup_power=power)

    def predicted_offsets(x: Column) -> Column:
        wanted = _cut(trial(x), n)
        scanned = np.clip(wanted, cuts[:, 0], cuts[:, -1])
        within = np.array([curve(cut) for curve, cut in zip(curves, scanned, strict=True)])
        return np.asarray(within + chords * (wanted - scanned))

    highest = 2 * cuts[:, -1].max()  # A flat scan must not send the cuts off to infinity.
    bounds = np.array([(0, 0, 0.3), (highest, highest, 1.3)])
    start = np.array([region.pt_cut, _cut(region, n.max()) - region.pt_cut, region.pileup_power])
    best = trial(least_squares(predicted_offsets, start.clip(*bounds), bounds=bounds).x)
    for field, digits in (("pt_cut", 3), ("pt_cut_per_pileup", 5), ("pileup_power", 4)):
        setattr(best, field, round(float(getattr(best, field)), digits))
    return best


def tune(config: Config, target: Target, scan: Scan, curved: bool) -> Tune:
    regions, fitted = list(config.regions), [False] * len(config.regions)
    for factors, share in _ROUNDS:
        trials = {x: replace(config, regions=[_scaled(r, x) for r in regions]) for x in factors}
        results = scan({x: Puppi(trial) for x, trial in trials.items()}, share)
        n = np.array(list(results))
        for i, region in enumerate(regions):
            jets = target.jets_in(region)
            errors = [[m.pt_error(jets).numbers for m in row.values()] for row in results.values()]
            if all(len(e) > 1 for row in errors for e in row):
                offsets = np.array([[e.mean() for e in row] for row in errors])
                cuts = np.transpose([_cut(trial.regions[i], n) for trial in trials.values()])
                regions[i], fitted[i] = fit_cut(region, n, cuts, offsets, curved), True
    if not any(fitted):
        raise StudyError(
            f"the events have too few jets to tune on, among {target.central} and "
            f"{target.forward}: give more events, or --central-pt and --forward-pt"
        )
    return Tune(replace(config, regions=regions), fitted)


def tune_table(tuned: Tune, target: Target, results: ByPileup, forward: ByPileup) -> str:
    """Of the tuned cuts on other events. `forward` serves the forward jets that were fitted."""

    def offsets(jets: JetCuts) -> list[str]:
        is_forward = jets.min_abs_eta >= target.central.max_abs_eta and jets != target.soft_forward
        found = forward if is_forward else results
        return [m.pt_error(jets).mean().percent() for m in found.values()]

    others = [target.central.with_pt(*pt) for pt in ((25, 50), (50, 100), (200, 500))]
    rows = [
        (target.jets_in(region), formula(region) if fitted else "unchanged: too few jets")
        for region, fitted in zip(tuned.config.regions, tuned.fitted, strict=True)
    ] + [(jets, "not fitted") for jets in (*others, target.soft_forward)]
    return table(
        "Tuned cuts, and the jet pT offset (%) on other events",
        ["jets", "cut (GeV)", *(f"n = {n:.0f}" for n in results)],
        [[str(jets), cut, *offsets(jets)] for jets, cut in rows],
    )
