"""Alpha and the weights of single particles, beside the paper's numbers."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

import puppi

from .bench import Bench
from .jet_results import BASELINE_PILEUP
from .report import table
from .setting import Detector
from .statistics import Array, Values

_MOST_EVENTS = 400


@dataclass(frozen=True)
class Weighted:
    """The engine's particles, each with its alpha and its weight before any cut."""

    particles: Array
    alpha: Array
    weight: Array

    @property
    def leading(self) -> Array:
        """A cell belongs to the collisions that gave most of its pT."""
        return np.asarray(self.particles["leading_fraction"] > 0.5)

    def select(
        self, abs_eta: tuple[float, float], min_pt: float = 1, neutral: bool = True
    ) -> Weighted:
        """Of those whose cone is not empty."""
        p = self.particles
        chosen = (p["pt"] > min_pt) & np.isfinite(self.alpha)
        chosen &= (p["origin"] == puppi.Origin.unknown) == neutral
        chosen &= (np.abs(p["eta"]) >= abs_eta[0]) & (np.abs(p["eta"]) < abs_eta[1])
        return Weighted(p[chosen], self.alpha[chosen], self.weight[chosen])


def explain(event: Array, config: puppi.Config) -> puppi.Explanation:
    columns = event["pt"], event["eta"], event["phi"], event["origin"].astype(int)
    return puppi.explain(*columns, n_pileup=BASELINE_PILEUP, mass=event["mass"], preset=config)


def split_events(particles: Array) -> list[Array]:
    return np.split(particles, np.flatnonzero(np.diff(particles["event"])) + 1)


def weigh(bench: Bench, metric: str, detector: Detector | None = None, **change: Any) -> Weighted:
    """With alpha^C or alpha^F (`metric` is "C" or "F") at every eta, changed as given."""
    region = puppi.presets.paper().regions["CF".index(metric)]
    everywhere = replace(
        region, min_abs_eta=0, max_abs_eta=np.inf, metric=replace(region.metric, **change)
    )
    setting = bench.testing("dijets", BASELINE_PILEUP)
    hard = replace(setting.hard[0], most=min(setting.hard[0].most, _MOST_EVENTS))
    particles = bench.engine.particles(
        replace(setting, hard=(hard,), detector=detector or bench.detector)
    )
    explained = [explain(e, puppi.Config(regions=[everywhere])) for e in split_events(particles)]
    return Weighted(
        particles,
        np.concatenate([e.alpha for e in explained]),
        np.concatenate([e.raw_weight for e in explained]),
    )


def _row(label: str, chosen: Weighted) -> list[str]:
    shares = [
        Values(extreme[group], chosen.particles["event"][group]).mean().percent()
        for extreme in (chosen.weight < 0.02, chosen.weight > 0.98)
        for group in (~chosen.leading, chosen.leading)
    ]
    return [label, *shares]


def weights_table(bench: Bench, by_c: Weighted, by_f: Weighted) -> str:
    """The rows after the first four look for the reason why alpha^F differs from the paper's."""
    edge = bench.central.max_abs_eta
    central, forward = (0, edge), (edge, np.inf)

    def changed(**fields: float) -> Weighted:
        detector = replace(bench.detector, changes=(*bench.detector.changes, *fields.items()))
        return weigh(bench, "F", detector).select(central)

    rows = [
        ["α^C: the paper", "50", "5", "5", "55"],
        _row("α^C: central", by_c.select(central)),
        ["α^F: the paper", "30", "5", "10", "60"],
        _row("α^F: central", by_f.select(central)),
        _row("α^F: forward", by_f.select(forward)),
        _row("α^F: central tracks, not neutrals", by_f.select(central, neutral=False)),
        _row("α^F: central, R_min = 0.09", weigh(bench, "F", min_distance=0.09).select(central)),
        _row("α^F: central, no cells", changed(cell_size=0)),
        _row("α^F: central, calibrated at every η", changed(tracker_max_abs_eta=12)),
        _row("α^F: the last two together", changed(cell_size=0, tracker_max_abs_eta=12)),
    ]
    header = ["", "pileup, w < 0.02", "leading, w < 0.02", "pileup, w > 0.98", "leading, w > 0.98"]
    return table("Weights of neutrals above 1 GeV with a neighbour (% of each kind)", header, rows)
