"""Origins and pileup counts for records that lack them, from the program's reader of tables."""

import sys
from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np

from puppi import _core
from puppi._arrays.events import Events
from puppi._arrays.flat import Values
from puppi._base.enums import Origin
from puppi._base.warnings import PuppiWarning, warn


def with_meaning(events: Events, lacking: Collection[str], tracker_reach: float) -> Events:
    """Give the events the `lacking` ones of origin and n_pileup, as a file would get them."""
    table, sizes = events.table(), np.diff(events.offsets)
    if not (n_rows := int(sizes.sum())):
        return events
    filled = np.flatnonzero(sizes)
    labels = np.arange(len(filled), dtype=np.int32).repeat(sizes[filled]), list(map(str, filled))
    columns = [labels, *(np.asarray(values, np.float64) for values in table.values())]
    pending = [events.shape.to_events(np.arange(n_rows))]

    def read(used: Collection[int], _kept: object) -> object:
        return (pending.pop(), {i: columns[i] for i in used}) if pending else None

    reader = _core.EventReader(read, b"", ["event", *table], {}, tracker_reach > 0, False)
    found = reader.read(sys.maxsize, tracker_reach, False, n_rows)
    for note in found["notes"]:
        warn(PuppiWarning(note))
    if "n_pileup" in lacking:
        counts = np.zeros(len(events))
        counts[filled] = found["n_pileup"]
        events = replace(events, per_event={"n_pileup": counts})
    if "origin" not in lacking:
        return events
    # The reader leaves out invisible particles, which keep no pT and so get weight 0.
    own: dict[str, Any] = {}
    for name in ("pt", "eta", "phi", "mass", "origin"):
        rows = np.zeros(n_rows, found["particles"][name].dtype)
        rows[found["lines"]] = found["particles"][name]
        own[name] = events.shape.to_events(rows)
    return replace(events, px=None, py=None, pz=None, energy=None, **own)


def without_leptons(events: Events) -> Values:
    """Return the origins with each electron and muon a spectator."""
    table = events.table()
    is_track = np.isin(table.get("origin", ()), (Origin.leading, Origin.pileup))
    if is_track.any() and not ("pdg_id" in table and table["pdg_id"][is_track].any()):
        warn(PuppiWarning("the tracks have no PDG ids, so no lepton among them can be found."))
    return _core.no_lepton_origins(events)["origin"]
