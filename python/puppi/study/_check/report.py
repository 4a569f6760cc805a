"""The page that ``puppi-study check`` writes, for data, which has no truth."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np

from puppi._base.enums import Origin
from puppi._base.files import write_together
from puppi._truth import read_events
from puppi.study._check import judging, survey
from puppi.study._check.judging import FINE, PROBLEM, UNDECIDED, Row
from puppi.study._check.survey import Survey
from puppi.study._draw.page import Block, Table, page_files
from puppi.study._draw.plots import Curves, Map, in_bins, pileup_edges
from puppi.study._measure.methods import Puppi
from puppi.study._measure.statistics import Values

_HEADER = ["check", "figure", "expected", "outcome", "events to settle it"]
_LABELS = {
    "kept pT": r"Mean kept $\Sigma p_T$ [GeV]",
    "jet count": f"Mean number of jets above {survey.JET_PT} GeV",
    "missing energy": r"Mean $p_T^{miss}$ [GeV]",
}
_ON_HIDDEN_TRACKS = (
    f"A random {survey.HIDDEN_SHARE:.0%} of the tracks above {survey.HIDDEN_MIN_PT:g} GeV lose"
    " their origin, dz and time, so that a method must judge them by their surroundings. The"
    " separation is the chance that a leading track then gets a larger weight than a pileup track:"
    " 0.5 is guessing, and 1 is perfect."
)
_ON_SIMULATION = "Kept pT, jets and missing energy are taken at the data's mean number of vertices."
_ON_PILEUP = (
    "The hard collision does not depend on pileup, so these should be flat. The share that comes"
    " with pileup is a straight line's rise from no vertices to the mean number, over its height"
    " there. Noise alone gives missing energy a share of up to 0.5."
)


def _each(surveys: Mapping[str, Survey]) -> Iterator[tuple[str, Survey, str]]:
    """A label, a survey and a method."""
    for method in surveys["data"].sums:
        for sample, found in surveys.items():
            yield f"{method}, {sample}" if len(surveys) > 1 else method, found, method


def _hidden_figures(surveys: Mapping[str, Survey]) -> Iterator[Curves]:
    edges = np.array([survey.HIDDEN_MIN_PT, 1.5, 2, 3, 5, 10, 30])
    for origin, ideal in ((Origin.leading, 1), (Origin.pileup, 0)):
        series = {}
        for label, found, method in _each(surveys):
            tracks = found.hidden[method]
            pt = np.where(tracks["origin"] == origin, tracks["pt"], 0)
            weights = Values(tracks["weight"], tracks["event"])
            series[label] = in_bins(pt, edges, weights, Values.mean)
        caption = f"The weight of {origin.name} tracks once they are hidden. Ideally it is {ideal}."
        labels = r"Track $p_T$ [GeV]", f"Mean weight of hidden {origin.name} tracks"
        yield Curves(
            f"hidden {origin.name}", caption, *labels, edges, series, ideal, len(surveys) > 1
        )


def _pileup_figures(surveys: Mapping[str, Survey]) -> Iterator[Curves]:
    edges = pileup_edges(np.concatenate([found.n_pileup for found in surveys.values()]))
    for name, y_label in _LABELS.items():
        series = {}
        for label, found, method in _each(surveys):
            values = Values(found.sums[method][name], np.arange(len(found.n_pileup)))
            series[label] = in_bins(found.n_pileup, edges, values, Values.mean)
        caption = f"The {name} against the number of vertices."
        yield Curves(name, caption, "Vertices", y_label, edges, series, 0, len(surveys) > 1)


def _maps(surveys: Mapping[str, Survey]) -> Iterator[Map]:
    for index, kind in enumerate(survey.KINDS):
        for sample, found in surveys.items():
            caption = f"The {kind} in the {sample}, unweighted. Crosses mark dead and hot cells."
            ratios, odd, _ = judging.odd_cells(*found.cells[index])
            edges = survey.ETA_EDGES, survey.PHI_EDGES
            yield Map(f"map {kind} {sample}", caption, *edges, ratios, odd)


def _verdict(checks: Mapping[str, list[Row]], surveys: Mapping[str, Survey]) -> Iterator[str]:
    rows = [(title, row) for title, its in checks.items() for row in its]
    failed, passed, rest = map([row.outcome for _, row in rows].count, (PROBLEM, FINE, UNDECIDED))
    failed += sum(len(found.warned) for found in surveys.values())
    yield f"Problems found: {failed}. Checks passed: {passed}. Undecided on these events: {rest}."
    for title, row in rows:
        if row.outcome == PROBLEM:
            yield f"{title}, {row.what} is {row.figure}; expected {row.expected}."
    if needs := sorted(row.needed for _, row in rows if row.needed):
        yield (
            f"If the figures stay as they are, about {needs[len(needs) // 2]} events in each file"
            f" would settle {len(needs) // 2 + 1} of the undecided checks. The tables give each."
        )
    for sample, found in surveys.items():
        yield from (f"A warning on the {sample}, {text}" for text in found.warned)
        if len(found.n_pileup) < judging.FEWEST_EVENTS:
            yield f"The {sample} has only {len(found.n_pileup)} events, which prove little."


def check(paths: Sequence[Path], methods: Mapping[str, Puppi], most: int, folder: Path) -> str:
    """Write check.html, and return its verdict. A second file is the first one's simulation."""
    surveys, checks, notes_of = {}, {}, {}
    for sample, path in zip(("data", "simulation"), paths, strict=False):
        notes: set[str] = set()
        events = read_events([path], truth=False, most=most, notes=notes)
        found = surveys[sample] = survey.survey(events, methods, sample)
        size = f"{len(found.n_pileup)} events with {found.n_pileup.mean():.1f} vertices on average"
        title = sample.capitalize()
        notes_of[title] = " ".join([f"{path.name}: {size}.", *notes])
        checks[title] = [*judging.judge(found)]
    if paths[1:]:
        checks[title := "Data over simulation"] = [*judging.compare(*surveys.values())]
        notes_of[title] = _ON_SIMULATION

    tables = [
        Table(title, _HEADER, [[*row[:-1], str(row.needed or "")] for row in rows], notes_of[title])
        for title, rows in checks.items()
    ]
    verdict = list(_verdict(checks, surveys))
    sections: dict[str, list[Block]] = {
        "Outcome": [*verdict, *tables],
        "Hidden tracks": [_ON_HIDDEN_TRACKS, *_hidden_figures(surveys)],
        "Dependence on pileup": [_ON_PILEUP, *_pileup_figures(surveys)],
        "Dead and hot regions": [*_maps(surveys)],
    }
    outside = {sample: found.outside for sample, found in surveys.items()}
    title = f"Checks on {paths[0].name}"
    facts = {"verdict": verdict, "outside_training": outside}
    write_together(folder, page_files(folder / "check.html", title, sections, methods, facts))
    return "\n".join(verdict)
