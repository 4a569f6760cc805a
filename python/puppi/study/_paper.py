"""Every figure and number of the paper, for every method."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from pathlib import Path

from puppi.study import _jet_figures, _particles
from puppi.study._bench import METHODS, Bench
from puppi.study._figures import save
from puppi.study._jet_figures import DRAWN, Results
from puppi.study._measurement import WIDTHS, Clustering
from puppi.study._methods import AreaSubtraction, Puppi, SoftKiller
from puppi.study._particles import PILEUP
from puppi.study._statistics import Values, table
from puppi.study._tuner import formula

_OTHER_PILEUP = (20, 50, 140, 200)
# Of the dijets, for the main detector and for the one beside it.
_DIJET_SHARES = (0.5, 0.2)


def _spread(errors: Values, scale: float = 1) -> list[str]:
    return [e.text(1, scale) for e in (errors.mean(), errors.rms(), errors.half_68())]


def _spreads(title: str, scales: Mapping[str, float], rows: Mapping[str, Sequence[Values]]) -> str:
    header = ["method", *(c for name in scales for c in (f"{name}: offset", *WIDTHS))]
    cells = [[m, *chain(*map(_spread, errors, scales.values()))] for m, errors in rows.items()]
    return table(title, header, cells)


def _tables(bench: Bench, dijets: Results, z_jet: Results) -> Iterator[str]:
    central, names = bench.target.central, METHODS[1:]
    where = f"{bench.name} detector, {PILEUP} pileup"
    for jets in (central, bench.target.soft_forward):
        rows = [
            [
                name,
                *_spread(m.pt_error(jets), 100),
                m.efficiency(jets).percent(),
                m.fake_rate(jets).percent(),
            ]
            for name, m in dijets.items()
            if name in names
        ]
        header = ["method", "offset", *WIDTHS, "efficiency", "fake rate"]
        yield table(f"Jet pT (%), {jets}: {where}", header, rows)
    masses = {m: [dijets[m].error(central, c) for c in ("mass", "trimmed_mass")] for m in names}
    yield _spreads(f"Jet mass (GeV), {central}: {where}", {"plain": 1, "trimmed": 1}, masses)
    shapes = {m: [dijets[m].error(central, c) for c in ("multiplicity", "tau21")] for m in names}
    yield _spreads(f"Jet shapes, {central}: {where}", {"multiplicity": 1, "τ21 (%)": 100}, shapes)
    sums = {m: [z_jet[m].sum_error(c) for c in ("sum_et", "missing_x")] for m in names}
    yield _spreads(f"Event sums (GeV): {where}", {"ΣE_T": 1, "E_x^miss": 1}, sums)

    settings = [["paper, tuned", " and ".join(map(formula, bench.tuned.config.regions))]]
    for name, method in bench.methods(PILEUP).items():
        match method:
            case AreaSubtraction(patch_size=x) | Puppi(preset=str(), pileup_factor=x):
                settings.append([name, f"{x:g}"])
            case SoftKiller(patch_sizes=(inner, outer)):
                settings.append([name, f"{inner:g} and {outer:g}"])
    settings.append(["learned", bench.learned.preset.model.description()])
    header = ["method", "cuts (GeV), patch size, vertices per collision, or model"]
    yield table(f"Each method's setting: {bench.name} detector", header, settings)


def _improvement_table(benches: Sequence[Bench], dijets: Sequence[Results]) -> str:
    """The paper's headline: how many times wider the area-subtracted jets' pT is than PUPPI's."""
    rows = [["the paper", "", "about 1.5", "about 2.5"]]
    for bench, results in zip(benches, dijets, strict=True):
        errors = {name: m.pt_error(bench.target.central) for name, m in results.items()}
        for name, width in WIDTHS.items():
            ratios = (
                width(errors[r]) / width(errors["paper, tuned"]) for r in ("CHS", "all particles")
            )
            rows.append([f"{bench.name} detector", name, *(r.text(2) for r in ratios)])
    header = ["", "width", "CHS / tuned PUPPI", "all particles / tuned PUPPI"]
    return table("Improvement in the pT resolution of central jets", header, rows)


def remake(benches: Sequence[Bench], folder: Path) -> str:
    """Save the first detector's figures, and return the tables of all."""
    dijets, z_jets = [], []
    for bench, share in zip(benches, _DIJET_SHARES, strict=False):
        methods, shapes = (
            bench.methods(PILEUP),
            Clustering((bench.radius,), ("multiplicity", "trimmed_mass", "tau21")),
        )
        dijets.append(bench.measure(bench.testing("dijets", PILEUP, share), methods, shapes))
        z_jets.append(bench.measure(bench.testing("Z+jet", PILEUP), methods, Clustering(())))

    bench = benches[0]
    by_pileup: dict[int, Results] = {PILEUP: dijets[0]}
    for n in _OTHER_PILEUP:
        by_pileup[n] = bench.measure(bench.testing("dijets", n, 0.08), bench.methods(n, DRAWN))
    weighted = _particles.weigh(bench)
    for name, figure in (
        *_particles.figures(bench, weighted),
        *_jet_figures.figures(bench.target, by_pileup, z_jets[0], PILEUP),
    ):
        save(figure, folder / f"{name}.png")

    return "\n".join(
        [
            _improvement_table(benches, dijets),
            _particles.weights_table(weighted, bench.target.central.max_abs_eta),
            *(
                t
                for results in zip(benches, dijets, z_jets, strict=True)
                for t in _tables(*results)
            ),
        ]
    )
