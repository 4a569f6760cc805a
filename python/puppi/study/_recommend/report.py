"""The page that ``puppi-study recommend`` writes, and the files beside it."""

from collections.abc import Mapping
from pathlib import Path

from puppi._base.files import Files
from puppi.study._draw.page import Block, page_files
from puppi.study._draw.plots import FEWEST_IN_BIN, Curves, render
from puppi.study._measure.methods import Puppi
from puppi.study._measure.score import Score
from puppi.study._measure.subtraction import AreaSubtraction
from puppi.study._recommend import performance, planted
from puppi.study._recommend.apply import applying
from puppi.study._recommend.corrections import calibrate
from puppi.study._recommend.findings import Findings
from puppi.study._recommend.selection import selection_figures
from puppi.study._recommend.trust import trust_figures


def _score_figure(scores: Mapping[str, Score]) -> Curves:
    series = {name: [*score.ratios.values(), score.mean] for name, score in scores.items()}
    caption = "The figures of the score, and their geometric mean. Lower is better."
    bins = [*next(iter(scores.values())).ratios, "score"]
    return Curves("scores", caption, "", "Width over the best rival's", bins, series, 1)


def report_files(findings: Findings, folder: Path, jobs: int = 1) -> Files:
    ranked = {name: findings.methods[name] for name in findings.scores}
    ours = {name: method for name, method in ranked.items() if isinstance(method, Puppi)}
    chosen, method = next(iter(ours.items()))
    area = [name for name in ranked if isinstance(ranked[name], AreaSubtraction)]
    rival = next(name for name in ranked if name not in ours)
    drawn = {name: findings.results[name] for name in (chosen, *findings.training[0], rival, *area)}
    wide = {name: findings.wide[name] for name in drawn if name in findings.wide}
    scores = _score_figure({name: findings.scores[name] for name in drawn})
    of_jets = [*performance.jet_figures(drawn, findings.outer_edge)]
    kept = {name: [*findings.kept[name].values()] for name in wide}
    labels = planted.DESCRIPTION, "", "Share of $p_T$ kept"
    files, on_corrections = calibrate(findings, ours)
    advice = f"These lines apply the best of this library's methods, which is {chosen}."

    sections: dict[str, list[Block]] = {
        "The answer": [*findings.verdict, advice, *applying(method)],
        "The score": [*findings.tables[:1], scores, " ".join(findings.notes)],
        "What the score hides": [
            *findings.tables[1:2],
            *selection_figures(drawn),
            Curves("planted", *labels, [*planted.OBJECTS], kept, 1, look="points"),
            *(trust_figures(findings.quality[1]) if findings.quality else ()),
        ],
        "Jets": [
            "A width is half the central 68%. A jet counts as found, or as real, if its partner is"
            f" above 15 GeV. A bin with fewer than {FEWEST_IN_BIN} entries is left empty.",
            *of_jets,
        ],
        "Missing energy": [*performance.missing_energy_figures(drawn)],
        "Wide jets": ["There are too few jets above 200 GeV."],
        "Jet energy corrections": on_corrections,
        "More figures": [*findings.tables[2:]],
    }
    if performance.has_wide_jets(wide[chosen]):
        sections["Wide jets"] = [*performance.wide_figures(wide)]
    facts = {"best": next(iter(ranked)), "verdict": findings.verdict, "notes": findings.notes}
    title = f"Which method for {findings.title}"
    files |= {"scores.png": render(scores)[0], "pt_response.png": render(of_jets[0])[0]}
    return files | page_files(folder / "report.html", title, sections, ours, facts, jobs)
