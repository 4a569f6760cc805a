"""Evidence beside alpha: vertexing, timing or calorimeter depth."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from puppi import _core
from puppi._arrays.flat import Array
from puppi._call.batch import Batch
from puppi._call.evaluate import evaluate


@dataclass(frozen=True, eq=False)
class Chi2Term:
    """A term for each particle, for the argument ``extra_chi2`` of `weights`.

    A larger `chi2` must mean MORE like the leading vertex. For pileup it should follow the chi2
    distribution with `ndf` degrees of freedom. Either may be one number for all particles. Where
    both are 0, or either is masked, nothing is added.
    """

    chi2: Array
    ndf: Array = 1


def term_columns(terms: Chi2Term | Sequence[Chi2Term] | None) -> dict[str, Array]:
    """Name the terms' arrays as a batch's columns."""
    if terms is None:
        return {}
    named: dict[str, Any] = {"extra_chi2": terms}
    if isinstance(terms, list | tuple):
        named = {f"extra_chi2[{i}]": term for i, term in enumerate(terms)}
    columns: dict[str, Array] = {}
    for name, term in named.items():
        if not isinstance(term, Chi2Term):
            raise TypeError(f"{name} must be a puppi.Chi2Term, but is a {type(term).__name__}")
        columns |= {f"{name}.chi2": term.chi2, f"{name}.ndf": term.ndf}
    return columns


def _add(first: NDArray[Any], second: NDArray[Any]) -> NDArray[Any]:
    """A negative entry stays as it is, for C++ to report."""
    lower = np.minimum(first, second)
    return np.asarray(np.where(lower < 0, lower, np.add(first, second, dtype=np.float64)))


def add_up_terms(batch: Batch) -> None:
    """Replace the columns from `term_columns` with the one pair that C++ reads."""
    totals: dict[str, NDArray[Any]] = {}
    for term in [name.removesuffix(".chi2") for name in batch.columns if name.endswith(".chi2")]:
        for part in ("chi2", "ndf"):
            values = batch.columns.pop(f"{term}.{part}")
            if (unmeasured := batch.any_filled(f"{term}.chi2", f"{term}.ndf")) is not None:
                values = np.where(unmeasured, 0.0, values)
            total = f"extra_chi2.{part}"
            totals[total] = _add(totals[total], values) if total in totals else values
    batch.columns |= totals


def _compute(name: str, beam_sigma: float, batch: Batch) -> dict[str, Array]:
    if (unmeasured := batch.any_filled(name, "resolution")) is not None:
        batch.columns["measured"] = (~unmeasured).view(np.uint8)
    terms = _core.chi2_terms(batch, name, beam_sigma)
    return {field: batch.per_particle(column) for field, column in terms.items()}


def _from_offset(
    name: str, offset: Array, resolution: Array, beam_sigma: float, leading_vertex: Array
) -> Chi2Term:
    particles = {name: offset, "resolution": resolution}
    compute = partial(_compute, name, float(beam_sigma))
    return Chi2Term(**evaluate(compute, particles, {"leading_vertex": leading_vertex}))


def chi2_from_dz(
    dz: Array, resolution: Array, *, beam_sigma: float, leading_vertex: Array = 0.0
) -> Chi2Term:
    """Return terms that say how unlikely it is that pileup comes so close to the leading vertex.

    They are LARGE for a small abs(dz). Arrays are as for `weights`, and all lengths in one unit.

    Args:
        dz: From the leading vertex. Mask a particle that has none: its term then adds nothing.
        resolution: Of `dz`: one number, or one per particle.
        beam_sigma: The Gaussian spread of the collisions; at the LHC, a few cm.
        leading_vertex: Its distance from the centre of the spread: one number, or one per event.
    """
    return _from_offset("dz", dz, resolution, beam_sigma, leading_vertex)


def chi2_from_time(
    dt: Array, resolution: Array, *, beam_sigma: float, leading_vertex: Array = 0.0
) -> Chi2Term:
    """Like `chi2_from_dz`, for a time less the time of flight and the leading vertex's time.

    At the LHC `beam_sigma` is about 0.18 ns.
    """
    return _from_offset("dt", dt, resolution, beam_sigma, leading_vertex)
