"""The page that ``puppi-study check`` writes, for data, which has no truth."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np

from puppi._base.enums import Origin
from puppi._truth import read_events
from puppi.study._check import judging, survey
from puppi.study._check.judging import FINE, PROBLEM, UNDECIDED
from puppi.study._check.survey import Survey
from puppi.study._draw.page import Block, Table, write_page
from puppi.study._draw.plots import Curves, Map, in_bins, pileup_edges
from puppi.study._measure.methods import Puppi
from puppi.study._measure.statistics import Values

_HEADER = ["check", "figure", "expected", "outcome"]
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


def _verdict(tables: Sequence[Table], surveys: Mapping[str, Survey]) -> Iterator[str]:
    rows = [(table.title, *row) for table in tables for row in table.rows]
    failed, passed, rest = map([row[-1] for row in rows].count, (PROBLEM, FINE, UNDECIDED))
    failed += sum(len(found.warned) for found in surveys.values())
    yield f"Problems found: {failed}. Checks passed: {passed}. Undecided on these events: {rest}."
    for title, what, figure, expected, outcome in rows:
        if outcome == PROBLEM:
            yield f"{title}, {what} is {figure}; expected {expected}."
    for sample, found in surveys.items():
        yield from (f"A warning on the {sample}, {text}" for text in found.warned)
        if len(found.n_pileup) < judging.FEWEST_EVENTS:
            yield f"The {sample} has only {len(found.n_pileup)} events, which prove little."


def check(
    paths: Sequence[Path],
    second: Path | None,
    methods: Mapping[str, Puppi],
    most: int,
    folder: Path,
) -> str:
    """Write check.html, and return its verdict. `second` is the simulation of such events."""
    surveys, tables = {}, []
    for sample, files in ({"data": paths} | ({"simulation": [second]} if second else {})).items():
        notes: set[str] = set()
        events = read_events(files, truth=False, most=most, notes=notes)
        found = surveys[sample] = survey.survey(events, methods, sample)
        size = f"{len(found.n_pileup)} events with {found.n_pileup.mean():.1f} vertices on average"
        note = " ".join([f"{', '.join(path.name for path in files)}: {size}.", *notes])
        tables.append(Table(sample.capitalize(), _HEADER, [*map(list, judging.judge(found))], note))
    if second:
        note = "Kept pT, jets and missing energy are taken at the data's mean number of vertices."
        rows = [*map(list, judging.compare(*surveys.values()))]
        tables.append(Table("Data over simulation", _HEADER, rows, note))

    verdict = list(_verdict(tables, surveys))
    sections: dict[str, list[Block]] = {
        "Outcome": [*verdict, *tables],
        "Hidden tracks": [_ON_HIDDEN_TRACKS, *_hidden_figures(surveys)],
        "Dependence on pileup": [_ON_PILEUP, *_pileup_figures(surveys)],
        "Dead and hot regions": [*_maps(surveys)],
    }
    outside = {sample: found.outside for sample, found in surveys.items()}
    title = f"Checks on {', '.join(path.name for path in paths)}"
    facts = {"verdict": verdict, "outside_training": outside}
    write_page(folder / "check.html", title, sections, methods, facts)
    return "\n".join(verdict)
