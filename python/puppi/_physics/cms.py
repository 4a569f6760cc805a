"""Origins from the columns of CMS's files."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from puppi import _core
from puppi._arrays.arguments import Argument, gather, gather_records, is_records
from puppi._arrays.events import Events
from puppi._arrays.flat import ArrayLike
from puppi._arrays.meaning import without_leptons
from puppi._call.evaluate import Results, evaluate
from puppi._physics.origins import OriginRules, rules_of


def _origins(rules: OriginRules, events: Events) -> Results:
    named = events.named
    if "puppiWeight" in named and not {"from_pv", "vertex_ref"} & named.keys():
        # Only its stored weight then tells that a track without a dz is at the leading vertex.
        is_kept = (named["dz"] == -1) & (named["puppiWeight"] == 1)
        events = replace(events, named={**named, "dz": np.where(is_kept, 0, named["dz"])})
    return {"origin": events.shape.per_particle(_core.cms_origins(events, rules)["origin"])}


def cms_origins(
    pt: ArrayLike,
    eta: ArrayLike = None,
    *,
    charge: ArrayLike = None,
    pdg_id: ArrayLike = None,
    dz: ArrayLike = None,
    pv_assoc_quality: ArrayLike = None,
    from_pv: ArrayLike = None,
    vertex_ref: ArrayLike = None,
    rules: OriginRules | str | None = None,
) -> Any:
    """Return the `Origin` codes that CMS's PuppiProducer gives. Arrays are as for `weights`.

    A track needs `from_pv`, or else `pv_assoc_quality`, with which its origin is an estimate.
    The estimate uses the records' field ``puppiWeight``, if they have it, for tracks with no dz.

    Args:
        pt: In GeV. Or PFNano's ``PFCands``, whose fields give the columns that are not passed.
        eta: Pseudorapidity.
        charge: Required.
        pdg_id: Required, as leptons have a rule of their own.
        dz: Required. In cm from the leading vertex, or PFNano's -1 where it is not stored.
        pv_assoc_quality: ``pvAssociationQuality()``, 0 to 7.
        from_pv: ``fromPV()``, 0 to 3.
        vertex_ref: ``vertexRef().key()``, for the rule on split vertices.
        rules: One of `puppi.origin_rules`, or its name; by default, Run 3's.
    """
    vertexing = {"pv_assoc_quality": pv_assoc_quality, "from_pv": from_pv, "vertex_ref": vertex_ref}
    particles = gather(
        {"pt": pt, "eta": eta, "charge": charge, "pdg_id": pdg_id, "dz": dz},
        {**vertexing, "puppiWeight": None},
        spare=["puppiWeight"],
    )
    return evaluate(partial(_origins, rules_of(rules or "cms_run3")), particles)["origin"]


def _no_leptons(events: Events) -> Results:
    return {"origin": events.shape.per_particle(without_leptons(events))}


def no_lepton_origins(origin: ArrayLike, pdg_id: ArrayLike = None) -> Any:
    """Return the origins with each electron and muon a spectator, for CMS's ``puppiWeightNoLep``.

    Args:
        origin: `Origin` codes. Or the particles as records, which give `pdg_id` too.
        pdg_id: Required.
    """
    particles = [Argument("origin", origin), Argument("pdg_id", pdg_id)]
    if is_records(origin):
        particles = gather_records("origin", origin, {"origin": None, "pdg_id": pdg_id})
    elif pdg_id is None:
        raise TypeError("pdg_id is required, as an argument or as a field of the records")
    return evaluate(_no_leptons, particles)["origin"]
