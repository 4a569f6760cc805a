"""Figures with their statistical errors, and Markdown tables of them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np

from puppi._physics.jets import Column as Column

_REPLICAS = 200


@cache
def _bootstrap_counts(n_events: int) -> Column:
    """How often each event (a row) is in the sample itself, and then in each replica of it.

    An event's row does not depend on `n_events`. So every figure is resampled alike, and the error
    of a ratio allows for the events that its two sides share.
    """
    counts = np.random.default_rng(0).poisson(1, (n_events, 1 + _REPLICAS)).astype(np.int8)
    counts[:, 0] = 1
    return counts


class Quoted(str):
    """A figure in words, which keeps its numbers unrounded. They are NaN for a dash."""

    value = error = math.nan


@dataclass(frozen=True, eq=False)
class Estimate:
    """A figure from all events, followed by its value in each bootstrap replica of them."""

    values: Column

    @property
    def value(self) -> float:
        """NaN if there were too few jets or events."""
        return float(self.values[0])

    @property
    def error(self) -> float:
        """The standard deviation of the replicas. NaN if a tenth of them have no value."""
        finite = self.values[1:][np.isfinite(self.values[1:])]
        return float(np.std(finite)) if len(finite) > 0.9 * _REPLICAS else math.nan

    def __truediv__(self, other: Self) -> "Estimate":
        with np.errstate(divide="ignore", invalid="ignore"):
            return Estimate(self.values / other.values)

    def text(self, decimals: int = 1, scale: float = 1) -> Quoted:
        """Return "value ± error" with the decimals that the error needs, or else a dash."""
        value, error = scale * self.value, scale * self.error
        if not math.isfinite(value + error):
            return Quoted("–")
        if error < 1e-6:  # As for a figure over itself.
            words = f"{value:.{decimals}f}"
        else:
            decimals = max(decimals, -math.floor(math.log10(error / 0.6)))
            words = f"{value:.{decimals}f} ± {error:.{decimals}f}"
        quoted = Quoted(words)
        quoted.value, quoted.error = value, error
        return quoted

    def percent(self) -> Quoted:
        """Return the same in %."""
        return self.text(1, 100)


def geometric_mean(estimates: Iterable[Estimate]) -> Estimate:
    with np.errstate(divide="ignore", invalid="ignore"):
        return Estimate(np.exp(np.mean(np.log([e.values for e in estimates]), axis=0)))


def least(estimates: dict[str, Estimate]) -> str:
    """The name of the smallest. One without a value comes last."""
    return min(estimates, key=lambda name: np.nan_to_num(estimates[name].value, nan=math.inf))


@dataclass(frozen=True)
class Values:
    """Numbers, each with the event that it came from. Fewer than two give no figure."""

    numbers: Column
    events: Column

    def mean(self) -> Estimate:
        counts = self._counts()
        total, size = (np.bincount(self.events, x, len(counts)) for x in (self.numbers, None))
        size = size @ counts
        return Estimate(total @ counts / np.where(size > 1, size, np.nan))

    def above_per_event(self, threshold: Estimate, n_events: int) -> Estimate:
        """How many of the numbers pass a threshold that is resampled with them."""
        counts = _bootstrap_counts(2 ** n_events.bit_length())[:n_events].T
        passed = (self.events[self.numbers > cut] for cut in threshold.values)
        totals = [count[events].sum() for count, events in zip(counts, passed, strict=True)]
        return Estimate(totals / np.maximum(counts.sum(axis=1), 1) + 0 * threshold.values)

    def share(self) -> Estimate:
        """The mean of flags. Resampling cannot tell its error if none or all of them are set."""
        count, size = np.count_nonzero(self.numbers), len(self.numbers)
        if size < 2 or 0 < count < size:
            return self.mean()
        replicas = np.random.default_rng(0).beta(count + 1, size - count + 1, _REPLICAS)
        return Estimate(np.r_[count / size, replicas])

    def rms(self) -> Estimate:
        """About the mean."""
        variance = Values(self.numbers**2, self.events).mean().values - self.mean().values ** 2
        return Estimate(np.sqrt(np.maximum(variance, 0)))

    def median(self) -> Estimate:
        return self.quantile(0.5)

    def half_68(self) -> Estimate:
        """Half the central 68% interval, which is sigma for a Gaussian and ignores tails."""
        return Estimate((self.quantile(0.84).values - self.quantile(0.16).values) / 2)

    def _counts(self) -> Column:
        return _bootstrap_counts(2 ** int(self.events.max(initial=0)).bit_length())

    def quantile(self, share: float) -> Estimate:
        """As np.quantile, for all replicas at once."""
        if len(self.numbers) < 2:
            return Estimate(np.full(1 + _REPLICAS, np.nan))
        order = np.argsort(self.numbers)
        running = np.cumsum(self._counts()[self.events[order]], axis=0, dtype=np.int32)
        rank, part = np.divmod(share * (running[-1] - 1), 1)
        low, high = (
            self.numbers[order].take((running <= r).sum(axis=0), mode="clip")
            for r in (rank, rank + 1)
        )
        return Estimate(np.where(running[-1] > 1, low + part * (high - low), np.nan))


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return f"### {title}\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in lines)
