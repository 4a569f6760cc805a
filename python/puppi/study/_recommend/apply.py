"""The lines that apply a method in Python, C++ and Delphes."""

import json
import re

from puppi.study._draw.page import Code
from puppi.study._measure.methods import Learned, Puppi


def applying(method: Puppi) -> list[Code]:
    def quoted(text: str) -> str:
        return json.dumps(text, ensure_ascii=False)

    if isinstance(method, Learned) and (name := method.pinned()):
        python, header, card = quoted(name), "learned", f"Preset {name}"
        cpp = f"puppi::LearnedWeighter::by_name({quoted(name)})"
    elif isinstance(method, Learned):
        path = quoted(method.source)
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
method = dict(n_pileup={factor}events.n_pileup, preset={python})
inputs = puppi.weighted_particles(events.particles, **method)  # For fastjet.ClusterSequence.
missing = puppi.missing_energy(events.particles, **method)"""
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
