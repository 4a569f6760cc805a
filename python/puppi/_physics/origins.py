"""Giving tracks their origin from a vertex index and dz."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

from puppi import _core
from puppi._arrays.arguments import gather
from puppi._arrays.events import Events
from puppi._arrays.flat import ArrayLike
from puppi._base.settings import Settings
from puppi._call.evaluate import Results, evaluate


@dataclass(kw_only=True, slots=True)
class OriginRules(Settings):
    """A track in the leading vertex's fit is leading, and one in another fit is pileup.

    A track in no fit meets the rules from `hard_min_pt` on in order, and is unknown if none
    applies. Lengths are in cm and momenta in GeV. `puppi.origin_rules` has CMS's settings.

    Attributes:
        split_vertices: Tracks of this many of the hardest other vertices are leading too, if
            abs(dz) < `split_max_dz`: one collision can be reconstructed as two vertices.
        hard_min_pt: Leading above this pT.
        nearest_min_pt: Leading above this pT if the nearest vertex is the leading one.
        dz_min_abs_eta: From here outwards, leading if abs(dz) < `max_dz`, and else pileup.
        dz_marks_pileup: CMS's UseDeltaZCutForPileup. If false, that last track stays unknown.
        from_aod: Only for `cms_origins`: a track is in a fit whenever its ``pvAssocQuality`` is 6
            or 7, as for the weights that MiniAOD stores. If false ``fromPV`` decides, as when CMS
            recomputes them from MiniAOD.
    """

    split_vertices: int = 0
    split_max_dz: float = 0.2
    hard_min_pt: float = math.inf
    nearest_min_pt: float = math.inf
    dz_min_abs_eta: float = 0.0
    max_dz: float = 0.3
    dz_marks_pileup: bool = True
    from_aod: bool = False


def rules_of(given: OriginRules | str) -> OriginRules:
    return OriginRules(**_core.origin_rules(given)) if isinstance(given, str) else given


def _compute(rules: OriginRules, events: Events) -> Results:
    return {"origin": events.shape.per_particle(_core.assign_origins(events, rules)["origin"])}


def assign_origins(
    pt: ArrayLike,
    eta: ArrayLike = None,
    *,
    charge: ArrayLike = None,
    dz: ArrayLike = None,
    vertex: ArrayLike = None,
    nearest_vertex: ArrayLike = None,
    rules: OriginRules | str | None = None,
    leading_vertex: ArrayLike = 0,
    leading_dz: ArrayLike = 0.0,
) -> Any:
    """Return each particle's `Origin` code, shaped like `pt`. Arrays are as for `weights`.

    Args:
        pt: In GeV. Or records, whose fields give the columns that are not passed.
        eta: Pseudorapidity.
        charge: Required. A particle of charge 0 is unknown, whatever its other columns hold.
        dz: Required. In cm along the beam, from vertex 0 or from any other fixed point.
        vertex: The vertex whose fit used the track, numbered from 0, the hardest first. Negative,
            missing or not given for a track in no fit.
        nearest_vertex: For a track in no fit, the vertex closest in z, if known.
        rules: Or the name of one of `puppi.origin_rules`. By default, a track in no fit is
            leading within 0.3 cm and else pileup.
        leading_vertex: The index of the vertex to take as leading: one number, or one per event.
        leading_dz: That vertex's position, measured from the same point as `dz`.
    """
    particles = gather(
        {"pt": pt, "eta": eta, "charge": charge, "dz": dz},
        {"vertex": vertex, "nearest_vertex": nearest_vertex},
        {"leading_vertex": leading_vertex, "leading_dz": leading_dz},
    )
    compute = partial(_compute, rules_of(rules or OriginRules()))
    return evaluate(compute, particles)["origin"]
