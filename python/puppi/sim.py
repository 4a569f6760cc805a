"""The pileup overlay and the simulated detector.

Particles go in as records, as for `puppi.weights`: one event or many, with the momentum and
``pdg_id``, from which the charge follows unless there is a field ``charge``. They come out as
Awkward records if they went in so, and else as a NumPy structured array for each event.
"""

from __future__ import annotations

import operator
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from puppi import _core
from puppi._arrays.arguments import Argument, Role, gather_records, is_records
from puppi._arrays.events import Events, to_events
from puppi._base.errors import input_error
from puppi._base.settings import Settings

__all__ = ["CalorimeterBand", "Detector", "Overlaid", "Overlay", "from_rows"]

_ROW = np.dtype([(name, np.float64) for name in ("px", "py", "pz", "mass", "pdg_id")])


def from_rows(rows: ArrayLike) -> NDArray[np.void]:
    """Return records for one event given as rows of px, py, pz, mass and PDG id.

    That is the layout of `puppi.pythia.generate`'s events and of a PU14 file.
    """
    table = np.array(rows, np.float64, order="C")
    if table.size and (table.ndim != 2 or table.shape[1] != 5):
        raise input_error("rows", f"must have the shape (particles, 5), but has {table.shape}")
    return table.reshape(-1).view(_ROW)


def _events(name: str, particles: object, n_pileup: object = None) -> Events:
    """Lazy arrays are refused: each partition would draw the same random numbers."""
    if not is_records(particles):
        raise TypeError(f"{name} must hold records with named fields; see puppi.sim.from_rows")
    arguments = gather_records(name, particles, {}, "mass", "pdg_id", "charge", "vertex")
    if n_pileup is not None:
        arguments.append(Argument("n_pileup", n_pileup, Role.event))
    events = to_events(arguments)
    if events.pdg_id is None and "charge" not in events.named:
        raise input_error(name, "needs the field pdg_id or charge, to tell which are tracks")
    return events


def _event_number(first_event: int) -> int:
    if not 0 <= operator.index(first_event) < 2**63:
        raise input_error("first_event", f"must be from 0 to 2^63 - 1, but is {first_event}")
    return operator.index(first_event)


@dataclass(frozen=True, eq=False)
class Overlaid:
    """Hard collisions with pileup.

    Attributes:
        particles: Records of pt, eta, phi, mass, pdg_id, charged and vertex. The hard collision's
            come first, with vertex 0, and each pileup collision has a vertex number of its own.
        n_pileup: How many collisions each event gained, empty ones included.
        pool_reused: Whether an event's collisions may also be in other events.
    """

    particles: Any
    n_pileup: Any
    pool_reused: Any


@dataclass(frozen=True)
class _OverlaySettings:
    n_pileup: float
    poisson: bool
    seed: int


class Overlay:
    """Adds pileup collisions from a pool, which is converted once, to hard collisions.

    Events 0, 1, 2, ... get collisions that no other has, for as long as the pool lasts. Later ones
    draw from all of it, with each collision turned about the beam by a random angle.

    Args:
        pool: Many events, of one pileup collision each.
        n_pileup: Collisions per event: a whole number, or the mean if `poisson`.
        poisson: Draw each event's count.
        seed: With an event's number, it decides everything that is random.
    """

    def __init__(
        self, pool: object, n_pileup: float = 0, *, poisson: bool = False, seed: int = 1
    ) -> None:
        events = _events("pool", pool)
        if events.shape.is_one_event:
            raise input_error("pool", "must hold a list of particles per collision, but is flat")
        self._overlay = _core.Overlay(events, _OverlaySettings(n_pileup, poisson, seed))

    def __call__(self, hard: object, first_event: int = 0, *, n_pileup: object = None) -> Overlaid:
        """Add pileup to one event or to many.

        Args:
            hard: The hard collisions.
            first_event: The number of the first of them. Count on from call to call, or the same
                pileup is added again.
            n_pileup: Exact counts, in place of the constructor's: one number, or one per event.
                These collisions are drawn from the whole pool.
        """
        events = _events("hard", hard, n_pileup)
        made = self._overlay.add_pileup(events, _event_number(first_event))
        per_event = {
            name: events.shape.per_event(made.pop(name)) for name in ("n_pileup", "pool_reused")
        }
        offsets = made.pop("offsets")
        return Overlaid(events.shape.new_particles(made, offsets), **per_event)


@dataclass(slots=True)
class CalorimeterBand:
    """The towers of one calorimeter, from the end of the band before up to `max_abs_eta`.

    The manual's page on the simulation explains each field.
    """

    max_abs_eta: float = 5.0
    eta_size: float = 0.1
    phi_size: float = 0.1
    noise: float = 0.0
    stochastic: float = 0.0
    constant: float = 0.0
    min_energy: float = 0.0
    min_significance: float = 0.0


@dataclass(kw_only=True, slots=True)
class Detector(Settings):
    """The simulated detector. By default it is the paper's: a perfect tracker and 0.1 x 0.1 cells.

    The manual's page on the simulation explains each field. With an event's number, `seed` decides
    everything that is random.
    """

    max_abs_eta: float = 5.0
    tracker_max_abs_eta: float = 2.5
    cell_size: float = 0.1
    track_min_pt: float = 0.0
    track_efficiency: float = 1.0
    leading_as_pileup: float = 0.0
    pileup_as_leading: float = 0.0
    track_resolution: float = 0.0
    em_stochastic: float = 0.0
    hadron_stochastic: float = 0.0
    calorimeter_constant: float = 0.0
    seed: int = 1
    track_efficiency_slope: float = 0.0
    soft_track_loss: float = 0.0
    track_resolution_growth: float = 0.0
    unassigned_tracks: float = 0.0
    beam_length: float = 0.0
    vertex_window: float = 0.0
    vertex_window_growth: float = 0.0
    ecal: list[CalorimeterBand] = field(default_factory=list)
    hcal: list[CalorimeterBand] = field(default_factory=list)
    magnetic_field: float = 0.0
    radius: float = 1.3
    half_length: float = 3.0
    looper_loss: float = 0.0
    hadron_ecal_share: float = 0.0
    hadron_response: float = 1.0
    min_calorimeter_weight: float = 0.0

    @classmethod
    def by_name(cls, name: str) -> Self:
        """Return ``paper``, ``particles`` (no cells), ``imperfect``, ``particle_flow``, or one
        after Delphes's cards: ``cms_card``, ``atlas_card`` or ``phase2_card``."""
        fields: dict[str, Any] = _core.detector(name)
        for calorimeter in ("ecal", "hcal"):
            fields[calorimeter] = [CalorimeterBand(**band) for band in fields[calorimeter]]
        return cls(**fields)

    def __call__(self, particles: object, first_event: int = 0) -> Any:
        """Measure one event or many, numbered from `first_event`.

        Args:
            particles: `Overlaid.particles`, or collisions with no pileup. A field ``vertex`` that
                is not 0 marks pileup.
            first_event: Count on from call to call, or the same smearing is drawn again.

        Returns:
            Records for `puppi.weights`, of pt, eta, phi, mass, pdg_id and origin. With them come
            leading_fraction, the share of pT that is truly from the leading collision, and source,
            the index in `particles` or -1 for a cell.
        """
        events = _events("particles", particles)
        made = _core.detect(events, self, _event_number(first_event))
        offsets = made.pop("offsets")
        return events.shape.new_particles(made, offsets)
