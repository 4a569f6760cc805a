"""CMS's NanoAOD with particle-flow candidates: PFNano and its kin, whatever the table's name."""

import re
from functools import partial

import numpy as np

from puppi import _core
from puppi._arrays.flat import offsets_of
from puppi._base.errors import InputError
from puppi._base.spellings import match
from puppi._io.branches import Branches, Collection, Layout, choose, named, without_vertices
from puppi._io.source import FileEvents, Findings, Request
from puppi._physics.cms_tunes import OriginRecipe, find_recipe

WHAT_TO_WRITE = """\
CMS: write all of PFNano's PFCands (allPF=True), with pt, eta, phi, mass, pdgId, charge, dz, \
pvAssocQuality and fromPV."""

_USUAL_NAMES = ("PFCands", "PFCand", "ScoutingPFCandidate")
_WEIGHTS = ("puppiWeight", "puppiWeightNoLep")
_VERTEXING = ("dz_significance", "pv_assoc_quality", "from_pv", "vertex_ref")
_OPTIONAL = (*_core.measurement_names, *_VERTEXING, *_WEIGHTS)
# Scouting's tables may lack the first two, and have one of the others.
_FIELDS = {"mass": "mass", "charge": "charge", "vertex": "vertex", "vertexIndex": "vertex"}


def _count_in(tree: Branches) -> str:
    return "PV_npvsGood" if "PV_npvsGood" in tree.keys else "nScoutingPrimaryVertex"


def _events(table: Collection) -> FileEvents:
    """Return the stored columns, as yet without origins."""
    tree, ids, prefix = table.tree, table["pdgId"], f"{table.name}_"
    columns = {leaf: table[leaf] for leaf in ("pt", "eta", "phi")}
    columns |= {"mass": np.zeros(len(ids), np.float32), "pdg_id": ids}
    columns["charge"] = np.sign(ids) * ((abs(ids) == 211) - 1 * np.isin(abs(ids), (11, 13)))
    columns |= {field: table[leaf] for leaf, field in _FIELDS.items() if table.has(leaf)}
    leaves = tuple(key.removeprefix(prefix) for key in tree.keys if key.startswith(prefix))
    stored = {field: table[found.field] for field, found in match(leaves, _OPTIONAL).items()}
    if (pull := stored.pop("dz_significance", None)) is not None and "dz" in stored:
        with np.errstate(all="ignore"):
            stored.setdefault("dz_error", abs(stored["dz"] / pull))
    for field, values in stored.items():
        columns[field] = values
        if field in _WEIGHTS:  # Packing takes some just below 0.
            columns[field] = values.clip(0, 1)
        elif field.endswith("_error"):  # CMS marks those that it lacks with -1, 0 or infinity.
            columns[field] = np.where(np.isfinite(values) & (values > 0), values, np.nan)
    labels = {x: tree.load(x)[0] for x in ("run", "luminosityBlock", "event") if x in tree.keys}
    return FileEvents(columns, table.counts("pt"), tree.n_pileup(_count_in(tree)), labels)


def _read(name: str, recipe: OriginRecipe, tree: Branches) -> FileEvents:
    events = _events(tree[name])
    events.particles["origin"] = recipe.origins(events.particles)
    return events


def _holds_only_constituents(table: Collection) -> bool:
    """Tables such as JetPFCands list each jet's constituents by their place in the candidates'."""
    counts = table.counts("pt")
    in_jet = np.zeros(counts.sum(), bool)
    for key in table.tree.keys:
        is_link = re.fullmatch(r"\w*Jet\w*_(pf|gen)?cands?idx", key, re.IGNORECASE)
        if is_link and key.startswith("Gen") == table.name.startswith("Gen"):
            index, links = table.tree.load(key)
            is_valid = (index >= 0) & (index < counts.repeat(links))
            in_jet[(index + offsets_of(counts)[:-1].repeat(links))[is_valid]] = True
    return bool(in_jet.sum() > 0.8 * len(in_jet))


def _is_particle_flow(table: Collection) -> bool:
    """The tables of leptons and tracks have the same leaves, but no neutral particles."""
    if table.name.lower().startswith(("gen", "lhe")) or table.has("status"):
        return False
    is_known = table.name in _USUAL_NAMES or (table.has("puppiWeight") and not table["pt"].size)
    return is_known or bool(np.isin([22, 211], abs(table["pdgId"])).all())


def reconstructed(start: Branches, request: Request) -> Layout | None:
    tables = start.collections("pdgId", "pt", "eta", "phi")
    if not (found := named(tables, request) or list(filter(_is_particle_flow, tables))):
        return None
    usable = [one for one in found if any(map(one.has, ("charge", "vertex", "vertexIndex")))]
    if not (table := choose(usable, _USUAL_NAMES, "the candidates")):
        problem = (
            f"{found[0].name} has no charges. In NanoAODv15 such a table holds only the "
            "constituents of AK8 jets, already weighted by PUPPI, so it cannot be weighted anew"
        )
        raise InputError(f"{problem}.\n{WHAT_TO_WRITE}", "particles")

    name, events = table.name, _events(table)
    recipe = find_recipe(events.particles, events.offsets, events.n_pileup, request.origin_rules)
    if recipe is None:
        problem = f"{name} has no dz with fromPV or pvAssocQuality, to give tracks their origin"
        raise InputError(f"{problem}.\n{WHAT_TO_WRITE}", "origin")
    findings = Findings(
        "CMS NanoAOD",
        name,
        recipe.description,
        _count_in(start),
        cms_tune=recipe.tune,
        uses_rules=True,
    )
    if _holds_only_constituents(table):
        problem = (
            f"{name} holds only jets' constituents, as PFNano does by default. PUPPI measures the "
            "pileup in the whole event, so the weights of these would be too high"
        )
        findings.warn("OnlyJetConstituentsWarning", f"{problem}.\n{WHAT_TO_WRITE}")
    return Layout(partial(_read, name, recipe), findings)


def _read_generated(table: Collection) -> FileEvents:
    return _events(table).generated(np.ones(table["pt"].size, bool))


def generated(start: Branches, request: Request) -> Layout | None:
    """NanoAOD's GenPart will not do: it is pruned."""
    tables = start.collections("pdgId", "pt", "eta", "phi")
    found = named(tables, request) or [t for t in tables if t.name in ("GenCands", "GenCand")]
    table = choose(found, ["GenCands"], "the generated particles")
    if table and _holds_only_constituents(table):
        problem = f"{table.name} holds only jets' constituents, so it is not the generated event"
        raise InputError(f"{problem}.\n{WHAT_TO_WRITE}", "generated")
    return without_vertices("CMS NanoAOD", _read_generated, table, request) if table else None
