"""Origins from the columns of CMS's files."""

from functools import partial

from puppi import _core
from puppi._arrays.flat import Array
from puppi._arrays.records import gather, gather_records, is_records
from puppi._call.batch import Batch
from puppi._call.evaluate import evaluate
from puppi._physics.origins import OriginRules, rules_of


def _origins(rules: OriginRules, batch: Batch) -> dict[str, Array]:
    return {"origin": batch.per_particle(_core.cms_origins(batch, rules)["origin"])}


def cms_origins(
    pt: Array,
    eta: Array = None,
    *,
    charge: Array = None,
    pdg_id: Array = None,
    dz: Array = None,
    pv_assoc_quality: Array = None,
    from_pv: Array = None,
    vertex_ref: Array = None,
    rules: OriginRules | str | None = None,
) -> Array:
    """Return the `Origin` codes that CMS's PuppiProducer gives. Arrays are as for `weights`.

    A track needs `from_pv`, or else `pv_assoc_quality`, with which its origin is an estimate.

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
    particles = gather(
        {"pt": pt, "eta": eta, "charge": charge, "pdg_id": pdg_id, "dz": dz},
        {"pv_assoc_quality": pv_assoc_quality, "from_pv": from_pv, "vertex_ref": vertex_ref},
    )
    return evaluate(partial(_origins, rules_of(rules or "cms_run3")), particles, {})["origin"]


def _no_leptons(batch: Batch) -> dict[str, Array]:
    return {"origin": batch.per_particle(_core.no_lepton_origins(batch)["origin"])}


def no_lepton_origins(origin: Array, pdg_id: Array = None) -> Array:
    """Return the origins with each electron and muon a spectator, for CMS's ``puppiWeightNoLep``.

    Args:
        origin: `Origin` codes. Or the particles as records, which give `pdg_id` too.
        pdg_id: Required.
    """
    particles = {"origin": origin, "pdg_id": pdg_id}
    if is_records(origin):
        particles = gather_records("origin", origin, {"origin": None, "pdg_id": pdg_id})
    elif pdg_id is None:
        raise TypeError("pdg_id is required, as an argument or as a field of the records")
    return evaluate(_no_leptons, particles, {})["origin"]
