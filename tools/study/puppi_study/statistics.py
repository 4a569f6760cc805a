"""Resolutions, rates and their statistical errors, from the engine's tables."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import numpy.typing as npt

Array = npt.NDArray[Any]

# Errors come from leaving out one group of events at a time (the delete-a-group jackknife), so the
# jets of one event may be correlated, and so may two methods that saw the same events.
GROUPS = 20

# GeV. For efficiencies and fake rates, a jet counts as matched if its partner is above this.
PARTNER_PT = 15.0


@dataclass(frozen=True)
class Estimate:
    """A figure from all events, followed by its value with each group left out."""

    values: Array

    @property
    def value(self) -> float:
        return float(self.values[0])

    @property
    def error(self) -> float:
        return float(np.std(self.values[1:]) * math.sqrt(GROUPS - 1))

    def __truediv__(self, other: Estimate) -> Estimate:
        with np.errstate(divide="ignore", invalid="ignore"):
            return Estimate(self.values / other.values)

    def __sub__(self, other: Estimate) -> Estimate:
        return Estimate(self.values - other.values)

    def text(self, decimals: int = 1, scale: float = 1) -> str:
        if not math.isfinite(self.value + self.error):
            return "–"
        return f"{scale * self.value:.{decimals}f} ± {scale * self.error:.{decimals}f}"

    def percent(self) -> str:
        return self.text(1, 100)


def geometric_mean(estimates: Sequence[Estimate]) -> Estimate:
    return Estimate(np.exp(np.mean(np.log([e.values for e in estimates]), axis=0)))


@dataclass(frozen=True)
class Values:
    """Numbers, each with the event that it came from."""

    numbers: Array
    events: Array

    def estimate(self, statistic: Callable[[Array], Any]) -> Estimate:
        """NaN where fewer than two numbers are left."""
        groups = self.events.astype(int) % GROUPS
        samples = [self.numbers, *(self.numbers[groups != group] for group in range(GROUPS))]
        return Estimate(np.array([statistic(s) if len(s) > 1 else np.nan for s in samples], float))

    def mean(self) -> Estimate:
        return self.estimate(np.mean)

    def median(self) -> Estimate:
        return self.estimate(np.median)

    def rms(self) -> Estimate:
        """About the mean."""
        return self.estimate(np.std)

    def half_68(self) -> Estimate:
        """Half the central 68% interval, which is sigma for a Gaussian and ignores tails."""
        return self.estimate(lambda x: np.ptp(np.quantile(x, [0.16, 0.84])) / 2)

    def plus(self, number: float) -> Values:
        return Values(self.numbers + number, self.events)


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

    def passed(self, jets: Array, side: str = "") -> Array:
        """`side` is "true_" to cut on the true jets."""
        pt, abs_eta = jets[side + "pt"], np.abs(jets[side + "eta"])
        passed: Array = (pt >= self.min_pt) & (pt < self.max_pt)
        passed &= (abs_eta >= self.min_abs_eta) & (abs_eta < self.max_abs_eta)
        if self.radius is not None:
            passed &= np.isclose(jets["radius"], self.radius)
        return passed


@dataclass(frozen=True)
class Measurement:
    """One method on one setting: the record arrays that engine/measure.hpp describes."""

    jets: Array
    sums: Array

    def matched(self, cuts: JetCuts) -> Array:
        jets: Array = self.jets[cuts.passed(self.jets, "true_") & (self.jets["pt"] > 0)]
        return jets

    def pt_error(self, cuts: JetCuts) -> Values:
        """(found - true) / true."""
        jets = self.matched(cuts)
        return Values(jets["pt"].astype(float) / jets["true_pt"] - 1, jets["event"])

    def mass_error(self, cuts: JetCuts, column: str = "mass") -> Values:
        """found - true, in GeV."""
        jets = self.matched(cuts)
        return Values(jets[column].astype(float) - jets["true_" + column], jets["event"])

    def sum_error(self, *columns: str) -> Values:
        """found - true, in GeV, of one or more event-wide sums taken together."""
        numbers = np.concatenate([self.sums[column] for column in columns]).astype(float)
        return Values(numbers, np.tile(self.sums["event"], len(columns)))

    def efficiency(self, cuts: JetCuts) -> Estimate:
        """The share of true jets that are matched."""
        jets = self.jets[cuts.passed(self.jets, "true_")]
        return Values(jets["pt"] > PARTNER_PT, jets["event"]).mean()

    def fake_rate(self, cuts: JetCuts) -> Estimate:
        """The share of found jets that are not matched."""
        jets = self.jets[cuts.passed(self.jets)]
        return Values(jets["true_pt"] <= PARTNER_PT, jets["event"]).mean()


def joined(measurements: Sequence[Measurement]) -> Measurement:
    return Measurement(
        np.concatenate([m.jets for m in measurements]),
        np.concatenate([m.sums for m in measurements]),
    )
