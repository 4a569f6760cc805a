"""Every figure and number of the paper, for every method."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain

from puppi._base.files import Files
from puppi._methods.config import Config
from puppi.study._measure.measurement import WIDTHS, Clustering, Results
from puppi.study._measure.methods import TRUTH, Method, Puppi, formula, starting_config
from puppi.study._measure.statistics import Values, table
from puppi.study._paper import jet_figures, particles
from puppi.study._paper.bench import Bench, by_family
from puppi.study._paper.particles import PILEUP

_OTHER_PILEUP = (20, 50, 140, 200)
# Of the dijets, for the main detector and for the one beside it.
_DIJET_SHARES = (0.5, 0.2)


def _methods(bench: Bench, n_pileup: int, every: bool = True) -> dict[str, Method]:
    """Each at its best setting: those of the tables, or else the few that are drawn."""
    printed = Puppi(starting_config("paper", bench.target.tracker_edge), source="paper")
    return by_family(
        *map(bench.area_subtraction, (False, True)),
        *(
            bench.soft_killer(n_pileup, zeroing)
            for zeroing in ((False, True) if every else (True,))
        ),
        *([printed, bench.tuned] if every else [bench.tuned]),
        *map(bench.preset, ("cms_run3", "cms_phase2", "delphes_phase2") if every else ["cms_run3"]),
        bench.learned,
    )


def _spread(errors: Values, scale: float = 1) -> list[str]:
    return [e.text(1, scale) for e in (errors.mean(), errors.rms(), errors.half_68())]


def _spreads(title: str, scales: Mapping[str, float], rows: Mapping[str, Sequence[Values]]) -> str:
    header = ["method", *(c for name in scales for c in (f"{name}: offset", *WIDTHS))]
    cells = [[m, *chain(*map(_spread, errors, scales.values()))] for m, errors in rows.items()]
    return table(title, header, cells)


def _tables(bench: Bench, dijets: Results, z_jet: Results) -> Iterator[str]:
    central, methods = bench.target.central, _methods(bench, PILEUP)
    where = f"{bench.name} detector, {PILEUP} pileup"
    for jets in (central, bench.target.soft_forward):
        rows = []
        for name in methods:
            rates = dijets[name].efficiency(jets).percent(), dijets[name].fake_rate(jets).percent()
            rows.append([name, *_spread(dijets[name].pt_error(jets), 100), *rates])
        header = ["method", "offset", *WIDTHS, "efficiency", "fake rate"]
        yield table(f"Jet pT (%), {jets}: {where}", header, rows)
    masses = {m: [dijets[m].error(central, c) for c in ("mass", "trimmed_mass")] for m in methods}
    yield _spreads(f"Jet mass (GeV), {central}: {where}", {"plain": 1, "trimmed": 1}, masses)
    shapes = {m: [dijets[m].error(central, c) for c in ("multiplicity", "tau21")] for m in methods}
    yield _spreads(f"Jet shapes, {central}: {where}", {"multiplicity": 1, "τ21 (%)": 100}, shapes)
    sums = {m: [z_jet[m].sum_error(c) for c in ("sum_et", "missing_x")] for m in methods}
    yield _spreads(f"Event sums (GeV): {where}", {"ΣE_T": 1, "E_x^miss": 1}, sums)

    settings = [[*method.label] for method in methods.values() if method.label.setting]
    for method in methods.values():
        if isinstance(method, Puppi) and isinstance(config := method.preset, Config):
            settings.append([method.source, " and ".join(map(formula, config.regions))])
    settings.append([bench.learned.label.family, bench.learned.preset.model.description()])
    header = ["method", "patch size, vertices per collision, cuts (GeV), or model"]
    yield table(f"Each method's setting: {bench.name} detector", header, settings)


def _improvement_table(benches: Sequence[Bench], dijets: Sequence[Results]) -> str:
    """The paper's headline: how many times wider the area-subtracted jets' pT is than PUPPI's."""
    rows = [["the paper", "", "about 1.5", "about 2.5"]]
    for bench, results in zip(benches, dijets, strict=True):
        methods = bench.tuned, *map(bench.area_subtraction, (True, False))
        tuned, *areas = (results[m.label.family].pt_error(bench.target.central) for m in methods)
        for name, width in WIDTHS.items():
            ratios = (width(errors) / width(tuned) for errors in areas)
            rows.append([f"{bench.name} detector", name, *(r.text(2) for r in ratios)])
    header = ["", "width", "CHS / tuned PUPPI", "all particles / tuned PUPPI"]
    return table("Improvement in the pT resolution of central jets", header, rows)


def remake(benches: Sequence[Bench]) -> tuple[str, Files]:
    """The tables of all detectors, and the first one's figures as files."""
    dijets, z_jets = [], []
    for bench, share in zip(benches, _DIJET_SHARES, strict=False):
        methods = by_family(TRUTH) | _methods(bench, PILEUP)
        shapes = Clustering((bench.radius,), ("multiplicity", "trimmed_mass", "tau21"))
        dijets.append(bench.measure(bench.testing("dijets", PILEUP, share), methods, shapes))
        z_jets.append(bench.measure(bench.testing("Z+jet", PILEUP), methods, Clustering(())))

    bench = benches[0]
    by_pileup: dict[int, Results] = {PILEUP: dijets[0]}
    for n in _OTHER_PILEUP:
        by_pileup[n] = bench.measure(bench.testing("dijets", n, 0.08), _methods(bench, n, False))
    weighted = particles.weigh(bench)
    figures = jet_figures.figures(bench.target, by_pileup, z_jets[0], PILEUP)
    figures.update(particles.figures(bench, weighted))
    tables = (
        _improvement_table(benches, dijets),
        particles.weights_table(weighted, bench.target.central.max_abs_eta),
        *chain(*map(_tables, benches, dijets, z_jets)),
    )
    return "\n".join(tables), {f"{name}.png": file for name, file in figures.items()}
