"""Which method for my detector: tunes on half of a user's events, and compares on the others."""

import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from puppi import presets
from puppi._methods.config import Config
from puppi._truth import Events
from puppi.study import _score
from puppi.study._figures import panels, save
from puppi.study._jet_figures import pt_response
from puppi.study._measurement import Measurement
from puppi.study._methods import Learned, Method, Puppi
from puppi.study._runner import Runner
from puppi.study._score import CENTRAL, CLUSTERING, FORWARD, LEAST_EFFICIENCY, Score
from puppi.study._statistics import table
from puppi.study._tuner import Target, tune, tune_table

_FEWEST_JETS = 10
_MOST_GROUPS, _EVENTS_PER_GROUP = 5, 200


def _by_pileup(events: Events, edges: list[float]) -> dict[float, Events]:
    group = np.searchsorted(edges, events.n_pileup)
    parts = (events[np.flatnonzero(group == number)] for number in np.unique(group))
    return {float(part.n_pileup.mean()): part for part in parts}


def _pileup_edges(events: Events) -> list[float]:
    """None for a narrow range, such as a Poisson spread, which cannot tell a slope."""
    low, high = np.quantile(events.n_pileup, [0.1, 0.9])
    n_groups = 1 if high < 2 * low else min(_MOST_GROUPS, max(2, len(events) // _EVENTS_PER_GROUP))
    # A sample of a few fixed counts is cut between them.
    ends = np.quantile(events.n_pileup, np.arange(1, n_groups) / n_groups)
    return [float(end) for end in np.unique(np.minimum(ends, high - 0.5))]


def _ranked(
    results: Mapping[str, Measurement], rivals: Mapping[str, Measurement]
) -> dict[str, Score]:
    """Best first, and those that lose too many jets last. A figure needs enough true jets."""
    jets, rival_widths = next(iter(results.values())).jets, _score.eligible_widths(rivals)
    rare = [
        name for name, cuts in _score.PT_FIGURES.items() if cuts.passed(jets).sum() < _FEWEST_JETS
    ]
    scores = {}
    for name, result in results.items():
        score = _score.score(result, rival_widths)
        scores[name] = replace(
            score, ratios={f: r for f, r in score.ratios.items() if f not in rare}
        )

    def rank(name: str) -> tuple[bool, float]:
        return _loses_jets(scores[name]), np.nan_to_num(scores[name].mean.value, nan=np.inf)

    return {name: scores[name] for name in sorted(scores, key=rank)}


def _loses_jets(score: Score) -> bool:
    return score.jets_found.value < LEAST_EFFICIENCY


def _verdict(scores: Mapping[str, Score]) -> Iterator[str]:
    (first, best), (second, runner_up), *_ = scores.items()
    lead = runner_up.mean / best.mean
    yield f"**Best here: {first}**, with a score of {best.mean.text(2)}."
    if _loses_jets(runner_up):
        yield f"No other finds {LEAST_EFFICIENCY:.0%} of the jets."
    elif lead.value - 1 < 2 * lead.error:
        yield f"These events cannot tell it from the next ({second}), at {lead.text(2)} times that."
    else:
        yield f"The next ({second}) has {lead.text(2)} times that."
    if rare := [figure for figure in best.widths if figure not in best.ratios]:
        yield f"Left out of the score, for want of {_FEWEST_JETS} true jets: {', '.join(rare)}."


def _tables(scores: Mapping[str, Score], results: Mapping[str, Measurement]) -> Iterator[str]:
    figures = next(iter(scores.values())).ratios
    rows = [
        [name, s.mean.text(2), *(r.text(2) for r in s.ratios.values()), s.jets_found.percent()]
        for name, s in scores.items()
    ]
    header = ["method", "score", *figures, "jets found (%)"]
    yield table("Widths over the best published method's: lower is better", header, rows)
    rows = [
        [
            name,
            *(m.response(jets).median().text(2) for jets in (CENTRAL, FORWARD)),
            m.fake_rate(_score.ALL_JETS).percent(),
            m.error(CENTRAL, "multiplicity").mean().text(1),
            m.error(CENTRAL, "tau21").half_68().text(3),
        ]
        for name, m in results.items()
    ]
    header = ["method", "central response", "forward response", "fake jets (%)"]
    yield table("What the score leaves out", [*header, "constituents − true", "width of τ21"], rows)


def _score_chart(scores: Mapping[str, Score]) -> Figure:
    figure, (axes,) = panels(f"Grey: finds less than {LEAST_EFFICIENCY:.0%} of the jets")
    values, errors = np.transpose([(s.mean.value, s.mean.error) for s in scores.values()])
    colours = ["#BBBBBB" if _loses_jets(s) else "#0072B2" for s in scores.values()]
    axes.barh(list(scores), values, xerr=errors, color=colours)
    axes.axvline(1, color="black", linewidth=0.5)
    axes.set(xlabel="score: lower is better", ylim=(len(scores) - 0.5, -0.5))
    return figure


def _tune(events: Events, target: Target, start: str, runner: Runner) -> tuple[Config, str]:
    """The cuts from the even events, and a table of their offsets on the odd ones."""
    edges, notes = _pileup_edges(events), []
    if "leading_fraction" in events._table:  # Else pileup would be let in to mend the detector.
        events = Events(events.particles, events.n_pileup)
        notes.append("The offsets are from each particle times its leading_fraction.")
    even, odd = (_by_pileup(events[first::2], edges) for first in (0, 1))

    def scan(
        groups: Mapping[float, Events], methods: Mapping[float, Method]
    ) -> dict[float, dict[float, Measurement]]:
        return {n: runner.measure(part, methods, CLUSTERING, "Cuts") for n, part in groups.items()}

    tuned = tune(target.config(start), target, lambda m, _: scan(even, m), True, _FEWEST_JETS)
    offsets = {n: found[1] for n, found in scan(odd, {1: Puppi(tuned.config)}).items()}
    if len(even) == 1:
        notes.append(
            f"As the pileup hardly varies, only a factor on each cut of {start} was fitted: it is"
            f" not tested away from n = {next(iter(even)):.0f}."
        )
    return tuned.config, f"{tune_table(tuned, target, offsets, offsets)}\n{' '.join(notes)}\n"


def _announce(step: int, text: str) -> None:
    print(f"Step {step} of 3: {text}", file=sys.stderr)


def recommend(
    events: Events,
    notes: Sequence[str],
    target: Target,
    start: str,
    learned: Learned,
    runner: Runner,
    folder: Path,
) -> str:
    """Save tuned.toml and the plots, and return the report."""
    _announce(1, "tuning the cuts")
    config, cuts = _tune(events, target, start, runner)

    _announce(2, "choosing each method's setting")
    rivals = _score.rivals(events)
    candidates = rivals | _score.with_pileup_factors(presets.NAMES, (*_score.PILEUP_FACTORS, 1))
    trials = runner.measure(events[0::2], candidates, CLUSTERING, "Settings")
    # From the worst up, so that each method's best setting is the one that stays.
    settings = {name.partition(",")[0]: name for name in reversed(_ranked(trials, trials))}
    chosen = {name: candidates[name] for name in settings.values()}
    chosen |= {"tuned.toml": Puppi(config), "learned": learned}

    _announce(3, "comparing on the other events")
    testing = events[1::2]
    results = runner.measure(
        testing, chosen, replace(CLUSTERING, shapes=("multiplicity", "tau21")), "Methods"
    )
    others = {name: method for name, method in rivals.items() if name not in chosen}
    measured = results | runner.measure(testing, others, CLUSTERING, "Their other settings")
    scores = _ranked(results, {name: measured[name] for name in rivals})
    results = {name: results[name] for name in scores}

    config.save(folder / "tuned.toml")
    save(_score_chart(scores), folder / "scores.png")
    killer, preset = (
        next(name for name in scores if name.startswith(kind))
        for kind in ("SoftKiller", presets.NAMES)
    )
    drawn = {name: results[name] for name in ("CHS", killer, preset, "tuned.toml", "learned")}
    save(pt_response(drawn, CENTRAL, FORWARD), folder / "pt_response.png")

    method = [
        f"The cuts and each method's setting were chosen on {len(events) - len(testing)} events,"
        f" and every figure is from the {len(testing)} others.",
        f"Jets are anti-kt, R = 0.4. Tracks reach abs η {target.tracker_edge:g}.",
        *notes,
        "'n × 0.7' means: pass 0.7 times the pileup count. tuned.toml takes it as it is.",
        f"The learned model: {learned.preset.model.description()}",
    ]
    parts = [" ".join(_verdict(scores)) + "\n", "".join(f"- {line}\n" for line in method)]
    plots = "![The scores](scores.png)\n![Jet pT](pt_response.png)\n"
    return "\n".join([*parts, *_tables(scores, results), cuts, plots])
