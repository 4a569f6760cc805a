"""Searches cones, regions and cuts for the least score, under bounds on response and fakes."""

import copy
import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from tqdm import trange

from puppi._methods.config import Calibration, Config, Metric, Protection, Region
from puppi.study._measure.measurement import ALL_JETS, JetCuts, Measurement
from puppi.study._measure.methods import Method, Puppi
from puppi.study._measure.score import CENTRAL, FEWEST_JETS, PT_FIGURES, jets_found
from puppi.study._measure.statistics import Column

# An evolution strategy: each round tries random steps, and moves by a weighted mean of the best.
# That mean passes over the dips which single jets make in the score.
_ROUNDS, _TRIALS, _KEPT, _SHRINKING = 9, 20, 8, 0.93
# What a whole step in one setting costs, times the number of events. Few events then move little.
_STIFFNESS = 0.1


@dataclass(frozen=True)
class Bounds:
    """On the median response's offset for some jets, fake jets per event, and the jets found."""

    offsets: Mapping[JetCuts, float]
    fakes: float
    efficiency: float = 0

    def excesses(self, result: Measurement) -> Iterator[tuple[str, float]]:
        """Each bound in words, and what going beyond it costs in the score's logarithm."""
        for jets, most in self.offsets.items():
            if len(errors := result.pt_error(jets).numbers) >= FEWEST_JETS:
                offset = abs(float(np.median(errors)))
                yield f"a response within {most:.0%} for {jets}", 2 * max(offset - most, 0)
        excess = max(len(result.fakes(ALL_JETS).numbers) / len(result) / self.fakes, 1)
        yield f"at most {self.fakes:g} fake jets per event", 0.3 * math.log(excess)


def _smooth_width(numbers: Column) -> float:
    """The mean of many intervals about the central 68%, which scatters less than that one."""
    tails = np.linspace(0.06, 0.3, 13)
    return float(np.mean(np.quantile(numbers, 1 - tails) - np.quantile(numbers, tails)))


def _cost(result: Measurement, bounds: Bounds) -> float:
    """The logarithm of the score, less a constant: the rivals' widths are the same for all."""
    responses = {jets: result.response(jets).numbers for jets in PT_FIGURES.values()}
    errors = {jets: x / np.median(x) if len(x) else x for jets, x in responses.items()}
    errors[CENTRAL] = result.error(CENTRAL, "mass").numbers
    counted = [x for jets, x in errors.items() if jets.passed(result.jets).sum() >= FEWEST_JETS]
    counted.append(result.sum_error("missing_x", "missing_y").numbers)
    widths = [_smooth_width(x) + 1e-6 if len(x) > FEWEST_JETS / 2 else 1e3 for x in counted]
    lost = max(0, bounds.efficiency - jets_found(result).value)
    return float(np.mean(np.log(widths)) + 5 * lost + sum(x for _, x in bounds.excesses(result)))


def first_guess(tracker_edge: float, n_pileup: float) -> Config:
    """Near the best for Delphes's CMS, ATLAS and Phase-2 cards. Each region calibrates itself."""

    def between(at_60: float, at_200: float) -> float:
        return round(float(np.interp(n_pileup, (60, 200), (at_60, at_200))), 2)

    inner = [edge for edge in (1.5, 2.5) if edge < tracker_edge - 0.4]
    outer = [3.0] if tracker_edge < 2.7 else []
    regions = []
    for low, high in pairwise(sorted({0, *inner, tracker_edge, *outer, math.inf})):
        if low < tracker_edge:
            metric = Metric(cone_radius=0.17, min_distance=0.012, pt_power=between(1.5, 1))
            sample = Calibration(median_scale=between(0.66, 0.92))
            metric.distance_power = between(1.15, 0.9)
        else:
            metric = Metric(neighbours="all", cone_radius=0.24, pt_power=1.9, distance_power=1.35)
            sample = Calibration(sample="all_particles", median_scale=between(1.17, 1.35))
        sample.own_region_only, sample.sigma_scale = True, 0.7
        region = Region(min_abs_eta=low, max_abs_eta=high, metric=metric, calibration=sample)
        cuts = (0.25, 0.011) if low < min(tracker_edge, 2.5) else (0.7, 0.02)
        region.pt_cut, region.pt_cut_per_pileup = cuts if low < 2.7 else (1.1, 0.033)
        regions.append(region)
    # Alpha leaves out the particle itself, so a lone hard one needs a floor under its weight.
    floor = Protection(hard_neutrals=True, ramp_start_pt=3, ramp_end_pt=between(28, 50))
    return Config(regions=regions, min_weight=0.05, protection=floor)


def _varied(start: Config, steps: Mapping[str, float], n_pileup: Sequence[float]) -> Config:
    """Regions with the same kind of neighbours share their steps, but for those of the cuts."""

    def scaled(value: float, step: str, size: float) -> float:
        return float(f"{value * math.exp(size * steps[step]):.3g}")

    config = copy.deepcopy(start)
    for number, region in enumerate(config.regions):
        metric, sample, kind = region.metric, region.calibration, region.metric.neighbours
        metric.cone_radius = min(scaled(metric.cone_radius, f"{kind} cone", 0.3), 0.8)
        metric.min_distance = min(metric.min_distance, metric.cone_radius / 2)
        metric.pt_power = scaled(metric.pt_power, f"{kind} pT power", 0.3)
        metric.distance_power = scaled(metric.distance_power, f"{kind} distance power", 0.3)
        sample.median_scale = scaled(sample.median_scale, f"{kind} median", 0.18)
        sample.sigma_scale = scaled(sample.sigma_scale, f"{kind} sigma", 0.5)
        # Only a wide range of pileup can tell the cut's two terms apart.
        tilt = math.exp(0.4 * steps["tilt"]) if varies_widely(n_pileup) else 1
        region.pt_cut = scaled(max(region.pt_cut, 0.05) / tilt, f"cut {number}", 0.5)
        region.pt_cut_per_pileup = scaled(region.pt_cut_per_pileup * tilt, f"cut {number}", 0.5)
    # Where the neighbours change, the tracker ends, and that border stays.
    for number, (inner, outer) in enumerate(pairwise(config.regions)):
        edge = inner.max_abs_eta
        if inner.metric.neighbours == outer.metric.neighbours and edge == outer.min_abs_eta:
            room = min(edge - inner.min_abs_eta, outer.max_abs_eta - edge) / 2
            moved = round(edge + room * math.tanh(0.4 * steps[f"border {number}"]), 2)
            inner.max_abs_eta = outer.min_abs_eta = moved
    config.min_weight = min(scaled(config.min_weight, "least weight", 0.7), 0.9)
    if (floor := config.protection).hard_neutrals:
        length = scaled(floor.ramp_end_pt - floor.ramp_start_pt, "floor", 0.5)
        floor.ramp_end_pt = floor.ramp_start_pt + length
    return config


def varies_widely(n_pileup: Sequence[float]) -> bool:
    """More than a Poisson spread does."""
    low, high = np.quantile(n_pileup, [0.1, 0.9])
    return bool(high > 2 * low + 5)


def search(
    start: Config,
    bounds: Bounds,
    n_pileup: Sequence[float],
    measure: Callable[[dict[int, Method]], Mapping[int, Measurement]],
) -> Config:
    """`measure` tries methods on the tuning events, whose pileup counts are given."""
    names: dict[str, float] = defaultdict(float)
    _varied(start, names, n_pileup)  # This lists the steps that it takes.

    def config(point: Column) -> Config:
        return _varied(start, dict(zip(names, point.tolist(), strict=True)), n_pileup)

    def ranked(points: Column) -> Column:
        results = measure({i: Puppi(config(point)) for i, point in enumerate(points)})
        costs = np.array([_cost(result, bounds) for result in results.values()])
        return points[np.argsort(costs + _STIFFNESS / len(n_pileup) * (points**2).sum(axis=1))]

    random, centres = np.random.default_rng(1), [np.zeros(len(names))]
    shares = np.log((_KEPT + 0.5) / np.arange(1, _KEPT + 1))
    for number in trange(_ROUNDS, desc="Tuning", leave=False, unit=" rounds", disable=None):
        steps = random.normal(0, _SHRINKING**number, (_TRIALS // 2, len(names)))
        centres.append(shares @ ranked(centres[-1] + np.r_[steps, -steps])[:_KEPT] / shares.sum())
    return config(ranked(np.array([centres[0], np.mean(centres[-3:], axis=0), centres[-1]]))[0])
