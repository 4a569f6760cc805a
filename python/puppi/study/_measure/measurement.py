"""What a method finds beside the truth, and the resolutions and rates that follow."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import repeat
from typing import Self

import numpy as np

from puppi._physics.jets import Inputs, Table, find_jets, jets_with_constituents
from puppi._truth import Batch
from puppi.study._measure.jets import MIN_PAIRED_PT, pair_jets, with_shapes
from puppi.study._measure.methods import TRUTH, Method
from puppi.study._measure.statistics import Column, Estimate, Values

# GeV. For efficiencies and fake rates, a jet counts as matched if its partner is above this.
_PARTNER_PT = 15.0

Width = Callable[[Values], Estimate]
WIDTHS: dict[str, Width] = {"RMS": Values.rms, "half 68%": Values.half_68}


@dataclass(frozen=True)
class Clustering:
    """`shapes` are names in `SHAPES`. `softest_fake` is as for `pair_jets`."""

    radii: tuple[float, ...]
    shapes: tuple[str, ...] = ()
    massless: bool = False
    min_pt: float = 5
    softest_fake: float = MIN_PAIRED_PT


@dataclass(frozen=True)
class JetCuts:
    min_pt: float
    max_pt: float
    min_abs_eta: float
    max_abs_eta: float
    radius: float | None = None

    def __str__(self) -> str:
        upper = f"–{self.max_pt:g}" if math.isfinite(self.max_pt) else "+"
        return f"{self.min_pt:g}{upper} GeV, abs η {self.min_abs_eta:g}–{self.max_abs_eta:g}"

    def with_pt(self, low: float, high: float) -> Self:
        return replace(self, min_pt=low, max_pt=high)

    def passed(self, jets: Table, side: str = "true_") -> Column:
        """`side` is "" to cut on the found jets."""
        pt, abs_eta = jets[side + "pt"], np.abs(jets[side + "eta"])
        passed: Column = (pt >= self.min_pt) & (pt < self.max_pt)
        passed &= (abs_eta >= self.min_abs_eta) & (abs_eta < self.max_abs_eta)
        return passed if self.radius is None else passed & (jets["radius"] == self.radius)


ALL_JETS = JetCuts(25, math.inf, 0, 4.5)


@dataclass(frozen=True)
class Measurement:
    """One method on one set of events.

    Attributes:
        jets: A row for each pair of a true and a found jet, where a missing side has pT = 0.
        sums: A row for each event: found - true of sum_et, missing_x and missing_y, their
            true values as true_sum_et and so on, and n_pileup.
    """

    jets: Table
    sums: Table

    def __len__(self) -> int:
        return len(self.sums["sum_et"])

    def matched(self, cuts: JetCuts, numbers: Column) -> Values:
        """The entries of a column of `jets` whose true jet passes and has a partner."""
        rows = cuts.passed(self.jets) & (self.jets["pt"] > 0)
        return Values(numbers[rows], self.jets["event"][rows])

    def response(self, cuts: JetCuts, minus: float = 0) -> Values:
        """Found over true pT."""
        return self.matched(cuts, self.jets["pt"] / np.maximum(self.jets["true_pt"], 1) - minus)

    def pt_error(self, cuts: JetCuts) -> Values:
        return self.response(cuts, minus=1)

    def pt_width(self, cuts: JetCuts, width: Width = Values.half_68) -> Estimate:
        """Relative to the median response."""
        response = self.response(cuts)
        return width(response) / response.median()

    def error(self, cuts: JetCuts, column: str) -> Values:
        """found - true."""
        return self.matched(cuts, self.jets[column] - self.jets["true_" + column])

    def sum_error(self, *columns: str) -> Values:
        """One or more columns of `sums`, taken together."""
        numbers = np.concatenate([self.sums[column] for column in columns])
        return Values(numbers, np.tile(np.arange(len(self)), len(columns)))

    def efficiency(self, cuts: JetCuts, partner_pt: float = _PARTNER_PT) -> Estimate:
        """The share of true jets that are matched."""
        rows = cuts.passed(self.jets)
        return Values(self.jets["pt"][rows] > partner_pt, self.jets["event"][rows]).share()

    def fakes(self, cuts: JetCuts) -> Values:
        """The pT of the found jets that are not matched."""
        rows = cuts.passed(self.jets, side="") & (self.jets["true_pt"] <= _PARTNER_PT)
        return Values(self.jets["pt"][rows], self.jets["event"][rows])

    def fake_rate(self, cuts: JetCuts) -> Estimate:
        """The share of found jets that are not matched."""
        rows = cuts.passed(self.jets, side="")
        return Values(self.jets["true_pt"][rows] <= _PARTNER_PT, self.jets["event"][rows]).share()


Results = Mapping[str, Measurement]


def concatenate(tables: Sequence[Table]) -> Table:
    return {name: np.concatenate([t[name] for t in tables]) for name in next(iter(tables), ())}


def joined(parts: Sequence[Measurement]) -> Measurement:
    """Of different events, which are numbered on."""
    firsts = np.cumsum([0, *map(len, parts)])
    jets = [
        part.jets | {"event": part.jets["event"] + first}
        for part, first in zip(parts, firsts, strict=False)
        if part.jets
    ]
    return Measurement(concatenate(jets), concatenate([part.sums for part in parts]))


def event_sums(inputs: Inputs, n_events: int) -> Table:
    px, py = inputs.momenta.T[:2]
    terms = {"sum_et": np.hypot(px, py), "missing_x": -px, "missing_y": -py}
    return {name: np.bincount(inputs.group, x, n_events) for name, x in terms.items()}


def reconstruct(
    events: Batch, method: Method, clustering: Clustering, true_jets: Sequence[Table] = ()
) -> tuple[list[Table], Table]:
    """The jets for each radius, and the event sums."""
    inputs, for_sums = method.inputs(events, clustering.massless)
    jets = [
        with_shapes(*jets_with_constituents(inputs, r, clustering.min_pt), clustering.shapes, truth)
        if clustering.shapes
        else find_jets(inputs, r, clustering.min_pt)
        for r, truth in zip(clustering.radii, true_jets or repeat(None), strict=False)
    ]
    return jets, event_sums(for_sums, len(events))


def measure(events: Batch, methods: Sequence[Method], clustering: Clustering) -> list[Measurement]:
    true_jets, true_sums = reconstruct(events, TRUTH, clustering)
    known = {f"true_{name}": x for name, x in true_sums.items()} | {"n_pileup": events.n_pileup}
    results = []
    for method in methods:
        found, sums = reconstruct(events, method, clustering, true_jets)
        pairs = list(map(pair_jets, true_jets, found, repeat(clustering.softest_fake)))
        for paired, radius in zip(pairs, clustering.radii, strict=True):
            paired["radius"] = np.full(len(paired["pt"]), radius)
        errors = {name: sums[name] - true_sums[name] for name in sums}
        results.append(Measurement(concatenate(pairs), errors | known))
    return results
