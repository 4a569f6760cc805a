"""The weights, and the reasons for them."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import TypeAlias

from . import _core, presets
from ._batch import Batch
from ._chi2_terms import Chi2Term, add_up_terms, term_columns
from ._config import Config
from ._errors import ConfigError
from ._evaluate import Compute, evaluate
from ._flat import Array
from ._learned import LearnedConfig, LearnedModel, compiled_model
from ._records import gather

Preset: TypeAlias = str | Config | LearnedModel | LearnedConfig

# These never reach a user who could edit them, so one copy serves every call.
_preset_by_name = cache(presets.by_name)

_PER_REGION = ("status", "median", "sigma", "sample_size")


@dataclass(frozen=True, eq=False)
class Explanation:
    """The weights and the reasons for them.

    The first seven attributes are shaped like ``pt``. The last four have, for each event, one entry
    per region of the configuration. A learned model has no regions and no alpha: it fills only
    `weights`, `raw_weight` and `reason`.

    Attributes:
        weights: As `puppi.weights` returns them.
        alpha: In the metric of the particle's region; minus infinity for an empty cone.
        chi2: The term of alpha, plus any extra one.
        ndf: Its degrees of freedom.
        raw_weight: What `chi2` alone gives, whatever the origin and before any cut.
        region: An index into `Config.regions`, or -1.
        reason: `Reason` codes.
        status: `CalibrationStatus` codes.
        median: Of alpha for pileup, after any low-pileup correction and scale factor.
        sigma: Its left-side RMS, likewise.
        sample_size: How many entries the median was taken from.
    """

    weights: Array
    alpha: Array
    chi2: Array
    ndf: Array
    raw_weight: Array
    region: Array
    reason: Array
    status: Array
    median: Array
    sigma: Array
    sample_size: Array


def _compute(
    config: Config | LearnedConfig, threads: int, explained: bool, batch: Batch
) -> dict[str, Array]:
    add_up_terms(batch)
    if isinstance(config, Config):
        columns = _core.puppi_weights(batch, config, threads, explained)
        n_regions = len(config.regions)
    else:
        columns = _core.learned_weights(batch, compiled_model(config), config, threads, explained)
        n_regions = 0
    return {
        name: batch.per_event(column.reshape(batch.n_events, n_regions))
        if name in _PER_REGION
        else batch.per_particle(column)
        for name, column in columns.items()
    }


def _config_of(preset: Preset) -> Config | LearnedConfig:
    if isinstance(preset, Config | LearnedConfig):
        return preset
    if isinstance(preset, LearnedModel):
        return LearnedConfig(model=preset)
    if not isinstance(preset, str):
        raise TypeError(f"preset must be a name, a Config or a LearnedModel, but is {preset!r}")
    if preset == "learned":
        return LearnedConfig()
    if preset not in presets.NAMES:
        raise ConfigError(
            f"preset '{preset}' is not one of: {', '.join(presets.NAMES)}, learned."
            " To use a file, pass puppi.Config.load(path) or puppi.LearnedModel.load(path)",
            "preset",
        )
    return _preset_by_name(preset)


def _weighter(preset: Preset, threads: int, explained: bool) -> Compute:
    if operator.index(threads) < 1:
        raise ValueError(f"threads must be at least 1, but is {threads}")
    return partial(_compute, _config_of(preset), operator.index(threads), explained)


def _run(
    weighter: Compute,
    required: tuple[Array, ...],
    n_pileup: Array,
    mass: Array,
    pdg_id: Array,
    extra_chi2: Chi2Term | Sequence[Chi2Term] | None,
) -> dict[str, Array]:
    if n_pileup is None:
        raise TypeError("n_pileup is required; with no vertex count, see puppi.estimate_pileup")
    particles = gather(
        dict(zip(("pt", "eta", "phi", "origin"), required, strict=True)),
        {"mass": mass, "pdg_id": pdg_id},
    )
    return evaluate(weighter, particles | term_columns(extra_chi2), {"n_pileup": n_pileup})


def weights(
    pt: Array,
    eta: Array = None,
    phi: Array = None,
    origin: Array = None,
    n_pileup: Array = None,
    mass: Array = None,
    pdg_id: Array = None,
    preset: Preset = "paper",
    *,
    extra_chi2: Chi2Term | Sequence[Chi2Term] | None = None,
    threads: int = 1,
) -> Array:
    """Return each particle's weight, from 0 (pileup) to 1 (leading vertex).

    One event is a set of flat NumPy arrays or lists. Many events are jagged Awkward arrays, lists
    of arrays, or arrays with one row per event. With dask-awkward arrays the result is lazy.
    A masked particle takes no part and gets a masked weight, and likewise a masked event.

    Args:
        pt: In GeV. Or the particles as records: an Awkward, structured or ``vector`` array, a dict
            or a data frame, with pt, eta, phi or px, py, pz, and optionally mass or energy. Fields
            named origin and pdg_id (or pdgId) are used unless those arguments are given.
        eta: Pseudorapidity.
        phi: In radians, in any range.
        origin: Required. `Origin` codes: 0 unknown, 1 leading, 2 pileup, 3 spectator.
        n_pileup: Required. The pileup count as the preset defines it: one number, or one per event.
        mass: In GeV; 0 if not given. CMS's presets and the learned weights use it.
        pdg_id: 0 if not given. CMS's presets use it to protect photons.
        preset: One of `presets.NAMES`, ``learned``, a `Config`, `LearnedModel` or `LearnedConfig`.
        extra_chi2: Evidence beside alpha: a `Chi2Term`, or a list of independent ones.
        threads: How many threads share the events. The weights do not depend on it.

    Returns:
        Weights as float64, in the shape and the kind of array that `pt` has.

    Raises:
        InputError: A ValueError that names the event, the particle and the field.
        ConfigError: A ValueError that names the setting.
    """
    weighter = _weighter(preset, threads, explained=False)
    return _run(weighter, (pt, eta, phi, origin), n_pileup, mass, pdg_id, extra_chi2)["weights"]


def explain(
    pt: Array,
    eta: Array = None,
    phi: Array = None,
    origin: Array = None,
    n_pileup: Array = None,
    mass: Array = None,
    pdg_id: Array = None,
    preset: Preset = "paper",
    *,
    extra_chi2: Chi2Term | Sequence[Chi2Term] | None = None,
    threads: int = 1,
) -> Explanation:
    """Like `weights`, with each particle's alpha and fate and each region's calibration.

    It is slower, as it also does the sums that no weight needs.
    """
    weighter = _weighter(preset, threads, explained=True)
    return Explanation(**_run(weighter, (pt, eta, phi, origin), n_pileup, mass, pdg_id, extra_chi2))
