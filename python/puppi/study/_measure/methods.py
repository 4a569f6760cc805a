"""What a method of weighting particles is, and this library's own."""

import hashlib
import re
import warnings
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple, Self

import awkward as ak
import numpy as np

from puppi import presets
from puppi._base.enums import Origin
from puppi._base.warnings import PuppiWarning
from puppi._call.weights import Preset, weights
from puppi._methods.config import Config, Region
from puppi._methods.learned import NAMES, LearnedConfig, LearnedModel
from puppi._physics.jets import Column, Inputs
from puppi._truth import Batch


def bad_settings_allowed() -> "warnings.catch_warnings[None]":
    """The study tries them on purpose. It warns of the events themselves once, as it reads them."""
    return warnings.catch_warnings(action="ignore", category=PuppiWarning)


class Label(NamedTuple):
    """It is derived from a method to be shown, and is never parsed."""

    family: str
    setting: str = ""

    def __str__(self) -> str:
        return ", ".join(filter(None, self))


class Method:
    """A value that holds its settings, and gives events one flat column of weights."""

    @property
    def label(self) -> Label:
        raise NotImplementedError

    def __call__(self, events: Batch) -> Column:
        raise NotImplementedError

    def inputs(self, events: Batch, massless: bool) -> list[Inputs]:
        """The weighted particles: those for jets, and those for event sums."""
        return 2 * [Inputs.weighted(events.table, self(events), massless)]


@dataclass(frozen=True)
class Truth(Method):
    label = Label("no pileup")

    def inputs(self, events: Batch, massless: bool) -> list[Inputs]:
        true = events.true_table
        return 2 * [Inputs.weighted(true, np.ones(len(true["pt"])), massless)]


@dataclass(frozen=True)
class ChargedHadronSubtraction(Method):
    label = Label("CHS")

    def __call__(self, events: Batch) -> Column:
        return np.where(events.table["origin"] == Origin.pileup, 0.0, 1.0)


TRUTH, CHS = Truth(), ChargedHadronSubtraction()


@dataclass(frozen=True)
class Puppi(Method):
    """A preset, with a factor on the pileup count. A configuration goes by its `source`."""

    preset: Preset
    pileup_factor: float = 1
    source: str = ""

    @property
    def label(self) -> Label:
        if isinstance(self.preset, str):
            return Label(self.preset, f"n × {self.pileup_factor:g}")
        return Label(self.source)

    def short_name(self) -> str:
        """It names the method's jet energy correction."""
        name = self.preset if isinstance(self.preset, str) else "tuned"
        return name if self.pileup_factor == 1 else f"{name}_x{self.pileup_factor:g}"

    def identity(self) -> str:
        count = f"with {self.pileup_factor:g} times the pileup count"
        if not isinstance(self.preset, Config):
            return f"the preset {self.preset}, {count}"
        digest = hashlib.sha256(self.preset.to_toml().encode()).hexdigest()
        return f"the configuration with SHA-256 {digest}, {count}"

    def __call__(self, events: Batch) -> Column:
        n_pileup = self.pileup_factor * events.n_pileup
        with bad_settings_allowed():
            found = weights(events.particles, n_pileup=n_pileup, preset=self.preset)
        return np.asarray(ak.flatten(found))


@dataclass(frozen=True)
class Learned(Puppi):
    """A model whose second set of weights serves missing energy."""

    preset: LearnedConfig
    label = Label("learned")

    @classmethod
    def by_name_or_file(cls, model: str) -> Self:
        if model in NAMES:
            return cls(LearnedConfig.by_name(model), source=model)
        return cls(LearnedConfig(model=LearnedModel.load(model)), source=model)

    def pinned(self) -> str | None:
        """The numbered name of a built-in model, which keeps its weights in later releases."""
        numbered, model = (n for n in NAMES if re.fullmatch(r"learned_v\d+", n)), self.preset.model
        return next((name for name in numbered if LearnedConfig.by_name(name).model == model), None)

    def short_name(self) -> str:
        return self.pinned() or Path(self.source).name

    def identity(self) -> str:
        model = self.preset.model
        return f"{self.short_name()}, checksum {model.checksum()}: {model.description()}"

    def inputs(self, events: Batch, massless: bool) -> list[Inputs]:
        with bad_settings_allowed():
            both = weights(events.particles, preset=self.preset, with_met_weights=True)
        return [Inputs.weighted(events.table, np.asarray(ak.flatten(w)), massless) for w in both]


def starting_config(preset_or_file: str, tracker_edge: float) -> Config:
    """The paper's two regions meet where its tracker ends, so they move with the tracker."""
    if preset_or_file != "paper":
        load = presets.by_name if preset_or_file in presets.NAMES else Config.load
        return load(preset_or_file)
    config = presets.paper()
    config.regions[0].max_abs_eta = config.regions[1].min_abs_eta = tracker_edge
    if tracker_edge > 0:
        return config
    return presets.without_vertices(replace(config, regions=config.regions[1:]))


def formula(region: Region) -> str:
    if region.pt_cut == region.pt_cut_per_pileup == 0:
        return "none: the jets come out low even so"
    power = "" if region.pileup_power == 1 else f"^{region.pileup_power:g}"
    return f"{region.pt_cut:g} + {region.pt_cut_per_pileup:g} n{power}"
