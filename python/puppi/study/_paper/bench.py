"""One toy detector with its events, and each method at the setting that does best on it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from puppi.sim import Detector
from puppi.study._measure.measurement import Clustering, JetCuts, Measurement
from puppi.study._measure.methods import TRUTH, Learned, Method, Puppi, starting_config
from puppi.study._measure.runner import Name, Runner
from puppi.study._measure.statistics import Column
from puppi.study._measure.subtraction import AreaSubtraction, SoftKiller
from puppi.study._paper.cuts import Target, Tune, tune, tune_table
from puppi.study._paper.simulation import Samples, Simulation

PILEUP_RANGE = (20, 200)

_RHO_PATCHES = (0.55, 0.9, 1.3)
_SOFT_KILLER_PATCHES = (0.28, 0.36, 0.46, 0.58, 0.72, 0.9, 1.15, 1.5, 2.0)
# These presets want a count of reconstructed vertices, which is some share of the collisions.
_VERTEX_SHARES = (0.35, 0.55, 0.8, 1.1, 1.5)
_LARGEST_VERTEX_SHARE = 3
# The one pileup at which the settings that do not depend on it are chosen.
_TYPICAL_PILEUP = 140
# The events that give an offset to 0.2% for central jets, and to under 1% for forward ones.
_CENTRAL_EVENTS, _FORWARD_EVENTS = 1000, 2500
# Overlaying a rare jet again averages out pileup's fluctuations, but not the jet's own.
_MOST_OVERLAYS = 4


def best_value(scan: Mapping[float, Measurement], jets: JetCuts) -> float:
    """Where offset and RMS of jet pT are least in quadrature, interpolating along the scan."""
    errors = {x: result.pt_error(jets).numbers for x, result in scan.items()}
    points = [(x, e.mean(), e.std()) for x, e in errors.items() if len(e) > 1]
    if not points:
        return list(scan)[len(scan) // 2]
    values, offsets, widths = np.transpose(points)
    fine = np.linspace(values[0], values[-1], 200)
    cost = np.hypot(np.interp(fine, values, offsets), np.interp(fine, values, widths))
    return round(float(fine[np.argmin(cost)]), 3)


def by_family(*methods: Method) -> dict[str, Method]:
    return {method.label.family: method for method in methods}


@dataclass(frozen=True)
class Bench:
    name: str
    detector: Detector
    samples: Samples
    runner: Runner
    target: Target
    radius: float
    learned: Learned

    def testing(self, process: str, n_pileup: int, share: float = 1) -> Simulation:
        """A user's events stand in for every process."""
        processes = self.samples.processes
        hard = processes.get(process) or next(iter(processes.values()))
        return Simulation(hard, self.samples.pileup, n_pileup, self.detector, share)

    def tuning(self, n_pileup: int, share: float = 1) -> Simulation:
        hard, pileup = self.samples.tuning_hard, self.samples.tuning_pileup
        return Simulation(hard, pileup, n_pileup, self.detector, share)

    def measure(
        self,
        simulation: Simulation,
        methods: Mapping[Name, Method],
        clustering: Clustering | None = None,
    ) -> dict[Name, Measurement]:
        clustering = clustering or Clustering((self.radius,))
        label = f"{self.name}, {simulation.n_pileup} pileup"
        return self.runner.measure(simulation, methods, clustering, label)

    @cached_property
    def tuned(self) -> Puppi:
        """The paper's own form of cut, a line in pileup."""
        counts = np.linspace(*PILEUP_RANGE, 4).astype(int).tolist()
        tuned = tune(
            starting_config("paper", self.target.tracker_edge),
            self.target,
            lambda trials, share: {n: self.measure(self.tuning(n, share), trials) for n in counts},
            curved=False,
        )
        return Puppi(tuned.config, source="paper, tuned")

    def tune_closely(self, start: str, pileup_range: Sequence[int]) -> Tune:
        """With a power of pileup, on only the events that have a jet to tune on."""
        low, high = np.sqrt(pileup_range)
        counts = np.unique(np.round(np.linspace(low, high, 4) ** 2).astype(int)).tolist()
        central = self._events_with(self.target.central, self.tuning(0))[:_CENTRAL_EVENTS]
        picks = self._picks(central, self.tuning(0))

        def scan(
            methods: Mapping[float, Method], share: float
        ) -> dict[float, dict[float, Measurement]]:
            first = picks[: max(100, round(share * len(picks)))]
            return {n: self._measure_picks(self.tuning(n), first, methods) for n in counts}

        return tune(
            starting_config(start, self.target.tracker_edge), self.target, scan, curved=True
        )

    def tune_table(self, tuned: Tune, pileup_range: Sequence[int]) -> str:
        counts = np.interp([0, 1, 2, 4, 6], (0, 6), pileup_range).round().astype(int).tolist()
        method, sample = {1: Puppi(tuned.config)}, self.testing("dijets", 0)
        share = min(1, _CENTRAL_EVENTS / sum(source.most for source in sample.hard))
        results = {n: self.measure(self.testing("dijets", n, share), method)[1] for n in counts}
        picks = self._picks([], sample)
        forward = {
            n: self._measure_picks(self.testing("dijets", n), picks, method)[1] for n in counts
        }
        return tune_table(tuned, self.target, results, forward)

    def _events_with(self, jets: JetCuts, simulation: Simulation) -> list[int]:
        """Shuffled, so that any share of them is a fair one."""
        truth = self.measure(simulation, {1: TRUTH})[1].jets
        events = np.unique(truth["event"][jets.passed(truth)])
        return [int(event) for event in np.random.default_rng(1).permutation(events)]

    def _picks(self, central: Sequence[int], simulation: Simulation) -> Column:
        """Rows of an event's number, and whether it was picked for its forward jets."""
        forward = self._events_with(self.target.forward, simulation)
        forward *= min(max(round(_FORWARD_EVENTS / max(len(forward), 1)), 1), _MOST_OVERLAYS)
        rows = [(event, False) for event in central] + [(event, True) for event in forward]
        return np.random.default_rng(1).permutation(np.array(rows or [(0, False)], int))

    def _measure_picks(
        self, simulation: Simulation, picks: Column, methods: Mapping[Name, Method]
    ) -> dict[Name, Measurement]:
        """Only the kind of jet that an event was picked for counts: its others are a biased set."""
        events, for_forward = picks.T
        results = self.measure(replace(simulation, picked=tuple(events.tolist())), methods)
        for name, result in results.items():
            pick = result.jets["event"]
            is_forward = np.abs(result.jets["true_eta"]) >= self.target.central.max_abs_eta
            jets = result.jets | {"event": events[pick]}  # For the errors, overlays count as one.
            kept = is_forward == for_forward[pick]
            results[name] = replace(result, jets={c: x[kept] for c, x in jets.items()})
        return results

    def area_subtraction(self, after_chs: bool) -> AreaSubtraction:
        grid = self.detector.max_abs_eta, self.detector.cell_size
        scan = {size: AreaSubtraction(after_chs, size, *grid) for size in _RHO_PATCHES}
        results = self.measure(self.tuning(_TYPICAL_PILEUP, 0.05), scan)
        return AreaSubtraction(after_chs, best_value(results, self.target.central), *grid)

    def soft_killer(self, n_pileup: int, zeroing: bool) -> SoftKiller:
        """Beyond the tracker, charged pileup is unknown too, so that band has its own cut."""
        target = self.target
        edges, within = (0, target.tracker_edge, target.outer_edge), target.tracker_edge * zeroing
        scan = {x: SoftKiller(edges, (x, x), within) for x in _SOFT_KILLER_PATCHES}
        results = self.measure(self.tuning(n_pileup, 0.2), scan)
        sizes = tuple(best_value(results, jets) for jets in (target.central, target.forward))
        return SoftKiller(edges, sizes, within)

    def preset(self, preset: str) -> Puppi:
        """The scan goes on upwards while its last value is the best, as a noisy detector needs."""
        shares = list(_VERTEX_SHARES)
        while True:
            scan = {share: Puppi(preset, share) for share in shares}
            results = self.measure(self.tuning(_TYPICAL_PILEUP, 0.1), scan)
            best = best_value(results, self.target.central)
            if best < shares[-1] or best > _LARGEST_VERTEX_SHARE:
                return Puppi(preset, best)
            shares.append(round(1.35 * shares[-1], 2))
