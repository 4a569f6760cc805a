"""A jet energy correction in pT, eta and pileup, in correctionlib's format.

As in the experiments, the median response is fitted against the true pT and then inverted. A fit
against the measured pT would take on the slope of the sample's spectrum.
"""

from dataclasses import replace

import numpy as np
from correctionlib import schemav2 as schema

from puppi.study._measure.measurement import Measurement
from puppi.study._measure.statistics import Column

FEWEST_JETS = 30

_ABS_ETA_EDGES = np.array([0, 0.8, 1.5, 2, 2.5, 3, 3.5, 4, 5])
_SOFTEST_PT = 20
# The measured pT (x) and the pileup count (y) are held within the ranges that were fitted.
_COUNT = "min(max(y,[4]),[5])"
_PT = f"min(max(x,[6]+[7]*{_COUNT}),[8])"
_FORMULA = f"max([0]+[1]/sqrt({_PT})+([2]+[3]*{_COUNT})/{_PT},0.05)"
# How large each of `_terms` is expected to be, and to change from one band of eta to the next. So
# a band with few jets follows its neighbours, while a real step, as at the tracker's edge, stays.
_TERM_SIZES, _TERM_STEPS = np.array([1, 0.2, 0.1, 0.3]), np.array([0.05, 0.05, 0.03, 0.05])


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


def _inverse(true_pt: Column, count: Column, response: Column) -> schema.FormulaRef:
    """The parameters of `_FORMULA` that undo this response, which is given on a grid."""
    response = np.maximum(response, 0.2)
    pt = true_pt * response
    terms = np.stack([np.ones(len(pt)), pt**-0.5, 1 / pt, count / pt], axis=1)
    fitted = np.linalg.lstsq(terms * response[:, None], np.ones(len(pt)), rcond=None)[0]
    softest = true_pt == true_pt.min()  # Their measured pT is a line in the count.
    edge = np.linalg.lstsq(count[softest, None] ** [0, 1], pt[softest], rcond=None)[0]
    parameters = [*fitted, count.min(), count.max(), *edge, pt.max()]
    return schema.FormulaRef(nodetype="formularef", index=0, parameters=parameters)


def fit(result: Measurement, name: str, description: str) -> schema.Correction | None:
    """None if there are too few jets."""
    rows = (result.jets["true_pt"] >= _SOFTEST_PT) & (result.jets["pt"] > 0)
    if rows.sum() < FEWEST_JETS:
        return None
    true_pt, pt, eta, event = (result.jets[c][rows] for c in ("true_pt", "pt", "eta", "event"))
    count = result.sums["n_pileup"][event]
    excess = (count - count.mean()) / max(count.mean(), 1)
    band = np.digitize(np.abs(eta), _ABS_ETA_EDGES[1:-1])
    fits = _fit_response(_terms(true_pt, excess), band, true_pt, pt / true_pt)

    grid_pt = np.tile(np.geomspace(_SOFTEST_PT, true_pt.max(), 20), 5)
    grid_count, grid_excess = (np.linspace(x.min(), x.max(), 5).repeat(20) for x in (count, excess))
    bands = [_inverse(grid_pt, grid_count, 1 + _terms(grid_pt, grid_excess) @ f) for f in fits]
    inputs = {
        "pt": "Of the jet of weighted particles, in GeV",
        "eta": "The jet's pseudorapidity",
        "n_pileup": "The event's pileup count as puppi.read gives it, with no factor",
    }
    formula = schema.Formula(
        nodetype="formula", expression=_FORMULA, parser="TFormula", variables=["pt", "n_pileup"]
    )
    return schema.Correction(
        name=name,
        description=description,
        version=1,
        inputs=[schema.Variable(name=n, type="real", description=d) for n, d in inputs.items()],
        output=schema.Variable(name="factor", type="real", description="On the four-momentum"),
        generic_formulas=[formula],
        data=schema.Binning(
            nodetype="binning",
            input="eta",
            edges=[*-_ABS_ETA_EDGES[:0:-1], *_ABS_ETA_EDGES],
            content=[*bands[::-1], *bands],
            flow="clamp",
        ),
    )


def file_text(corrections: list[schema.Correction]) -> str:
    whole = schema.CorrectionSet(schema_version=2, corrections=corrections)
    return str(whole.model_dump_json(exclude_unset=True))


def corrected(result: Measurement, correction: schema.Correction) -> Measurement:
    """By correctionlib's own evaluator, so that the closure is that of the file."""
    jets, evaluate = result.jets, correction.to_evaluator().evaluate
    factor = evaluate(jets["pt"], jets["eta"], result.sums["n_pileup"][jets["event"]])
    return replace(result, jets=jets | {"pt": factor * jets["pt"]})
