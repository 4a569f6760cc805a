"""The weights, and the reasons for them."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import TypeAlias

import numpy as np

from puppi import _core, presets
from puppi._arrays.flat import Array
from puppi._arrays.records import gather
from puppi._base.errors import ConfigError, input_error
from puppi._base.warnings import count_warnings
from puppi._call.batch import Batch
from puppi._call.evaluate import evaluate
from puppi._methods.config import Config
from puppi._methods.learned import NAMES as LEARNED_NAMES
from puppi._methods.learned import LearnedConfig, LearnedModel, compiled_model
from puppi._physics.chi2_terms import Chi2Term, add_up_terms, term_columns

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
    no_count = np.isnan(batch.columns["n_pileup"])
    if isinstance(config, Config):
        if no_count.any():
            problem = "is NaN, as for a file that states none: pass a number, or estimate_pileup's"
            raise input_error("n_pileup", problem, int(no_count.argmax()))
        columns = _core.puppi_weights(batch, config, threads, explained)
        n_regions = len(config.regions)
    else:
        batch.columns["n_pileup"][no_count] = 0
        columns = _core.learned_weights(batch, compiled_model(config), config, threads, explained)
        n_regions = 0
    batch.warnings += count_warnings(columns.pop("warnings"))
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
    if preset in LEARNED_NAMES:
        return LearnedConfig.by_name(preset)
    if preset not in presets.NAMES:
        raise ConfigError(
            f"preset '{preset}' is not one of: {', '.join(presets.NAMES + LEARNED_NAMES)}."
            " To use a file, pass puppi.Config.load(path) or puppi.LearnedModel.load(path)",
            "preset",
        )
    return _preset_by_name(preset)


def _run(
    required: tuple[Array, ...],
    n_pileup: Array,
    mass: Array,
    pdg_id: Array,
    preset: Preset,
    extra_chi2: Chi2Term | Sequence[Chi2Term] | None,
    threads: int,
    *,
    explained: bool,
) -> dict[str, Array]:
    if operator.index(threads) < 1:
        raise ValueError(f"threads must be at least 1, but is {threads}")
    config = _config_of(preset)
    if n_pileup is None and isinstance(config, LearnedConfig):
        n_pileup = 0
    particles = gather(
        dict(zip(("pt", "eta", "phi", "origin"), required, strict=True)),
        {"mass": mass, "pdg_id": pdg_id, "n_pileup": n_pileup},
    )
    if "n_pileup" not in particles:
        raise TypeError("n_pileup is required; with no vertex count, see puppi.estimate_pileup")
    events = {"n_pileup": particles.pop("n_pileup")}
    compute = partial(_compute, config, operator.index(threads), explained)
    return evaluate(compute, particles | term_columns(extra_chi2), events)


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
    of arrays, arrays with one row per event, or a table whose columns run, lumi and event, or whose
    index, tell them apart. With dask-awkward arrays the result is lazy.
    A masked particle takes no part and gets a masked weight, and likewise a masked event.

    Args:
        pt: In GeV. Or the particles as records: an Awkward, structured or ``vector`` array, a dict,
            or a table of pandas, Polars, Arrow or h5py, with pt, eta, phi or px, py, pz, in any of
            the program's spellings. Their other fields stand in for the arguments not given.
        eta: Pseudorapidity.
        phi: In radians, in any range.
        origin: Required. `Origin` codes: 0 unknown, 1 leading, 2 pileup, 3 spectator.
        n_pileup: The pileup count as the preset defines it: one number, one per event, or one per
            row of a table. Required, except by the learned weights.
        mass: In GeV; 0 if not given. Every preset but ``paper`` uses it.
        pdg_id: 0 if not given. CMS's presets and the learned weights use it to tell photons.
        preset: One of `presets.NAMES`, ``learned``, a `Config`, `LearnedModel` or `LearnedConfig`.
        extra_chi2: Evidence beside alpha: a `Chi2Term`, or a list of independent ones.
        threads: How many threads share the events. The weights do not depend on it.

    Returns:
        Weights as float64, shaped like `pt`: a table gets one per row, in the order of its rows.
        They are Awkward arrays if `pt` is one, and else NumPy's.

    Warns:
        PuppiWarning: The input looks like a mistake. Each kind comes once, with a count of events.

    Raises:
        InputError: A ValueError that names the event, the particle and the field.
        ConfigError: A ValueError that names the setting.
    """
    arguments = (pt, eta, phi, origin), n_pileup, mass, pdg_id, preset, extra_chi2, threads
    return _run(*arguments, explained=False)["weights"]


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
    arguments = (pt, eta, phi, origin), n_pileup, mass, pdg_id, preset, extra_chi2, threads
    return Explanation(**_run(*arguments, explained=True))
