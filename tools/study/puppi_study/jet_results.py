"""The measurements behind the paper's figures of jets and missing energy, and their tables."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from .bench import Bench
from .methods import LABELS, Methods
from .report import table
from .statistics import JetCuts, Measurement, Values

BASELINE_PILEUP = 80
_OTHER_PILEUP = (20, 50, 140, 200)
# The methods that are drawn, and that are followed against pileup.
DRAWN = ("all", "chs", "softkiller_zeroing", "tuned", "cms_run3", "learned")

Results = Mapping[str, Measurement]


@dataclass(frozen=True)
class Baseline:
    """Every method at the paper's pileup."""

    bench: Bench
    dijets: Results
    z_jet: Results


def measure_baseline(methods: Methods, share: float) -> Baseline:
    bench = methods.bench
    chosen = methods.at(BASELINE_PILEUP)
    dijets = replace(bench.testing("dijets", BASELINE_PILEUP), trim=True).share(share)
    z_jet = replace(bench.testing("Z+jet", BASELINE_PILEUP), radii=())
    # Area subtraction costs as much as all the rest.
    slow = {name: chosen[name] for name in ("all", "chs")}
    fast = {name: method for name, method in chosen.items() if name not in slow}
    first, second, sums = bench.engine.measure_all(
        [(dijets, slow), (dijets, fast), (z_jet, chosen)]
    )
    return Baseline(bench, {name: (first | second)[name] for name in chosen}, sums)


def measure_against_pileup(methods: Methods, baseline: Baseline) -> dict[int, Results]:
    bench = methods.bench
    work = [(bench.testing("dijets", n).share(0.08), methods.at(n, DRAWN)) for n in _OTHER_PILEUP]
    results: dict[int, Results] = {BASELINE_PILEUP: baseline.dijets}
    results.update(zip(_OTHER_PILEUP, bench.engine.measure_all(work), strict=True))
    return dict(sorted(results.items()))


def _spread(errors: Values, scale: float = 1) -> list[str]:
    return [e.text(1, scale) for e in (errors.mean(), errors.rms(), errors.half_68())]


def _pt_table(results: Results, jets: JetCuts, where: str) -> str:
    rows = [
        [
            LABELS[name],
            *_spread(result.pt_error(jets), 100),
            result.efficiency(jets).percent(),
            result.fake_rate(jets).percent(),
        ]
        for name, result in results.items()
    ]
    header = ["method", "offset", "RMS", "half 68%", "efficiency", "fake rate"]
    return table(f"Jet pT (%), {jets}: {where}", header, rows)


def _two_spreads(title: str, names: Sequence[str], rows: Mapping[str, Sequence[Values]]) -> str:
    header = ["method", *(c for name in names for c in (f"{name}: offset", "RMS", "half 68%"))]
    cells = [[LABELS[m], *(c for e in errors for c in _spread(e))] for m, errors in rows.items()]
    return table(title, header, cells)


def baseline_tables(baseline: Baseline) -> list[str]:
    bench, central = baseline.bench, baseline.bench.central
    where = f"{bench.detector} detector, {BASELINE_PILEUP} pileup"
    dijets = {name: m for name, m in baseline.dijets.items() if name != "no_pileup"}
    masses = {
        name: [m.mass_error(central), m.mass_error(central, "trimmed_mass")]
        for name, m in dijets.items()
    }
    sums = {
        name: [baseline.z_jet[name].sum_error(column) for column in ("sum_et", "missing_x")]
        for name in dijets
    }
    return [
        _pt_table(dijets, central, where),
        _pt_table(dijets, bench.soft_forward, where),
        _two_spreads(f"Jet mass (GeV), {central}: {where}", ("plain", "trimmed"), masses),
        _two_spreads(f"Event sums (GeV): {where}", ("ΣE_T", "E_x^miss"), sums),
    ]


def improvement_table(baselines: Sequence[Baseline]) -> str:
    """The paper's headline: how many times wider the area-subtracted jets' pT is than PUPPI's."""
    rows = [["the paper", "", "about 1.5", "about 2.5"]]
    for baseline in baselines:
        errors = {name: m.pt_error(baseline.bench.central) for name, m in baseline.dijets.items()}
        for name, width in (("RMS", Values.rms), ("half 68%", Values.half_68)):
            ratios = (width(errors[rival]) / width(errors["tuned"]) for rival in ("chs", "all"))
            rows.append([f"{baseline.bench.detector} detector", name, *(r.text(2) for r in ratios)])
    header = ["", "width", "CHS / tuned PUPPI", "all particles / tuned PUPPI"]
    return table("Improvement in the pT resolution of central jets", header, rows)


def settings_table(methods: Methods) -> str:
    chosen = methods.at(BASELINE_PILEUP)
    rows = [
        [LABELS[name], " and ".join(f"{word:g}" for word in method if isinstance(word, float))]
        for name, method in chosen.items()
        if isinstance(method[-1], float)
    ]
    title = f"The rivals' best settings: {methods.bench.detector} detector"
    return table(title, ["method", "patch size, or vertices per collision"], rows)
