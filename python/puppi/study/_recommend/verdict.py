"""The opening of the report: which method wins, what that means, and where it loses."""

import math
from collections.abc import Iterator, Mapping

from puppi.study._draw.page import Table
from puppi.study._measure.measurement import ALL_JETS, JetCuts, Measurement, Results
from puppi.study._measure.score import FEWEST_JETS, Score, five_widths, rare_figures
from puppi.study._measure.statistics import Estimate, least
from puppi.study._recommend.performance import WIDE, has_wide_jets
from puppi.study._recommend.selection import REGIONS, fakes_at, missing_error, veto_survival

_WORSE, _TIED, _BETTER = "worse", "tied", "better"
_ENOUGH_HELD_OUT = 200
_NEGLIGIBLE = 0.005  # A smaller gap matters to nobody, however well it is measured.
_ON_STANDINGS = (
    "0 is ideal throughout. Worse and better mean by over two errors of the difference."
    " The others are all methods and settings that find enough jets, but only the leading ones are"
    " run on wide jets and on planted objects."
)


def _figures(
    result: Measurement, wide: Measurement | None, kept: Mapping[str, Estimate]
) -> Iterator[tuple[str, Estimate]]:
    """Each would ideally be 0."""
    widths, rare = five_widths(result), rare_figures(result)
    yield from ((f"width of {name}", widths[name]) for name in widths if name not in rare)
    for region, real in REGIONS.items():
        yield f"rate of fake {region} jets per event at 80% efficiency", fakes_at(result, real, 0.8)
    for where, jets in (("", ALL_JETS), (" beyond abs η 4", JetCuts(25, math.inf, 4, math.inf))):
        yield f"share of fakes among jets above 25 GeV{where}", result.fake_rate(jets)
    yield (
        "share of events lost to a 30 GeV jet veto",
        Estimate(1 - veto_survival(result, 30).values),
    )
    yield "error in missing energy (GeV) that 5% exceed", missing_error(result).quantile(0.95)
    if wide and has_wide_jets(wide):
        yield (
            "width of wide jets' soft-drop mass (GeV)",
            wide.error(WIDE, "softdrop_mass").half_68(),
        )
        yield "width of wide jets' τ21", wide.error(WIDE, "tau21").half_68()
        yield "excess of wide jets' constituents", wide.error(WIDE, "multiplicity").mean()
    yield from ((f"share lost of a {kind}", Estimate(1 - x.values)) for kind, x in kept.items())


def standings(results: Results, wide: Results, kept: Mapping[str, dict[str, Estimate]]) -> Table:
    """The first of `results` beside the best of the others, in each figure that can be measured."""
    others = {n: dict(_figures(m, wide.get(n), kept.get(n, {}))) for n, m in results.items()}
    winner, rows = next(iter(others)), []
    for figure, ours in others.pop(winner).items():
        found = {name: its[figure] for name, its in others.items() if figure in its}
        sizes = {n: Estimate(abs(x.values)) for n, x in found.items() if math.isfinite(x.error)}
        if sizes and math.isfinite(ours.error):
            gap = Estimate(abs(ours.values) - sizes[rival := least(sizes)].values)
            is_clear = abs(gap.value) > max(2 * gap.error, _NEGLIGIBLE)
            outcome = (_WORSE if gap.value > 0 else _BETTER) if is_clear else _TIED
            rows.append([figure, ours.text(2), found[rival].text(2), rival, outcome])
    header = ["figure", winner, "best other", "which is", f"{winner} is"]
    return Table("The winner beside the best other method", header, rows, _ON_STANDINGS)


def verdict(
    scores: Mapping[str, Score], found: float, figures: Table, n_events: int
) -> Iterator[str]:
    """`found` is the share of jets that a method must find, and `figures` are the `standings`."""
    (first, best), (second, runner_up), *_ = scores.items()
    lead = runner_up.mean / best.mean
    yield f"Best here: {first}, with a score of {best.mean.text(2)}."
    yield (
        "The score says how much jets' pT and mass, and missing energy, scatter about the truth."
        " Each of five such widths is divided by the least that a published method reaches here, so"
        " 0.9 means 10% narrower than the best of them, on average. It knows nothing of fake jets,"
        " tails or unusual objects."
    )
    if runner_up.jets_found.value < found:
        yield f"No other finds {found:.0%} of the jets."
    elif lead.value - 1 > 2 * lead.error:
        yield f"The next ({second}) has {lead.text(2)} times the winner's score."
    else:
        yield f"These events cannot tell it from the next ({second}), at {lead.text(2)} times that."
    for figure, ours, theirs, rival, _ in (worse := [x for x in figures.rows if x[-1] == _WORSE]):
        yield f"The winner is worse in the {figure}: {ours}, against {theirs} for {rival}."
    if not worse:
        yield "These events show no figure in which the winner is worse than a rival."
    if tied := [figure for figure, *_, outcome in figures.rows if outcome == _TIED]:
        yield f"It only ties with the best other method in the {'; the '.join(tied)}."
    if rare := [figure for figure in best.widths if figure not in best.ratios]:
        yield f"Left out of the score, for want of {FEWEST_JETS} true jets: {', '.join(rare)}."
    if n_events < _ENOUGH_HELD_OUT:
        yield (
            f"On only {n_events} held-out events the errors are rough, and the best of many rivals"
            " is partly so by luck, which raises every score. Give a thousand events if you can."
        )


def on_tuning(scores: Mapping[str, Score], tuned: str, preset: str) -> str:
    gain = scores[tuned].mean / scores[preset].mean
    ratio = f"{tuned} has {gain.text(2)} times the score of the best preset"
    if gain.value < 1 - 2 * gain.error:
        return f"Tuning PUPPI helps: {ratio} ({preset})."
    return f"Tuning PUPPI gains nothing that these events can show: {ratio}, so {preset} will do."
