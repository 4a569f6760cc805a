"""The weights, and the reasons for them."""

import operator
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, TypeAlias

import numpy as np

from puppi import _core, presets
from puppi._arrays.arguments import Argument, gather
from puppi._arrays.events import Events
from puppi._arrays.flat import ArrayLike
from puppi._arrays.libraries import parameter
from puppi._arrays.meaning import with_meaning, without_leptons
from puppi._base.errors import ConfigError, input_error
from puppi._base.warnings import PuppiWarning, warn, warn_of_events
from puppi._call.evaluate import Results, evaluate
from puppi._call.extra_chi2 import Chi2Term, term_arguments, with_total
from puppi._methods.config import Config
from puppi._methods.learned import NAMES as LEARNED_NAMES
from puppi._methods.learned import LearnedConfig, LearnedModel, compiled_model

Preset: TypeAlias = str | Config | LearnedModel | LearnedConfig

# These never reach a user who could edit them, so one copy serves every call.
_preset_by_name = cache(presets.by_name)

_TRACKER_ETA = 2.5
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

    weights: Any
    alpha: Any
    chi2: Any
    ndf: Any
    raw_weight: Any
    region: Any
    reason: Any
    status: Any
    median: Any
    sigma: Any
    sample_size: Any


@dataclass(frozen=True)
class Weighing:
    """One call's method and options. It can be sent to a Dask worker."""

    config: Config | LearnedConfig
    threads: int
    term_columns: list[str]
    lacking: tuple[str, ...] = ()
    """Those of origin and n_pileup that the records' other columns must give."""
    explain: bool = False
    with_met_weights: bool = False
    with_evidence: bool = False
    """Whether `flat` also gives the `_core.Evidence` from which quality follows."""
    spectator_leptons: bool = False

    def asked_for_both(self, with_met_weights: bool) -> "Weighing":
        """For a user's own ``with_met_weights``."""
        if with_met_weights and is_cms_preset(self.config):
            text = (
                "with_met_weights gives a CMS preset's weights for jets twice, but CMS's missing"
                " energy has others, and can differ by tens of GeV. For that, call"
                " puppi.missing_energy(events, preset=...)."
            )
            warn(PuppiWarning(text))
        return replace(self, with_met_weights=bool(with_met_weights))

    @property
    def tells_quality(self) -> bool:
        return (
            isinstance(self.config, LearnedConfig) and compiled_model(self.config).tells_quality()
        )

    def flat(self, events: Events) -> dict[str, Any]:
        if self.lacking:
            reach = (
                _core.tracker_reach(self.config, _TRACKER_ETA)
                if isinstance(self.config, Config)
                else _TRACKER_ETA
            )
            events = with_meaning(events, self.lacking, reach)
        if self.spectator_leptons:
            events = replace(events, origin=without_leptons(events))
        if self.term_columns:
            events = with_total(events, self.term_columns)
        n_pileup = events.per_event["n_pileup"]
        no_count = np.isnan(n_pileup)
        if isinstance(self.config, LearnedConfig):
            model, n_pileup = compiled_model(self.config), np.where(no_count, 0.0, n_pileup)
            columns: dict[str, Any] = _core.learned_weights(events, n_pileup, model, self)
        elif no_count.any():
            problem = "is NaN, as for a file that states none: pass a number, or estimate_pileup's"
            raise input_error("n_pileup", problem, int(no_count.argmax()))
        else:
            columns = _core.puppi_weights(events, n_pileup, self)
        warn_of_events(columns.pop("warnings"))
        return columns

    def __call__(self, events: Events) -> Results:
        n_regions = len(self.config.regions) if isinstance(self.config, Config) else 0
        return {
            name: events.shape.per_event(column.reshape(len(events), n_regions))
            if name in _PER_REGION
            else events.shape.per_particle(column)
            for name, column in self.flat(events).items()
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


def is_cms_preset(config: Config | LearnedConfig) -> bool:
    """Whether it weighs as one of CMS's presets does."""
    own = (_preset_by_name(name) for name in presets.NAMES if name.startswith("cms_"))
    return isinstance(config, Config) and any(
        config == replace(c, simd=config.simd, bad_particles=config.bad_particles) for c in own
    )


def _check_tune(origin: ArrayLike, preset: Preset) -> None:
    """`puppi.read` marks origins that are those of the CMS tune whose weights a file stores."""
    tune = parameter(origin, "cms_tune")
    name = preset.removesuffix("_met") if isinstance(preset, str) else ""
    if tune and name.startswith("cms_run") and not name.startswith(tune):
        text = (
            f"the origins are those of {tune}, whose weights the file stores, but the preset is"
            f" {preset}. CMS never ran that mixture, and missing energy can be off by 100 GeV."
            f" To change the tune, read the file with origin_rules={name!r}; to keep it, pass"
            f" preset={tune!r}."
        )
        warn(PuppiWarning(text))


def prepare(
    required: tuple[ArrayLike, ...],
    n_pileup: ArrayLike,
    optional: Mapping[str, ArrayLike],
    preset: Preset,
    extra_chi2: Chi2Term | Sequence[Chi2Term] | None,
    threads: int,
) -> tuple[Weighing, list[Argument]]:
    """Check a call's arguments. `required` has pt, eta, phi and origin."""
    if operator.index(threads) < 1:
        raise ValueError(f"threads must be at least 1, but is {threads}")
    for name in optional.keys() - {"mass", "pdg_id", *_core.measurement_names}:
        known = ", ".join(_core.measurement_names)
        raise TypeError(f"unexpected keyword argument '{name}'; the measurements are {known}")
    config = _config_of(preset)
    is_learned = isinstance(config, LearnedConfig)
    columns = dict(zip(("pt", "eta", "phi", "origin"), required, strict=True))
    optional = dict.fromkeys(_core.measurement_names if is_learned else ()) | dict(optional)
    # The learned weights need no count, but the checks on an event use one that the records have.
    spare = {"n_pileup"} if is_learned and n_pileup is None else set()
    derived = ("origin",) if is_learned else ("origin", "n_pileup")
    arguments = gather(columns, optional, {"n_pileup": n_pileup}, spare, derived)
    given = {argument.name: argument.given for argument in arguments}
    lacking: tuple[str, ...] = () if "origin" in given else ("origin",)
    if given["n_pileup"] is None and "vertex" in given:
        lacking += ("n_pileup",)
        arguments = [a._replace(given=0) if a.name == "n_pileup" else a for a in arguments]
    elif not is_learned and given["n_pileup"] is None:
        raise TypeError("n_pileup is required; with no vertex count, see puppi.estimate_pileup")
    _check_tune(given.get("origin"), preset)
    terms = term_arguments(extra_chi2)
    weighing = Weighing(config, operator.index(threads), [term.name for term in terms], lacking)
    return weighing, arguments + terms


def weights(
    pt: ArrayLike,
    eta: ArrayLike = None,
    phi: ArrayLike = None,
    origin: ArrayLike = None,
    n_pileup: ArrayLike = None,
    mass: ArrayLike = None,
    pdg_id: ArrayLike = None,
    preset: Preset = "paper",
    *,
    extra_chi2: Chi2Term | Sequence[Chi2Term] | None = None,
    threads: int = 1,
    with_met_weights: bool = False,
    **measurements: ArrayLike,
) -> Any:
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
        origin: `Origin` codes: 0 unknown, 1 leading, 2 pileup, 3 spectator. Required, but records
            get theirs as a file's table does, from their vertex, dz, charge or PDG id.
        n_pileup: The pileup count as the preset defines it: one number, one per event, or one per
            row of a table. A preset needs it, or records with a vertex column to count.
        mass: In GeV; 0 if not given. Every preset but ``paper`` uses it.
        pdg_id: 0 if not given. CMS's presets and the learned weights use it to tell photons.
        preset: One of `presets.NAMES`, ``learned``, a `Config`, `LearnedModel` or `LearnedConfig`.
        extra_chi2: Evidence beside alpha: a `Chi2Term`, or a list of independent ones.
        threads: How many threads share the events. The weights do not depend on it.
        with_met_weights: Return a pair: the weights, and those for missing energy, which cost next
            to nothing more. The learned weights have their own; a preset's are the same. For
            CMS's missing energy, give `puppi.missing_energy` the preset instead.
        measurements: For the learned weights, any of ``dz`` and ``dz_error`` (in cm from the
            leading vertex) and ``dt`` and ``dt_error`` (in ns from its time, after the flight is
            taken off). NaN, None or a masked entry means not measured.

    Returns:
        Weights as float64, shaped like `pt`: a table gets one per row, in the order of its rows.
        They are Awkward arrays if `pt` is one, and else NumPy's.

    Warns:
        PuppiWarning: The input looks like a mistake. Each kind comes once, with a count of events.

    Raises:
        InputError: A ValueError that names the event, the particle and the field.
        ConfigError: A ValueError that names the setting.
    """
    required, optional = (pt, eta, phi, origin), {"mass": mass, "pdg_id": pdg_id, **measurements}
    weighing, arguments = prepare(required, n_pileup, optional, preset, extra_chi2, threads)
    found = evaluate(weighing.asked_for_both(with_met_weights), arguments)
    return (found["weights"], found["met_weights"]) if with_met_weights else found["weights"]


def explain(
    pt: ArrayLike,
    eta: ArrayLike = None,
    phi: ArrayLike = None,
    origin: ArrayLike = None,
    n_pileup: ArrayLike = None,
    mass: ArrayLike = None,
    pdg_id: ArrayLike = None,
    preset: Preset = "paper",
    *,
    extra_chi2: Chi2Term | Sequence[Chi2Term] | None = None,
    threads: int = 1,
    **measurements: ArrayLike,
) -> Explanation:
    """Like `weights`, with each particle's alpha and fate and each region's calibration.

    It is slower, as it also does the sums that no weight needs.
    """
    required, optional = (pt, eta, phi, origin), {"mass": mass, "pdg_id": pdg_id, **measurements}
    weighing, arguments = prepare(required, n_pileup, optional, preset, extra_chi2, threads)
    return Explanation(**evaluate(replace(weighing, explain=True), arguments))
