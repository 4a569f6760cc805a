"""The score: five widths, each over that of the published method that does best on it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from puppi._arrays.arguments import Argument
from puppi._arrays.events import to_events
from puppi._arrays.flat import ArrayLike
from puppi._physics.jets import Column
from puppi._physics.missing_energy import missing_energy
from puppi._truth import Batch, Events, StudyError, checked
from puppi._truth.events import batch_of
from puppi.study._measure.measurement import (
    ALL_JETS,
    Clustering,
    JetCuts,
    Measurement,
    Results,
    measure,
)
from puppi.study._measure.methods import Method
from puppi.study._measure.rivals import rivals
from puppi.study._measure.runner import Runner
from puppi.study._measure.statistics import Estimate, geometric_mean, least, table

CLUSTERING = Clustering(radii=(0.4,), massless=True)
CENTRAL, FORWARD = JetCuts(25, 200, 0, 2.5), JetCuts(25, 100, 2.5, 4.5)
PT_FIGURES = {
    "jets 25–60 GeV": JetCuts(25, 60, 0, 2.5),
    "jets 60–200 GeV": JetCuts(60, 200, 0, 2.5),
    "forward jets": FORWARD,
}
LEAST_EFFICIENCY = 0.96
FEWEST_JETS = 10


def five_widths(result: Measurement) -> dict[str, Estimate]:
    return {
        **{name: result.pt_width(jets) for name, jets in PT_FIGURES.items()},
        "jet mass": result.error(CENTRAL, "mass").half_68(),
        "missing energy": result.sum_error("missing_x", "missing_y").half_68(),
    }


def jets_found(result: Measurement) -> Estimate:
    return result.efficiency(ALL_JETS, partner_pt=0)


@dataclass(frozen=True)
class Score:
    """How a set of weights does. Lower is better, and below 1 beats every rival.

    Attributes:
        widths: The five figures by name: those of pT over the median response, the others in GeV.
        ratios: Each of them over the best rival's.
        best_rivals: Which rival that is.
        jets_found: The share of the true jets above 25 GeV that have a partner.
    """

    widths: dict[str, Estimate]
    ratios: dict[str, Estimate]
    best_rivals: dict[str, str]
    jets_found: Estimate

    @property
    def mean(self) -> Estimate:
        """The geometric mean of the ratios: the score. NaN if there are too few jets for one."""
        return geometric_mean(self.ratios.values())

    def __str__(self) -> str:
        rows = [
            [name, width.text(3), self.ratios[name].text(2), self.best_rivals[name]]
            for name, width in self.widths.items()
        ]
        title = f"Score {self.mean.text(3)}, with {self.jets_found.percent()}% of the jets found"
        return table(title, ["figure", "width", "over the best rival's", "which is"], rows)


def score(
    result: Measurement,
    rival_widths: Mapping[str, Mapping[str, Estimate]],
    left_out: Sequence[str] = (),
) -> Score:
    widths = five_widths(result)
    best = {f: least({name: rival[f] for name, rival in rival_widths.items()}) for f in widths}
    ratios = {
        figure: widths[figure] / rival_widths[best[figure]][figure]
        for figure in widths
        if figure not in left_out
    }
    return Score(widths, ratios, best, jets_found(result))


def eligible_widths(
    results: Results, least: float = LEAST_EFFICIENCY
) -> dict[str, dict[str, Estimate]]:
    """A rival could otherwise look narrow by losing the difficult jets."""
    found = {name: m for name, m in results.items() if jets_found(m).value >= least}
    if not found:
        raise StudyError(
            f"no rival finds {least:.0%} of the true jets above 25 GeV: there are too"
            " few of them, or the truth is not that of these events"
        )
    return {name: five_widths(result) for name, result in found.items()}


def rare_figures(result: Measurement) -> list[str]:
    figures = PT_FIGURES | {"jet mass": CENTRAL}
    return [name for name, cuts in figures.items() if cuts.passed(result.jets).sum() < FEWEST_JETS]


def ranked(results: Results, rivals: Results) -> tuple[dict[str, Score], float]:
    """Best first, and last those that find less than the share of jets which is also returned."""
    # A detector, or a wrong vertex, may lose more jets than the score allows any method to.
    most = max(jets_found(result).value for result in rivals.values())
    least = round(most - 0.02, 2) if 0.5 < most < LEAST_EFFICIENCY else LEAST_EFFICIENCY
    rival_widths, rare = eligible_widths(rivals, least), rare_figures(next(iter(results.values())))
    scores = {name: score(result, rival_widths, rare) for name, result in results.items()}

    def rank(name: str) -> tuple[bool, float]:
        its = scores[name]
        return its.jets_found.value < least, np.nan_to_num(its.mean.value, nan=np.inf)

    return {name: scores[name] for name in sorted(scores, key=rank)}, least


@dataclass(frozen=True)
class _Given(Method):
    weights: ArrayLike

    def __call__(self, events: Batch) -> Column:
        return np.asarray(self.weights, float)


class Scorer:
    """Scores any weights on these events. It can be pickled.

    Making it checks that the truth is theirs, and measures the rivals.

    Args:
        events: With their truth.
        jobs: How many processes measure the rivals.

    Attributes:
        rival_widths: The five widths of each rival that finds 96% of the jets.
    """

    def __init__(self, events: Events, jobs: int = 1) -> None:
        self.events, batch = events, batch_of(events).counted()
        for _ in checked(load() for load in batch.chunks()):
            pass
        results = Runner(jobs).measure(batch, rivals(batch), CLUSTERING, "rivals")
        self.rival_widths = eligible_widths(results)

    def __call__(self, weights: ArrayLike, missing_energy_weights: ArrayLike = None) -> Score:
        """Score weights that are shaped like the particles. Missing energy may have its own."""
        result = self._measure(weights, CLUSTERING)
        if missing_energy_weights is not None:
            sums = self._measure(missing_energy_weights, Clustering(radii=())).sums
            result = Measurement(result.jets, sums)
        return score(result, self.rival_widths)

    def _measure(self, weights: ArrayLike, clustering: Clustering) -> Measurement:
        particles = self.events.particles
        missing_energy(particles, weights=weights)  # Refuses a bad weight, and says where it is.
        given = to_events([Argument("pt", particles.pt), Argument("weights", weights)]).named
        return measure(batch_of(self.events), [_Given(given["weights"])], clustering)[0]
