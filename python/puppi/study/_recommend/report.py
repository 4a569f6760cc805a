"""The page that ``puppi-study recommend`` writes, and its jet energy corrections."""

import math
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from puppi import __version__
from puppi._base.files import write_whole
from puppi.study._draw.page import Block, Code, Table, write_page
from puppi.study._draw.plots import FEWEST_IN_BIN, Curves, render
from puppi.study._measure.measurement import JetCuts, Measurement
from puppi.study._measure.methods import CHS, Puppi
from puppi.study._measure.score import Score
from puppi.study._measure.statistics import Estimate
from puppi.study._recommend import calibration, performance
from puppi.study._recommend.apply import applying
from puppi.study._recommend.findings import Findings

_CLOSURE_JETS = {
    "central": performance.ALL_CENTRAL,
    "central, 25–60 GeV": JetCuts(25, 60, 0, 2.5),
    "forward": JetCuts(25, math.inf, 2.5, 4.5),
}
_CORRECTING = """correction = correctionlib.CorrectionSet.from_file("corrections.json")["{name}"]
factor = correction.evaluate(jets.pt, jets.eta, events.n_pileup)"""


def _score_figure(scores: Mapping[str, Score]) -> Curves:
    series = {name: [*score.ratios.values(), score.mean] for name, score in scores.items()}
    caption = "The figures of the score, and their geometric mean. Lower is better."
    bins = [*next(iter(scores.values())).ratios, "score"]
    return Curves("scores", caption, "", "Width over the best rival's", bins, series, 1)


def _closure(held_out: Measurement, fitted: Measurement, cuts: JetCuts) -> str:
    """The fit is no surer than its own events' median, so that error is added."""
    ours, theirs = held_out.response(cuts), fitted.response(cuts)
    if min(len(ours.numbers), len(theirs.numbers)) < FEWEST_IN_BIN:
        return Estimate(np.nan * ours.median().values).text(3)
    fit = theirs.median().values
    # In reverse, as these are other events, whose replicas have nothing to do with ours.
    return Estimate(ours.median().values + np.r_[0, fit[:0:-1] - fit[0]]).text(3)


def _calibrate(findings: Findings, methods: Mapping[str, Puppi], path: Path) -> list[Block]:
    """Writes the corrections, and returns their part of the page."""
    fits = {}
    for name, method in methods.items():
        description = f"Anti-kt R = 0.4 jets of {method.identity()}. Made by puppi {__version__}."
        if name in findings.training and (
            fit := calibration.fit(findings.training[name], method.short_name(), description)
        ):
            fits[name] = fit
    if not fits:
        path.unlink(missing_ok=True)  # That of an earlier run would pass for this one's.
        return [f"No correction was fitted: that takes {calibration.FEWEST_JETS} true jets."]
    write_whole(path, calibration.file_text(list(fits.values())).encode())

    held_out, rows = {}, []
    for name, fit in fits.items():
        held_out[name] = calibration.corrected(findings.results[name], fit)
        fitted = calibration.corrected(findings.training[name], fit)
        closures = (_closure(held_out[name], fitted, cuts) for cuts in _CLOSURE_JETS.values())
        rows.append([name, fit.name, *closures])
    note = "Each should be 1. These errors include the fit's, and those in the plots do not."
    return [
        f"{path.name} holds a correction for each of these methods, fitted on the tuning events.",
        Code("Python", _CORRECTING.format(name=next(iter(fits.values())).name)),
        Table(
            "Corrected response on the held-out events",
            ["method", "correction", *_CLOSURE_JETS],
            rows,
            note,
        ),
        *performance.jet_figures(held_out, ["response"], prefix="corrected "),
    ]


def write_report(findings: Findings, folder: Path) -> None:
    """Write report.html, report.json, corrections.json, the folder figures and two PNG files."""
    ranked = {name: findings.methods[name] for name in findings.scores}
    ours = {name: method for name, method in ranked.items() if isinstance(method, Puppi)}
    chosen, method = next(iter(ours.items()))
    rival = next(name for name in ranked if name not in ours)
    drawn = {
        name: findings.results[name] for name in (chosen, *findings.training, str(CHS.label), rival)
    }
    wide = {name: findings.wide[name] for name in drawn if name in findings.wide}
    scores = _score_figure({name: findings.scores[name] for name in drawn})
    of_jets = [*performance.jet_figures(drawn)]
    advice = f"These lines apply the best of this library's methods, which is {chosen}."

    sections: dict[str, list[Block]] = {
        "The answer": [*findings.verdict, advice, *applying(method)],
        "The score": [*findings.tables[:1], scores, " ".join(findings.notes)],
        "Jets": [
            "A width is half the central 68%. A jet counts as found, or as real, if its partner is"
            f" above 15 GeV. A bin with fewer than {FEWEST_IN_BIN} entries is left empty.",
            *of_jets,
        ],
        "Missing energy": [*performance.missing_energy_figures(drawn)],
        "Wide jets": [*performance.soft_drop_figures(wide)]
        or ["There are too few jets above 200 GeV."],
        "Jet energy corrections": _calibrate(findings, ours, folder / "corrections.json"),
        "More figures": [*findings.tables[1:]],
    }
    facts = {"best": next(iter(ranked)), "verdict": findings.verdict, "notes": findings.notes}
    title = f"Which method for {findings.title}"
    write_page(folder / "report.html", title, sections, ours, facts)
    for name, figure in (("scores.png", scores), ("pt_response.png", of_jets[0])):
        write_whole(folder / name, render(figure))
