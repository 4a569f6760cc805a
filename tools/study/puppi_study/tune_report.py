"""The tuner's cuts, and the offsets that they leave on events that they were not fitted to."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .bench import Bench
from .report import table
from .statistics import JetCuts
from .tuner import PILEUP_RANGE, Tune


def tune_report(bench: Bench, tuned: Tune, pileup_range: tuple[int, int] = PILEUP_RANGE) -> str:
    low, high = pileup_range
    counts = np.unique(np.round(low + (high - low) * np.array([0, 1, 2, 4, 6]) / 6).astype(int))
    method = {"tuned": ("puppi", tuned.file, 1)}
    results = bench.engine.measure_all([(bench.testing("dijets", int(n)), method) for n in counts])

    def row(jets: JetCuts, cut: str) -> list[str]:
        return [str(jets), cut, *(r["tuned"].pt_error(jets).mean().percent() for r in results)]

    rows = [
        row(r.jets, f"{r.cut[0]:g} + {r.cut[1]:g} n" if r.fitted else "unchanged: too few jets")
        for r in tuned.regions
    ]
    others = (
        replace(bench.central, min_pt=25, max_pt=50),
        replace(bench.central, min_pt=50, max_pt=100),
        replace(bench.central, min_pt=200, max_pt=500),
        bench.soft_forward,
    )
    rows += [row(jets, "not fitted") for jets in others]
    return table(
        f"Tuned cuts, and the jet pT offset (%) on other events: {bench.detector} detector",
        ["jets", "cut (GeV)", *(f"n = {n}" for n in counts)],
        rows,
    )
