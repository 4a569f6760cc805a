"""What identifies a method, and the lines that apply it in Python, C++ and Delphes."""

import hashlib
import json
import re
from dataclasses import dataclass
from pathlib import Path

from puppi import _core
from puppi._methods.config import Config
from puppi._methods.learned import LearnedConfig
from puppi.study._methods import Learned, Puppi


@dataclass(frozen=True)
class Code:
    title: str
    text: str


def _pinned(method: Learned) -> str | None:
    """The numbered name of a built-in model, which keeps its weights in later releases."""
    numbered = (name for name in _core.learned_names if re.fullmatch(r"learned_v\d+", name))
    model = method.preset.model
    return next((name for name in numbered if LearnedConfig.by_name(name).model == model), None)


def short_name(method: Puppi) -> str:
    """It names the method's jet energy correction."""
    if isinstance(method, Learned):
        return _pinned(method) or Path(method.name).name
    name = method.preset if isinstance(method.preset, str) else "tuned"
    return name if method.pileup_factor == 1 else f"{name}_x{method.pileup_factor:g}"


def identity(method: Puppi) -> str:
    if isinstance(method, Learned):
        model = method.preset.model
        return f"{short_name(method)}, checksum {model.checksum()}: {model.description()}"
    count = f"with {method.pileup_factor:g} times the pileup count"
    if not isinstance(method.preset, Config):
        return f"the preset {method.preset}, {count}"
    digest = hashlib.sha256(method.preset.to_toml().encode()).hexdigest()
    return f"the configuration with SHA-256 {digest}, {count}"


def applying(method: Puppi) -> list[Code]:
    def quoted(text: str) -> str:
        return json.dumps(text, ensure_ascii=False)

    if isinstance(method, Learned) and (name := _pinned(method)):
        python, header, card = quoted(name), "learned", f"Preset {name}"
        cpp = f"puppi::LearnedWeighter::by_name({quoted(name)})"
    elif isinstance(method, Learned):
        path = quoted(method.name)
        python, header = f"puppi.LearnedModel.load({path})", "learned"
        cpp = f"puppi::LearnedWeighter(puppi::LearnedModel::load({path}))"
        card = "Model " + re.sub(r"([$[])", r"\\\1", path)  # Tcl substitutes within quotes.
    elif isinstance(method.preset, str):
        python, header, card = quoted(method.preset), "puppi", f"Preset {method.preset}"
        cpp = f"puppi::PuppiWeighter(puppi::presets::{method.preset}())"
    else:
        python, header, card = 'puppi.Config.load("tuned.toml")', "toml", "Config tuned.toml"
        cpp = 'puppi::PuppiWeighter(puppi::read_config("tuned.toml"))'
    if not isinstance(method, Learned):
        card += f"\nset Puppi::PileUpFactor {method.pileup_factor:g}"
    factor = "" if method.pileup_factor == 1 else f"{method.pileup_factor:g} * "

    python_lines = f"""events = puppi.read(path)
w, w_met = puppi.weights(
    events.particles, n_pileup={factor}events.n_pileup, preset={python}, with_met_weights=True
)
inputs = puppi.weighted_particles(events.particles, w)  # For fastjet.ClusterSequence.
missing = puppi.missing_energy(events.particles, weights=w_met)"""
    cpp_lines = f"""#include <puppi/{header}.hpp>

const auto weighter = {cpp};
puppi::CallOptions options;  // Set options.measurements if your tracks have a dz or a time.
options.with_met_weights = true;
const puppi::Result result = weighter(particles, {factor}n_pileup, options);"""
    return [
        Code("Python", python_lines),
        Code("C++", cpp_lines),
        Code("Delphes, at the end of the card", f"source puppi.tcl\nset Puppi::{card}"),
    ]
