"""The learned weights against the best of three fitted rivals, on the toy detector."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from puppi.study._measure.measurement import WIDTHS, Clustering, JetCuts, Measurement, Width, joined
from puppi.study._measure.statistics import Estimate, geometric_mean, least, table
from puppi.study._paper.bench import Bench, by_family

_PILEUP = (80, 140, 200)
_RADII = (0.4, 0.6, 0.8)
_COLUMNS = {"jet mass": "mass", "multiplicity": "multiplicity", "τ21": "tau21"}
_FIGURES = list(itertools.product(("jet pT", *_COLUMNS, "E_x^miss"), WIDTHS))

# The share of each sample that is used, and the true pT (GeV) of the central jets that count.
_PROCESSES = {
    "dijets": (0.15, (100, 200)),
    "Z+jet": (0.5, (200, math.inf)),
    "ttbar": (0.4, (30, 100)),
    "VBF Higgs": (0.8, (30, 200)),
}


@dataclass(frozen=True)
class _Run:
    """Every method on one process, at one pileup, in one detector."""

    bench: Bench
    n_pileup: int
    name: str
    central: JetCuts
    results: dict[str, Measurement]


@dataclass(frozen=True)
class _Contest:
    """One figure in one setting: each method's, and the learned weights' over the best rival's."""

    detector: str
    where: str
    figures: dict[str, Estimate]
    ratio: Estimate


def _measure(bench: Bench, share: float) -> Iterator[_Run]:
    for n, process in itertools.product(_PILEUP, bench.samples.processes):
        usual_share, pt = _PROCESSES.get(process, (1, bench.target.central_pt))
        killer = bench.soft_killer(n, zeroing=True)
        results = bench.measure(
            bench.testing(process, n, share * usual_share),
            by_family(bench.learned, bench.tuned, bench.preset("cms_run3"), killer),
            Clustering(_RADII, ("multiplicity", "tau21")),
        )
        central = bench.target.central.with_pt(*pt)
        yield _Run(bench, n, f"{bench.name}, {process}, {n} pileup", central, results)


def _figure(result: Measurement, quantity: str, jets: JetCuts, width: Width) -> Estimate:
    if quantity == "E_x^miss":  # The y component is a second, equivalent measurement.
        return width(result.sum_error("missing_x", "missing_y"))
    if quantity == "jet pT":
        return result.pt_width(jets, width)
    return width(result.error(jets, _COLUMNS[quantity]))


def _contests(runs: Sequence[_Run], quantity: str, width: Width) -> Iterator[_Contest]:
    """Settings with too few jets for a figure are left out."""
    for run, radius in itertools.product(runs, (None,) if quantity == "E_x^miss" else _RADII):
        jets = replace(run.central, radius=radius)
        figures = {name: _figure(m, quantity, jets, width) for name, m in run.results.items()}
        where = run.name if radius is None else f"{run.name}, R = {radius}"
        learned, *rivals = figures
        ratio = figures[learned] / figures[least({name: figures[name] for name in rivals})]
        if 0 < ratio.value < math.inf:
            yield _Contest(run.bench.name, where, figures, ratio)


def _ratio_cells(contests: Sequence[_Contest]) -> list[str]:
    worst = max(contests, key=lambda contest: contest.ratio.value)
    return [
        geometric_mean(contest.ratio for contest in contests).text(3),
        f"{sum(contest.ratio.value > 0.95 for contest in contests)} of {len(contests)}",
        f"{worst.ratio.text(2)} ({worst.where})",
    ]


def _offset_rows(runs: Sequence[_Run]) -> Iterator[list[str]]:
    for run, radius in itertools.product(runs, _RADII):
        jets, results = replace(run.central, radius=radius), run.results.values()
        yield [
            f"{run.name}, R = {radius}",
            " / ".join(m.response(jets).median().text(3) for m in results),
            " / ".join(m.error(jets, "multiplicity").mean().text(1) for m in results),
            " / ".join(m.error(jets, "tau21").mean().text(3) for m in results),
        ]


def _forward_rows(runs: Sequence[_Run]) -> Iterator[list[str]]:
    """All processes together, as forward jets are rare."""
    for (detector, n), grouped in itertools.groupby(runs, lambda r: (r.bench.name, r.n_pileup)):
        group = list(grouped)
        pair = [joined([r.results[name] for r in group]) for name in [*group[0].results][:2]]
        for radius in _RADII:
            jets = replace(group[0].bench.target.soft_forward, radius=radius)
            figures = [
                [m.efficiency(jets) for m in pair],
                [m.fake_rate(jets) for m in pair],
                *([m.pt_width(jets, width) for m in pair] for width in WIDTHS.values()),
                [m.response(jets).median() for m in pair],
            ]
            cells = (" / ".join(figure.percent() for figure in both) for both in figures)
            yield [detector, str(n), str(radius), *cells]


def compare(benches: Sequence[Bench], share: float) -> tuple[str, str]:
    """A summary, and every figure of every setting. Of several benches, the first two are ideal."""
    runs = [run for bench in benches for run in _measure(bench, share)]
    contests = {f"{q}, {width}": list(_contests(runs, q, WIDTHS[width])) for q, width in _FIGURES}
    groups = {bench.name: [bench.name] for bench in benches}
    if len(benches) > 1:
        groups = {"ideal, with and without cells": list(groups)[:2], **groups}
    names = list(runs[0].results)
    ratios = table(
        f"Width with learned weights over the best of: {'; '.join(names[1:])}",
        ["detector", "figure", "geometric mean", "above 0.95", "worst"],
        [
            [label, figure, *_ratio_cells(chosen)]
            for label, detectors in groups.items()
            for figure, found in contests.items()
            if (chosen := [contest for contest in found if contest.detector in detectors])
        ],
    )
    widths = (f"{name} / response" for name in WIDTHS)
    forward = table(
        f"Forward jets ({benches[0].target.soft_forward}), in %: learned / paper, tuned",
        ["detector", "pileup", "R", "efficiency", "fake rate", *widths, "median response"],
        _forward_rows(runs),
    )
    details = [
        table(
            figure,
            ["setting", *names, "learned / best"],
            [[c.where, *(e.text(3) for e in c.figures.values()), c.ratio.text(2)] for c in found],
        )
        for figure, found in contests.items()
    ]
    offsets = table(
        f"Central jets: {' / '.join(names)}",
        ["setting", "median response", "multiplicity − true", "τ21 − true"],
        _offset_rows(runs),
    )
    return f"{ratios}\n{forward}", "\n".join([offsets, *details])
