"""Which method for my detector: tunes on half of a user's events, and compares on the others."""

import sys
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from puppi import presets
from puppi._base.enums import Origin
from puppi._methods.config import Config
from puppi._truth import StudyError
from puppi.study._draw.page import Table
from puppi.study._measure.measurement import ALL_JETS, Clustering, Measurement, Results
from puppi.study._measure.methods import CHS, Learned, Puppi, formula, starting_config
from puppi.study._measure.rivals import PILEUP_FACTORS, rivals
from puppi.study._measure.runner import Runner
from puppi.study._measure.score import CENTRAL, CLUSTERING, FEWEST_JETS, FORWARD, Score, ranked
from puppi.study._recommend.findings import Findings
from puppi.study._recommend.halves import Stored
from puppi.study._recommend.search import Bounds, first_guess, search, varies_widely

TUNED = "tuned.toml"

# The other presets repeat one of these, but for missing energy or the rules for origins.
_PRESETS = tuple(name for name in presets.NAMES if not name.endswith(("_met", "_2022")))
# More events would cost time, and hardly change what is chosen.
_EVENTS_TO_TUNE_ON, _EVENTS_FOR_SETTINGS = 300, 200
_ENOUGH_HELD_OUT = 200
_WIDTHS_ONLY = replace(CLUSTERING, fakes=False)
_WIDE_JETS = Clustering((0.8,), ("softdrop_mass",), massless=True, min_pt=100, fakes=False)


def _verdict(scores: Mapping[str, Score], least: float, n_events: int) -> Iterator[str]:
    (first, best), (second, runner_up), *_ = scores.items()
    lead = runner_up.mean / best.mean
    yield f"Best here: {first}, with a score of {best.mean.text(2)}."
    if runner_up.jets_found.value < least:
        yield f"No other finds {least:.0%} of the jets."
    elif lead.value - 1 > 2 * lead.error:
        yield f"The next ({second}) has {lead.text(2)} times that."
    else:
        yield f"These events cannot tell it from the next ({second}), at {lead.text(2)} times that."
    if rare := [figure for figure in best.widths if figure not in best.ratios]:
        yield f"Left out of the score, for want of {FEWEST_JETS} true jets: {', '.join(rare)}."
    if n_events < _ENOUGH_HELD_OUT:
        yield (
            f"On only {n_events} held-out events the errors are rough, and the best of many rivals"
            " is partly so by luck, which raises every score. Give a thousand events if you can."
        )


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


def _regions(config: Config) -> list[list[str]]:
    return [
        [
            f"{region.min_abs_eta:g}–{region.max_abs_eta:g}",
            region.metric.neighbours.replace("_", " "),
            f"{region.metric.cone_radius:g}",
            formula(region),
        ]
        for region in config.regions
    ]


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
    tracker_edge = first.tracker_edge
    guess = first_guess(tracker_edge, float(np.mean(tuning.n_pileup)))
    config = starting_config(start, tracker_edge) if start else guess

    announce(2, "choosing each method's setting")
    published = rivals(tracker_edge)
    candidates = published | rivals(tracker_edge, _PRESETS, (*PILEUP_FACTORS, 1))
    trials = runner.measure(tuning.some(_EVENTS_FOR_SETTINGS), candidates, _WIDTHS_ONLY, "Settings")
    tried, least = ranked(trials, trials)
    # From the worst up, so that each method's best setting is the one that stays.
    settings = {candidates[name].label.family: name for name in reversed(tried)}

    announce(3, "tuning cones, regions and cuts")
    some = tuning.some(_EVENTS_TO_TUNE_ON)
    bounds = replace(bounds, efficiency=least + 0.01)  # So that other events pass too.
    config = search(
        config,
        bounds,
        some.n_pileup,
        lambda methods: runner.measure(some, methods, CLUSTERING, "Trial"),
    )
    chosen = {n: x for n, x in candidates.items() if n in settings.values()}
    chosen |= {TUNED: Puppi(config, source=TUNED), str(learned.label): learned}

    announce(4, "comparing on the held-out events")
    with_shapes = replace(CLUSTERING, shapes=("multiplicity", "tau21"))
    results = runner.measure(held_out, chosen, with_shapes, "Methods")
    others = {name: method for name, method in candidates.items() if name not in chosen}
    measured = results | runner.measure(held_out, others, _WIDTHS_ONLY, "Their other settings")
    every, least = ranked(measured, {name: measured[name] for name in published})
    scores = {name: every[name] for name in every if name in chosen}
    results = {name: results[name] for name in scores}
    of_presets = {name for name, method in candidates.items() if isinstance(method, Puppi)}
    preset, best_preset = (next(n for n in x if n in of_presets) for x in (scores, every))
    ours = {name: chosen[name] for name in scores if name == preset or name not in candidates}
    training = runner.measure(tuning, ours, CLUSTERING, "Jets to calibrate")
    drawn = ours | {name: chosen[name] for name in (str(CHS.label), *list(scores)[:6])}
    wide = runner.measure(held_out, drawn, _WIDE_JETS, "Wide jets")

    gain = every[TUNED].mean / every[best_preset].mean
    tuned = [
        f"On the held-out events its score is {gain.text(2)} times that of the best preset at any"
        f" factor on the count ({best_preset}).",
        *_tuning_notes(bounds, training[TUNED], tuning.n_pileup),
    ]
    header = ["abs η", "neighbours", "cone radius", "cut on weighted pT (GeV)"]
    regions = Table(f"The regions of {TUNED}", header, _regions(config), " ".join(tuned))
    notes = [
        f"{TUNED} and each method's setting were chosen on half of the events or less, and every"
        f" figure is from the {len(held_out)} that were held out.",
        f"Jets are anti-kt, R = 0.4. Tracks reach abs η {tracker_edge:g}.",
        f"'n × 0.7' means: pass 0.7 times the pileup count. {TUNED} takes it as it is.",
        f"The learned model: {learned.preset.model.description()}",
    ]
    verdict = list(_verdict(scores, least, len(held_out)))
    tables = [*_tables(scores, results, least), regions]
    return Findings("", verdict, notes, tables, scores, chosen, results, wide, training, config)
