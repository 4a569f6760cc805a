"""Corrections to jets' energy and soft-drop mass, in correctionlib's format.

As in the experiments, the median response is fitted against the true pT and then inverted. A fit
against the measured pT would take on the slope of the sample's spectrum.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from correctionlib import schemav2 as schema
from scipy.optimize import minimize

from puppi._physics.jets import Column, Table
from puppi.study._measure.measurement import Measurement

FEWEST_JETS = 30

_ABS_ETA_EDGES = np.array([0, 0.8, 1.5, 2, 2.5, 3, 3.5, 4, 5])
_ERROR_EDGES, _SOFTEST_ERROR = np.array([0, 1.5, 2.5, 5]), 25
# GeV. The mass of a lighter jet is mostly the detector's granularity.
_LIGHTEST = 30
# The measured pT (x) and the pileup count (y) are held within the ranges that were fitted.
_COUNT = "min(max(y,[4]),[5])"
_PT = f"min(max(x,[6]+[7]*{_COUNT}),[8])"
_FORMULA = f"max([0]+[1]/sqrt({_PT})+([2]+[3]*{_COUNT})/{_PT},0.05)"
_CMS_LEVELS = ("L1FastJet", "L2Relative", "L3Absolute", "L2L3Residual")
_MEANINGS = {
    "pt": "Of the uncorrected jet of weighted particles, in GeV",
    "eta": "The jet's pseudorapidity",
    "n_pileup": "The event's pileup count as puppi.read gives it, with no factor",
}
# How large each of `_terms` is expected to be, and to change from one band of eta to the next. So
# a band with few jets follows its neighbours, while a real step, as at the tracker's edge, stays.
_TERM_SIZES, _TERM_STEPS = np.array([1, 0.2, 0.1, 0.3]), np.array([0.05, 0.05, 0.03, 0.05])


@dataclass(frozen=True)
class Target:
    """What is corrected, in true jets from `softest_pt` up, and how its name ends in our file."""

    radius: float
    column: str
    softest_pt: float
    suffix: str

    def with_response(self, result: Measurement) -> Table:
        """The jets that it is fitted on."""
        jets, true = result.jets, result.jets[f"true_{self.column}"]
        rows = (jets["true_pt"] >= self.softest_pt) & (jets["pt"] > 0)
        rows &= true >= (0 if self.column == "pt" else _LIGHTEST)
        chosen = {name: column[rows] for name, column in jets.items()}
        return chosen | {"response": chosen[self.column] / true[rows]}

    def cms_name(self, method: str, level: str = "") -> str:
        level = level or ("L2Relative" if self.column == "pt" else "SoftDropMass")
        return f"{method}_MC_{level}_AK{10 * self.radius:g}PFPuppi"


NARROW, WIDE = Target(0.4, "pt", 20, ""), Target(0.8, "pt", 150, "_ak8")
MASS = Target(0.8, "softdrop_mass", 150, "_ak8_softdrop")


def _terms(pt: Column, excess_pileup: Column) -> Column:
    """Of the response: a scale, two terms in pT, and an offset that grows with pileup."""
    softness = np.sqrt(50 / pt) - 1
    return np.stack([np.ones(len(pt)), softness, softness**2, excess_pileup * 50 / pt], axis=1)


def _fit_response(terms: Column, band: Column, pt: Column, response: Column) -> Column:
    """Each band's coefficients of the response minus 1. Least absolute residuals fit a median."""
    bands = np.eye(len(_ABS_ETA_EDGES) - 1)
    scatter = np.mean(np.abs(response - np.median(response)) * np.sqrt(pt)) / np.sqrt(pt) + 1e-3
    jets = (bands[band, :, None] * terms[:, None, :]).reshape(len(pt), -1) / scatter[:, None]
    sizes = np.kron(bands[:1], np.diag(1 / _TERM_SIZES))
    steps = np.kron(np.diff(bands, axis=0), np.diag(1 / _TERM_STEPS))
    rows = np.r_[jets, sizes, steps]
    wanted = np.r_[(response - 1) / scatter, np.zeros(len(rows) - len(jets))]
    weights = np.ones(len(rows))
    for _ in range(60):
        coefficients = np.linalg.solve(rows.T * weights @ rows, rows.T * weights @ wanted)
        weights = 1 / np.maximum(np.abs(rows @ coefficients - wanted), 0.05)
    return coefficients.reshape(len(bands), -1)


def _inverse(grid: Column, count: Column, response: Column, is_true_pt: bool) -> list[float]:
    """The parameters of `_FORMULA` that undo this response, which is given on a grid."""
    response = np.maximum(response, 0.2)
    pt = grid * response if is_true_pt else grid
    terms = np.stack([np.ones(len(pt)), pt**-0.5, 1 / pt, count / pt], axis=1)
    fitted = np.linalg.lstsq(terms * response[:, None], np.ones(len(pt)), rcond=None)[0]
    softest = grid == grid.min()  # Their measured pT is a line in the count.
    edge = np.linalg.lstsq(count[softest, None] ** [0, 1], pt[softest], rcond=None)[0]
    return [*fitted, count.min(), count.max(), *edge, pt.max()]


def _bands(jets: Table, target: Target, count: Column) -> list[schema.FormulaRef]:
    """From the lowest eta to the highest. A mass's response is fitted against the measured pT."""
    is_pt = target.column == "pt"
    pt, excess = jets["true_pt" if is_pt else "pt"], (count - count.mean()) / max(count.mean(), 1)
    band = np.digitize(np.abs(jets["eta"]), _ABS_ETA_EDGES[1:-1])
    fits = _fit_response(_terms(pt, excess), band, pt, jets["response"])

    grid = np.tile(np.geomspace(target.softest_pt, pt.max(), 20), 5)
    grid_count, grid_excess = (np.linspace(x.min(), x.max(), 5).repeat(20) for x in (count, excess))
    bands = [_inverse(grid, grid_count, 1 + _terms(grid, grid_excess) @ f, is_pt) for f in fits]
    both_sides = *bands[::-1], *bands
    return [schema.FormulaRef(nodetype="formularef", index=0, parameters=x) for x in both_sides]


def _signature(name: str, *variables: str) -> dict[str, Any]:
    """The last of the variables is the output."""
    known = [{"name": x, "type": "real", "description": _MEANINGS.get(x, "")} for x in variables]
    return {"name": name, "inputs": known[:-1], "output": known[-1]}


def fit(
    result: Measurement, target: Target, name: str, text: str, as_cms: bool
) -> schema.Correction:
    """CMS's form has rho in place of the count. That is not known here, so it is fitted without."""
    jets, edges = target.with_response(result), [*-_ABS_ETA_EDGES[:0:-1], *_ABS_ETA_EDGES]
    count = result.sums["n_pileup"][jets["event"]]
    if as_cms:
        fields = _signature(target.cms_name(name), "JetEta", "JetPt", "correction")
        formula = {"expression": _FORMULA.replace(_COUNT, "0"), "variables": ["JetPt"]}
        # An eta beyond these edges is a pT, passed in the wrong order.
        data = {"input": "JetEta", "edges": [-10, *edges[1:-1], 10], "flow": "error"}
    else:
        fields = _signature(name + target.suffix, "pt", "eta", "n_pileup", "factor")
        formula = {"expression": _FORMULA, "variables": ["pt", "n_pileup"]}
        data = {"input": "eta", "edges": edges, "flow": "clamp"}
    data |= {"nodetype": "binning", "content": _bands(jets, target, 0 * count if as_cms else count)}
    fields["generic_formulas"] = [{"nodetype": "formula", "parser": "TFormula", **formula}]
    return schema.Correction(**fields, description=text, version=1, data=data)


def real_jets_residuals(quality: Measurement, correction: schema.Correction) -> Table:
    """With how far each is from the pT that would be corrected to the true one."""
    jets = quality.jets | {"corrected": corrected(quality, NARROW, correction).jets["pt"]}
    jets["residual"] = jets["pt"] * (1 - jets["true_pt"] / jets["corrected"])
    return {
        name: x[(jets["true_pt"] > 0) & (jets["pt"] >= _SOFTEST_ERROR)] for name, x in jets.items()
    }


def fit_detector_error(jets: Table, name: str) -> schema.Correction:
    """What must be added to pt_error in quadrature for 68% of those jets to lie within the sum."""

    def terms(rows: Column) -> schema.Formula:
        rows = rows | (rows.sum() < FEWEST_JETS)
        pt, error, size = jets["pt"][rows], jets["pt_error"][rows], abs(jets["residual"][rows])

        def loss(x: Column) -> float:
            excess = np.log(size + 0.01) - np.log(error**2 + x**2 @ [pt, pt**2]) / 2
            return float(np.maximum(0.683 * excess, -0.317 * excess).sum())

        fitted = minimize(loss, [0.7, 0.05], method="Nelder-Mead").x ** 2
        formula = {
            "expression": "sqrt([0]*x+[1]*x*x)",
            "variables": ["pt"],
            "parameters": [*fitted],
        }
        return schema.Formula(nodetype="formula", parser="TFormula", **formula)

    band = np.digitize(abs(jets["eta"]), _ERROR_EDGES[1:-1])
    bands = [terms(band == k) for k in range(len(_ERROR_EDGES) - 1)]
    data = {"nodetype": "binning", "input": "eta", "flow": "clamp", "content": bands[::-1] + bands}
    data["edges"] = [*-_ERROR_EDGES[:0:-1], *_ERROR_EDGES]
    fields = _signature(f"{name}_detector_pt_error", "pt", "eta", "error")
    text = "The detector's part of the error in an uncorrected R = 0.4 jet's pT, in GeV."
    return schema.Correction(**fields, description=text, version=1, data=data)


def file_text(corrections: list[schema.Correction], stacks: list[tuple[Target, str]]) -> bytes:
    """Each of `stacks` gets CMS's other levels, which are 1, and the product that tools ask for."""
    units, compounds = [], []
    for target, method in stacks:
        offset, _, *others = names = [target.cms_name(method, level) for level in _CMS_LEVELS]
        first = _signature(offset, "JetA", "JetEta", "JetPt", "Rho", "correction")
        units += [first, *(_signature(name, "JetEta", "JetPt", "correction") for name in others)]
        product = {"name": target.cms_name(method, "L1L2L3Res"), "stack": names, "output_op": "*"}
        compounds.append(first | product | {"inputs_update": ["JetPt"], "input_op": "*"})
    every = corrections + [schema.Correction(**unit, version=1, data=1.0) for unit in units]
    whole = schema.CorrectionSet(
        schema_version=2, corrections=every, compound_corrections=compounds
    )
    return bytes(whole.model_dump_json(exclude_unset=True).encode())


def corrected(result: Measurement, target: Target, correction: schema.Correction) -> Measurement:
    """By correctionlib's own evaluator, so that the closure is that of the file."""
    jets, count = result.jets, result.sums["n_pileup"][result.jets["event"]]
    known = jets | {"n_pileup": count, "JetPt": jets["pt"], "JetEta": jets["eta"].clip(-9, 9)}
    factor = correction.to_evaluator().evaluate(*(known[x.name] for x in correction.inputs))
    return replace(result, jets=jets | {target.column: factor * jets[target.column]})
