"""The files of corrections that ``recommend`` writes, and their part of its page."""

import gzip
import math
from collections.abc import Mapping
from itertools import product
from typing import Any

import numpy as np

from puppi import __version__
from puppi._base.files import Files
from puppi.study._draw.page import Block, Code, Table
from puppi.study._draw.plots import FEWEST_IN_BIN
from puppi.study._measure.measurement import JetCuts, Measurement
from puppi.study._measure.methods import Learned, Puppi
from puppi.study._measure.statistics import Estimate, Values
from puppi.study._recommend import calibration, performance
from puppi.study._recommend.calibration import FEWEST_JETS, MASS, NARROW, WIDE, Target
from puppi.study._recommend.findings import Findings

_OURS, _AS_CMS = "corrections.json", "jet_jerc.json.gz"
_ON_FILES = (
    f"These were fitted on the tuning events, and those for R = 0.8 (ak8) if {FEWEST_JETS} jets are"
    f" above {WIDE.softest_pt} GeV. They are in {_OURS}, or with _MC_ in their names in {_AS_CMS},"
    " which has the form of CMS's own files, for coffea, and does not depend on pileup."
)
_ON_ERRORS = (
    "{name}, which takes pt and eta, is the detector's own part of a jet's error in GeV. With"
    " pt_error added in quadrature, the held-out jets' pulls have a width of {width}."
)
_CLOSURE_JETS = {
    "central": performance.ALL_CENTRAL,
    "central, 25–60 GeV": JetCuts(25, 60, 0, 2.5),
    "forward": JetCuts(25, math.inf, 2.5, 4.5),
}
_CORRECTING = """correction = correctionlib.CorrectionSet.from_file("corrections.json")["{name}"]
factor = correction.evaluate(jets.pt, jets.eta, events.n_pileup)"""


def _closure(target: Target, held_out: Measurement, fitted: Measurement, cuts: JetCuts) -> str:
    """The fit is no surer than its own events' median, so that error is added."""
    samples = [(x, cuts.passed(x)) for x in map(target.with_response, (held_out, fitted))]
    ours, theirs = (Values(x["response"][rows], x["event"][rows]) for x, rows in samples)
    if min(len(ours.numbers), len(theirs.numbers)) < FEWEST_IN_BIN:
        return Estimate(np.nan * ours.median().values).text(3)
    fit = theirs.median().values
    # In reverse, as these are other events, whose replicas have nothing to do with ours.
    return Estimate(ours.median().values + np.r_[0, fit[:0:-1] - fit[0]]).text(3)


def _add_detector_error(halves: list[Measurement], correction: Any, fits: list[Any]) -> list[str]:
    """Returns what the page says of it."""
    fitted, held_out = (calibration.real_jets_residuals(half, correction) for half in halves)
    if len(fitted["pt"]) < FEWEST_JETS:
        return []
    fits.append(fit := calibration.fit_detector_error(fitted, correction.name))
    error = fit.to_evaluator().evaluate(held_out["pt"], held_out["eta"])
    pulls = Values(held_out["residual"] / np.hypot(held_out["pt_error"], error), held_out["event"])
    return [_ON_ERRORS.format(name=fit.name, width=pulls.half_68().text(2))]


def calibrate(findings: Findings, methods: Mapping[str, Puppi]) -> tuple[Files, list[Block]]:
    fits: dict[bool, list[Any]] = {False: [], True: []}
    rows, drawn, stacks, on_errors = [], {}, [], []
    for name, target, as_cms in product(findings.training[0], (NARROW, WIDE, MASS), fits):
        is_wide, method = target is not NARROW, methods[name]
        halves = (findings.wide if is_wide else findings.results), findings.training[is_wide]
        if len(target.with_response(training := halves[1][name])["pt"]) < FEWEST_JETS:
            continue
        text = f"The {target.column} of anti-kt R = {target.radius} jets of {method.identity()}."
        text += f" Made by puppi {__version__}."
        fit = calibration.fit(training, target, method.short_name(), text, as_cms)
        fits[as_cms].append(fit)
        held_out, fitted = (calibration.corrected(half[name], target, fit) for half in halves)
        closures = (_closure(target, held_out, fitted, cuts) for cuts in _CLOSURE_JETS.values())
        rows.append([name, fit.name, *closures])
        if as_cms and target is not MASS:
            stacks.append((target, method.short_name()))
        elif target is NARROW:
            drawn[name] = held_out
        if fit.name == method.short_name() and isinstance(method, Learned) and findings.quality:
            on_errors += _add_detector_error(findings.quality, fit, fits[False])
    if not drawn:
        return {_OURS: None, _AS_CMS: None}, [
            f"No correction: a fit takes {FEWEST_JETS} true jets."
        ]

    ours, theirs = calibration.file_text(fits[False], []), calibration.file_text(fits[True], stacks)
    header = ["method", "correction", *_CLOSURE_JETS]
    note = "Each should be 1. These errors include the fit's, and those in the plots do not."
    return {_OURS: ours, _AS_CMS: gzip.compress(theirs, mtime=0)}, [
        _ON_FILES,
        Code("Python", _CORRECTING.format(name=fits[False][0].name)),
        Table("Corrected response on the held-out events", header, rows, note),
        *on_errors,
        *performance.jet_figures(drawn, findings.outer_edge, ["response"], prefix="corrected "),
    ]
