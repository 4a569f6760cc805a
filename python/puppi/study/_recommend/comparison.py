"""Which method for my detector: tunes on half of a user's events, and compares on the others."""

import math
import sys
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from puppi._base.enums import Origin
from puppi._methods.config import Config
from puppi._truth import StudyError
from puppi.study._draw.page import Table
from puppi.study._measure.measurement import ALL_JETS, Clustering, Measurement, Results
from puppi.study._measure.methods import Learned, Puppi, formula, starting_config
from puppi.study._measure.rivals import rivals
from puppi.study._measure.runner import Runner
from puppi.study._measure.score import CENTRAL, CLUSTERING, FORWARD, Score, ranked
from puppi.study._recommend import verdict
from puppi.study._recommend.findings import Findings
from puppi.study._recommend.halves import Stored
from puppi.study._recommend.planted import kept_shares
from puppi.study._recommend.search import Bounds, first_guess, search, varies_widely
from puppi.study._recommend.selection import SOFTEST_FAKE
from puppi.study._recommend.trust import measure_quality

TUNED = "tuned.toml"

# More events would cost time, and hardly change what is found.
_EVENTS_TO_TUNE_ON, _EVENTS_TO_PLANT_IN = 300, 100
_LEADERS = 4
_NARROW_JETS = replace(CLUSTERING, shapes=("multiplicity", "tau21"), softest_fake=SOFTEST_FAKE)
_WIDE_JETS = Clustering((0.8,), ("softdrop_mass", *_NARROW_JETS.shapes), True, 100, math.inf)


def _tables(scores: Mapping[str, Score], results: Results, least: float) -> Iterator[Table]:
    figures = next(iter(scores.values())).ratios
    yield Table(
        "Widths over the best published method's: lower is better",
        ["method", "score", *figures, "jets found (%)"],
        [
            [name, s.mean.text(2), *(r.text(2) for r in s.ratios.values()), s.jets_found.percent()]
            for name, s in scores.items()
        ],
        f"A method that finds less than {least:.0%} of the jets is no rival, and is ranked last."
        " A ratio of 1 with no error is that of the best rival itself.",
    )
    rows: list[list[str]] = [
        [
            name,
            *(m.response(jets).median().text(2) for jets in (CENTRAL, FORWARD)),
            m.fake_rate(ALL_JETS).percent(),
            m.error(CENTRAL, "multiplicity").mean().text(1),
            m.error(CENTRAL, "tau21").half_68().text(3),
        ]
        for name, m in results.items()
    ]
    header = ["method", "central response", "forward response", "fake jets (%)"]
    yield Table("What the score leaves out", [*header, "constituents − true", "width of τ21"], rows)


def _tuning_notes(bounds: Bounds, result: Measurement, n_pileup: list[float]) -> Iterator[str]:
    """`result` is on the events that it was tuned on."""
    excesses = dict(bounds.excesses(result))
    yield f"It was tuned for the least score with {'; '.join(excesses)}."
    if missed := [bound for bound, excess in excesses.items() if excess > 0.02]:
        yield f"It does not reach {'; nor '.join(missed)}."
    if not varies_widely(n_pileup):
        yield f"The pileup hardly varies: it is not tested away from n = {np.mean(n_pileup):.0f}."


def _regions(config: Config, note: str) -> Table:
    rows = []
    for region in config.regions:
        reach, metric = f"{region.min_abs_eta:g}–{region.max_abs_eta:g}", region.metric
        neighbours = metric.neighbours.replace("_", " ")
        rows.append([reach, neighbours, f"{metric.cone_radius:g}", formula(region)])
    header = ["abs η", "neighbours", "cone radius", "cut on weighted pT (GeV)"]
    return Table(f"The regions of {TUNED}", header, rows, note)


def announce(step: int, text: str) -> None:
    print(f"Step {step} of 5: {text}", file=sys.stderr)


def recommend(
    tuning: Stored,
    held_out: Stored,
    start: str | None,
    bounds: Bounds,
    learned: Learned,
    runner: Runner,
) -> Findings:
    """The findings have no title yet."""
    first = tuning.chunks()[0]()
    if not (first.table["origin"] == Origin.unknown).any():
        raise StudyError("no particle has the origin unknown, so every method would do the same")
    guess = first_guess(first.tracker_edge, float(np.mean(tuning.n_pileup)))
    config = starting_config(start, first.tracker_edge) if start else guess

    announce(2, "measuring the published methods")
    methods = rivals(first)
    published = runner.measure(held_out, methods, _NARROW_JETS, "Rivals")
    of_rivals, least = ranked(published, published)
    preset = next(name for name in of_rivals if isinstance(methods[name], Puppi))

    announce(3, "tuning cones, regions and cuts")
    some = tuning.some(_EVENTS_TO_TUNE_ON)
    bounds = replace(bounds, efficiency=least + 0.01)  # So that other events pass too.
    config = search(
        config,
        bounds,
        some.n_pileup,
        lambda methods: runner.measure(some, methods, CLUSTERING, "Trial"),
    )

    announce(4, "comparing on the held-out events")
    new = {TUNED: Puppi(config, source=TUNED), str(learned.label): learned}
    measured = published | runner.measure(held_out, new, _NARROW_JETS, "Methods")
    every, methods = ranked(measured, published)[0], methods | new
    # From the worst up, so that each method's best setting is the one that stays.
    shown = {methods[name].label.family: name for name in reversed(every)}.values()
    scores = {name: every[name] for name in every if name in shown}
    results = {name: measured[name] for name in scores}
    ours = {name: methods[name] for name in scores if name in (preset, *new)}
    not_puppi = next(name for name in scores if not isinstance(methods[name], Puppi))
    leaders = ours | {name: methods[name] for name in (*list(scores)[:_LEADERS], not_puppi)}
    wide = runner.measure(held_out, leaders, _WIDE_JETS, "Wide jets")
    kept = kept_shares(held_out.some(_EVENTS_TO_PLANT_IN), leaders, runner)
    training = [runner.measure(tuning, ours, x, "Calibration") for x in (CLUSTERING, _WIDE_JETS)]

    eligible = {name: measured[name] for name in every if every[name].jets_found.value >= least}
    standings = verdict.standings(eligible, wide, kept)
    opening = [*verdict.verdict(scores, least, standings, len(held_out))]
    opening.append(verdict.on_tuning(scores, TUNED, preset))
    note = " ".join(_tuning_notes(bounds, training[0][TUNED], tuning.n_pileup))
    of_scores, of_the_rest = _tables(scores, results, least)
    tables = [of_scores, standings, of_the_rest, _regions(config, note)]
    notes = [
        f"Every figure is from the {len(held_out)} events that were held out. {TUNED} was tuned on"
        " the others, while each published method is shown in the setting that does best on these.",
        f"Jets are anti-kt, R = 0.4. Tracks reach abs η {first.tracker_edge:g}.",
        f"'n × 0.7' means: pass 0.7 times the pileup count. {TUNED} takes it as it is."
        " 'CHS + area' is CHS with area subtraction.",
        f"The learned model: {learned.preset.model.description()}",
    ]
    halves = (tuning, held_out) if learned.preset._tells_jet_quality() else ()
    quality = [measure_quality(half, learned, runner) for half in halves]
    measurements = results, wide, training, kept, quality, first.outer_edge
    return Findings("", opening, notes, tables, scores, methods, *measurements, config)
