"""The learned weights against whichever rival does best on each figure."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from .methods import LABELS, Methods
from .report import table
from .statistics import Estimate, JetCuts, Measurement, Values, geometric_mean, joined

RIVALS = ("tuned", "cms_run3", "softkiller_zeroing")
PILEUP = (80, 140, 200)
RADII = (0.4, 0.6, 0.8)

# The share of each sample that is used, and the true pT (GeV) of the central jets that count.
_PROCESSES = {
    "dijets": (0.15, (100, 200)),
    "Z+jet": (0.5, (200, math.inf)),
    "ttbar": (0.4, (30, 100)),
    "VBF Higgs": (0.8, (30, 200)),
}

_Width = Callable[[Values], Estimate]
_WIDTHS: dict[str, _Width] = {"RMS": Values.rms, "half 68%": Values.half_68}


@dataclass(frozen=True)
class Run:
    """Every method on one process, at one pileup, in one detector."""

    detector: str
    process: str
    n_pileup: int
    central: JetCuts
    forward: JetCuts
    results: dict[str, Measurement]

    def __str__(self) -> str:
        return f"{self.detector}, {self.process}, {self.n_pileup} pileup"


@dataclass(frozen=True)
class Contest:
    """One figure in one setting."""

    where: str
    learned: Estimate
    rivals: dict[str, Estimate]

    @property
    def best_rival(self) -> str:
        return min(self.rivals, key=lambda name: _nan_last(self.rivals[name].value))

    @property
    def ratio(self) -> Estimate:
        return self.learned / self.rivals[self.best_rival]


def _nan_last(value: float) -> float:
    return math.inf if math.isnan(value) else value


def corrected_width(result: Measurement, jets: JetCuts, width: _Width) -> Estimate:
    """The width of jet pT relative to its median response."""
    response = result.pt_error(jets).plus(1)
    return width(response) / response.median()


def measure_runs(methods: Methods, share: float, pileup: Sequence[int] = PILEUP) -> list[Run]:
    bench = methods.bench
    runs, work = [], []
    for n in pileup:
        chosen = methods.at(n, (*RIVALS, "learned"))
        for process in bench.events.processes:
            usual_share, (low, high) = _PROCESSES.get(process, (1, bench.central_pt))
            setting = replace(bench.testing(process, n), radii=RADII)
            work.append((setting.share(share * usual_share), chosen))
            central = replace(bench.central, min_pt=low, max_pt=high)
            runs.append(Run(str(bench.detector), process, n, central, bench.soft_forward, {}))
    results = bench.engine.measure_all(work)
    return [replace(run, results=result) for run, result in zip(runs, results, strict=True)]


def contests(runs: Sequence[Run], quantity: str, width: _Width) -> Iterator[Contest]:
    """Settings with too few jets for a figure are left out."""
    for run in runs:
        for radius in (None,) if quantity == "E_x^miss" else RADII:
            jets = replace(run.central, radius=radius)
            figures = {name: _figure(m, quantity, jets, width) for name, m in run.results.items()}
            where = str(run) if radius is None else f"{run}, R = {radius}"
            contest = Contest(where, figures.pop("learned"), figures)
            if math.isfinite(contest.ratio.value) and contest.ratio.values.min() > 0:
                yield contest


def _figure(result: Measurement, quantity: str, jets: JetCuts, width: _Width) -> Estimate:
    if quantity == "jet pT":
        return corrected_width(result, jets, width)
    if quantity == "jet mass":
        return width(result.mass_error(jets))
    # The y component is a second, equivalent measurement.
    return width(result.sum_error("missing_x", "missing_y"))


_QUANTITIES = ("jet pT", "jet mass", "E_x^miss")


def _ratio_rows(label: str, runs: Sequence[Run]) -> Iterator[list[str]]:
    for quantity in _QUANTITIES:
        for name, width in _WIDTHS.items():
            if found := list(contests(runs, quantity, width)):
                worst = max(found, key=lambda contest: contest.ratio.value)
                yield [
                    label,
                    f"{quantity}, {name}",
                    geometric_mean([contest.ratio for contest in found]).text(3),
                    f"{sum(contest.ratio.value > 0.95 for contest in found)} of {len(found)}",
                    f"{worst.ratio.text(2)} ({worst.where})",
                ]


def _responses(run: Run) -> list[Estimate]:
    learned = run.results["learned"]
    return [learned.pt_error(replace(run.central, radius=r)).plus(1).median() for r in RADII]


def _response_row(label: str, runs: Sequence[Run]) -> list[str]:
    medians = [m for run in runs for m in _responses(run) if math.isfinite(m.value)]
    medians.sort(key=lambda median: median.value)
    return [label, *(m.text(3) for m in medians[:1] + medians[-1:])]


def _forward_rows(runs: Sequence[Run]) -> Iterator[list[str]]:
    """All processes together, as forward jets are rare."""
    for detector, n in dict.fromkeys((run.detector, run.n_pileup) for run in runs):
        group = [run for run in runs if (run.detector, run.n_pileup) == (detector, n)]
        pair = [joined([run.results[name] for run in group]) for name in ("learned", "tuned")]
        for radius in RADII:
            jets = replace(group[0].forward, radius=radius)
            figures = [
                [m.efficiency(jets) for m in pair],
                [m.fake_rate(jets) for m in pair],
                *([corrected_width(m, jets, w) for m in pair] for w in _WIDTHS.values()),
                [m.pt_error(jets).plus(1).median() for m in pair],
            ]
            cells = (" / ".join(figure.percent() for figure in both) for both in figures)
            yield [detector, str(n), str(radius), *cells]


def summary(ideal: Sequence[Run], imperfect: Sequence[Run]) -> str:
    runs = [*ideal, *imperfect]
    groups = {run.detector: [r for r in runs if r.detector == run.detector] for run in runs}
    if len({run.detector for run in ideal}) > 1:
        groups = {"ideal, with and without cells": list(ideal), **groups}
    return "\n".join(
        [
            table(
                "Width with learned weights over the best rival's",
                ["detector", "figure", "geometric mean", "above 0.95", "worst"],
                [row for label, group in groups.items() for row in _ratio_rows(label, group)],
            ),
            table(
                "Median response of central jets with learned weights, over the settings",
                ["detector", "lowest", "highest"],
                [_response_row(label, group) for label, group in groups.items()],
            ),
            table(
                f"Forward jets ({runs[0].forward}), in %: learned / {LABELS['tuned']}",
                [
                    *("detector", "pileup", "R", "efficiency", "fake rate"),
                    *(f"{name} / response" for name in _WIDTHS),
                    "median response",
                ],
                _forward_rows(runs),
            ),
        ]
    )


def details(runs: Sequence[Run]) -> str:
    """Every figure of every setting."""
    responses = table(
        "Median response of central jets with learned weights",
        ["setting", *(f"R = {radius}" for radius in RADII)],
        [[str(run), *(response.text(3) for response in _responses(run))] for run in runs],
    )
    widths = (
        table(
            f"{quantity}, {name}",
            ["setting", "learned", *(LABELS[rival] for rival in RIVALS), "learned / best"],
            [
                [c.where, *(e.text(3) for e in (c.learned, *c.rivals.values())), c.ratio.text(2)]
                for c in contests(runs, quantity, width)
            ],
        )
        for quantity in _QUANTITIES
        for name, width in _WIDTHS.items()
    )
    return "\n".join([*widths, responses])
