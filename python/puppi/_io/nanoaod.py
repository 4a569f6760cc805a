"""CMS's NanoAOD with particle-flow candidates: PFNano and its kin, whatever the table's name."""

from __future__ import annotations

import re
from functools import partial

import numpy as np

from puppi._arrays.flat import offsets_of
from puppi._base.errors import InputError
from puppi._base.spellings import match
from puppi._io.branches import (
    Branches,
    Layout,
    choose,
    generated_findings,
    origins_of_tracks,
    require_named,
)
from puppi._io.source import FileEvents, Findings, Request
from puppi._physics.cms_tunes import OriginRecipe, find_recipe

WHAT_TO_WRITE = """\
CMS: write all of PFNano's PFCands (allPF=True), with pt, eta, phi, mass, pdgId, charge, dz, \
pvAssocQuality and fromPV."""

_USUAL_NAMES = ("PFCands", "PFCand", "ScoutingPFCandidate")
_OPTIONAL = ("dz", "dzErr", "pv_assoc_quality", "from_pv", "vertex_ref")
_VERTEX_INDICES = ("vertex", "vertexIndex")
_COUNTS = ("PV_npvsGood", "nScoutingPrimaryVertex")
_WEIGHTS = ("puppiWeight", "puppiWeightNoLep")
_LABELS = ("run", "luminosityBlock", "event")


def _count_of(branches: Branches) -> str:
    return next((name for name in _COUNTS if name in branches), "")


def _table(name: str, branches: Branches) -> FileEvents:
    """Return the stored columns, as yet without origins."""
    ids = branches[f"{name}_pdgId"]
    # Scouting's tables may lack the mass and the charge.
    charge = np.sign(ids) * np.select([abs(ids) == 211, np.isin(abs(ids), (11, 13))], [1, -1])
    columns = {leaf: branches[f"{name}_{leaf}"] for leaf in ("pt", "eta", "phi")}
    columns |= {"mass": np.zeros(len(ids), np.float32), "pdg_id": ids, "charge": charge}
    leaves = {"mass": "mass", "charge": "charge"} | dict.fromkeys(_VERTEX_INDICES, "vertex")
    columns |= {to: branches[f"{name}_{x}"] for x, to in leaves.items() if branches.has(name, x)}
    own = {key.removeprefix(f"{name}_"): key for key in branches.keys if key.startswith(f"{name}_")}
    for field, found in match(tuple(own), _OPTIONAL + _WEIGHTS).items():
        values = branches[own[found.field]]
        # Packing takes some weights just below 0.
        columns[field] = values.clip(0, 1) if field in _WEIGHTS else values
    if (error := columns.pop("dzErr", None)) is not None and "dz" in columns:
        is_measured = np.isfinite(error) & (error > 0) & (columns["dz"] != -1)
        columns["dz_error"] = np.where(is_measured, error, np.nan).astype(error.dtype)
    labels = {key: branches[key] for key in _LABELS if key in branches}
    return FileEvents(
        columns, branches.counts(f"{name}_pt"), branches.n_pileup(_count_of(branches)), labels
    )


def _read(name: str, recipe: OriginRecipe, branches: Branches) -> FileEvents:
    events = _table(name, branches)
    events.particles["origin"] = recipe.origins(events.particles)
    return events


def _holds_only_constituents(start: Branches, name: str) -> bool:
    """Tables such as JetPFCands list each jet's constituents by their place in the candidates'."""
    counts = start.counts(f"{name}_pt")
    in_jet = np.zeros(counts.sum(), bool)
    for key in start.keys:
        is_link = re.fullmatch(r"\w*Jet\w*_(pf|gen)?cands?idx", key, re.IGNORECASE)
        if is_link and key.startswith("Gen") == name.startswith("Gen"):
            index, links = start[key], start.counts(key)
            is_valid = (index >= 0) & (index < counts.repeat(links))
            in_jet[(index + offsets_of(counts)[:-1].repeat(links))[is_valid]] = True
    return bool(in_jet.sum() > 0.8 * len(in_jet))


def _is_particle_flow(start: Branches, name: str) -> bool:
    """The tables of leptons and tracks have the same leaves, but no neutral particles."""
    if name.lower().startswith(("gen", "lhe")) or start.has(name, "status"):
        return False
    is_known = name in _USUAL_NAMES or start.has(name, "pvAssocQuality")
    return is_known or bool(np.isin([22, 211], abs(start[f"{name}_pdgId"])).all())


def reconstructed(start: Branches, request: Request) -> Layout | None:
    if not (tables := start.collections("pdgId", "pt", "eta", "phi")):
        return None
    require_named(request.collection or (), tables)
    found = request.collection or [name for name in tables if _is_particle_flow(start, name)]
    usable = [n for n in found if any(start.has(n, x) for x in ("charge", *_VERTEX_INDICES))]
    if not (name := choose(usable, _USUAL_NAMES, "the candidates")):
        if not found:
            return None
        raise InputError(
            f"{found[0]} has no charges. In NanoAODv15 such a table holds only the constituents of "
            f"AK8 jets, already weighted by PUPPI, so it cannot be weighted anew.\n{WHAT_TO_WRITE}",
            "particles",
        )

    events = _table(name, start)
    recipe = find_recipe(events.particles, events.offsets, events.n_pileup, request.rules)
    if recipe is None:
        problem = (
            f"{name} has neither dz with fromPV or pvAssocQuality, to give tracks their origin"
        )
        raise InputError(f"{problem}.\n{WHAT_TO_WRITE}", "origin")
    findings = Findings(
        kind="CMS NanoAOD",
        particles=name,
        origins=recipe.description,
        n_pileup=_count_of(start),
        cms_tune=recipe.tune,
    )
    if _holds_only_constituents(start, name):
        problem = (
            f"{name} holds only jets' constituents, as PFNano does by default. PUPPI measures the "
            "pileup in the whole event, so the weights of these would be too high"
        )
        findings.warn("OnlyJetConstituentsWarning", f"{problem}.\n{WHAT_TO_WRITE}")
    return Layout(partial(_read, name, recipe), findings)


def _read_generated(name: str, tracker_eta: float, branches: Branches) -> FileEvents:
    events = _table(name, branches)
    columns = events.particles
    is_track = (columns["charge"] != 0) & (abs(columns["eta"]) < tracker_eta)
    columns["origin"] = origins_of_tracks(is_track)
    return events.generated(np.ones_like(is_track))


def generated(start: Branches, request: Request) -> Layout | None:
    """NanoAOD's GenPart will not do: it is pruned."""
    found = start.collections("pdgId", "pt", "eta", "phi")
    if found and request.collection:
        require_named(request.collection, found)
    named = request.collection or [name for name in found if re.fullmatch("GenCands?", name)]
    if not found or not (name := choose(named, ["GenCands"], "the generated particles")):
        return None
    if not request.collection and _holds_only_constituents(start, name):
        problem = f"{name} holds only jets' constituents, so it is not the generated event"
        raise InputError(f"{problem}.\n{WHAT_TO_WRITE}", "generated")
    read = partial(_read_generated, name, request.tracker_eta)
    return Layout(read, generated_findings("CMS NanoAOD", name))
