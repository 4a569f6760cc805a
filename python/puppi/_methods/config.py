"""Everything that decides the weights, field for field as in the C++ `puppi::Config`."""

import io
import math
import os
import tomllib
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, Self

from puppi import _core
from puppi._base.errors import ConfigError, InputError
from puppi._base.files import reading, write_whole
from puppi._base.settings import Settings, from_dict


@dataclass(kw_only=True, slots=True)
class Metric(Settings):
    """alpha = ln sum pT**pt_power / dR**distance_power, over a particle's neighbours.

    Attributes:
        neighbours: Summed over: ``leading_tracks`` for the paper's alpha^C, ``all`` for its
            alpha^F, or ``unknown_only`` where clusters already hold the tracks' energy.
        cone_radius: R_0.
        min_distance: R_min. Closer neighbours are skipped.
        cone_in_rapidity: Measure the cone's outer edge in (y, phi), as CMS does.
        include_cone_edge: Count a neighbour that is exactly on the outer edge.
        edge_tolerance: Widens both edges, against rounding in the coordinates of cells.
        form: Delphes's other metrics take the plain ``sum`` in place of its logarithm, or the
            ``sum_with_self``, in which the particle counts too.
    """

    neighbours: Literal["leading_tracks", "all", "unknown_only"] = "leading_tracks"
    cone_radius: float = 0.3
    min_distance: float = 0.02
    pt_power: float = 1.0
    distance_power: float = 1.0
    cone_in_rapidity: bool = False
    include_cone_edge: bool = True
    edge_tolerance: float = 1e-6
    form: Literal["logarithm", "sum", "sum_with_self"] = "logarithm"


@dataclass(kw_only=True, slots=True)
class Calibration(Settings):
    """How a region learns, event by event, the median and sigma of alpha for pileup.

    Attributes:
        sample: The particles that stand for pileup.
        min_pt: Of the sample, in GeV.
        max_abs_eta: Of the sample.
        own_region_only: Take the sample from this region alone, as Delphes does.
        median_rule: ``paper`` leaves empty cones out, and ``cms`` counts them as alpha = 0.
        low_pileup_correction: CMS's lowering of the median and sigma.
        median_scale: A factor on the median.
        sigma_scale: A factor on sigma.
    """

    sample: Literal["pileup_tracks", "all_particles"] = "pileup_tracks"
    min_pt: float = 0.0
    max_abs_eta: float = math.inf
    own_region_only: bool = False
    median_rule: Literal["paper", "cms"] = "paper"
    low_pileup_correction: bool = False
    median_scale: float = 1.0
    sigma_scale: float = 1.0


@dataclass(kw_only=True, slots=True)
class FurtherMetric(Settings):
    """Another metric of a region, and whether its chi2 adds to the others' or its weight scales."""

    metric: Metric = field(default_factory=Metric)
    calibration: Calibration = field(default_factory=Calibration)
    combination: Literal["add_chi2", "multiply_weights"] = "add_chi2"


@dataclass(kw_only=True, slots=True)
class RapidityFactor(Settings):
    """One point of the paper's f(y): factors on the median and sigma, linear between points."""

    abs_rapidity: float = 0.0
    median: float = 1.0
    sigma: float = 1.0


@dataclass(kw_only=True, slots=True)
class Region(Settings):
    """A band in abs(eta) with its own metric, calibration and pT cut.

    An unknown particle is dropped if weight * pT < pt_cut + pt_cut_per_pileup * n_pileup, in GeV.
    """

    min_abs_eta: float = 0.0
    max_abs_eta: float = math.inf
    metric: Metric = field(default_factory=Metric)
    calibration: Calibration = field(default_factory=Calibration)
    pt_cut: float = 0.0
    pt_cut_per_pileup: float = 0.0
    rapidity_correction: list[RapidityFactor] = field(default_factory=list)
    pileup_power: float = 1.0
    further_metrics: list[FurtherMetric] = field(default_factory=list)


@dataclass(kw_only=True, slots=True)
class Protection(Settings):
    """CMS's floors under the weights of hard unknown particles. Momenta are in GeV.

    Attributes:
        photons: Give weight 1 to a photon above `photon_min_pt` and within `photon_max_abs_eta`.
        hard_neutrals: Raise a floor from 0 at `ramp_start_pt` to 1 at `ramp_end_pt`.
    """

    photons: bool = False
    photon_min_pt: float = 20.0
    photon_max_abs_eta: float = 2.5
    hard_neutrals: bool = False
    ramp_start_pt: float = 20.0
    ramp_end_pt: float = 200.0


@dataclass(kw_only=True, slots=True)
class Config(Settings):
    """A whole configuration. Start from one of `puppi.presets`, and edit it in place.

    Its values are checked when it is used, saved or described.

    Attributes:
        regions: In rising abs(eta), without overlap. Outside them all the weight is 0.
        region_edge: Which region gets a particle that is exactly between two.
        min_weight: Smaller weights become 0.
        output_tracks: False gives tracks weight 0, for clusters that already hold their energy.
        keep_or_drop: Give weight 1 to every particle that passes the cuts.
        invert: Return 1 - w, the pileup's share.
        bad_particles: Whether a NaN, an infinity, a negative pT or an origin out of range is an
            ``error``, or only gives that particle weight 0 (``drop``).
        simd: The vector instructions. Name a set only to test or to measure it.
        eta_as_rapidity: Delphes's rule for particles with mass, whose eta it reads as a rapidity.
    """

    regions: list[Region] = field(default_factory=list)
    region_edge: Literal["outer", "inner"] = "outer"
    min_weight: float = 0.1
    protection: Protection = field(default_factory=Protection)
    output_tracks: bool = True
    keep_or_drop: bool = False
    invert: bool = False
    bad_particles: Literal["error", "drop"] = "error"
    simd: Literal["automatic", "portable", "avx2", "neon", "avx512"] = "automatic"
    eta_as_rapidity: bool = False

    def description(self) -> str:
        """Return the settings in words. Raises `ConfigError` if they cannot be used."""
        return _core.describe(self)

    def to_toml(self) -> str:
        """Return the text of a configuration file."""
        return _core.config_to_toml(self)

    @classmethod
    def from_toml(cls, text: str) -> Self:
        """Read the text of a configuration file. A key that is left out keeps its default."""
        return cls._parse(io.BytesIO(text.encode(errors="replace")).read, "")

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a file that `load` and the ``puppi`` program's ``--config`` read."""
        write_whole(path, self.to_toml().encode())

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Read a file from `save`, the ``puppi`` program or the tuner."""
        with reading(path) as read:
            return cls._parse(read, os.fspath(path))

    @classmethod
    def _parse(cls, read: Callable[[int], bytes], path: str) -> Self:
        """Only TOML's syntax is Python's: the settings go through the program's own reader."""
        try:
            document = tomllib.loads(_core.config_text(read, os.fsencode(path)))
        except InputError as error:
            raise ConfigError(str(error)) from None
        except (ValueError, RecursionError) as error:
            raise ConfigError(f"{path}{': ' if path else ''}this is not TOML: {error}") from None
        return from_dict(cls, _core.config_from_document(document, os.fsencode(path)))
