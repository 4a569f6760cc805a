"""The options of ``puppi-study``."""

import argparse
import math
import os
from collections.abc import Callable, Sequence
from pathlib import Path

from puppi import presets, pythia
from puppi._methods import learned as _learned

_COMMANDS = {
    "recommend": "Find the best method for your own simulated events, and tune PUPPI on them.",
    "check": "Check the weights on real data, which has no truth, and set it beside simulation.",
    "tune": "Fit each region's pT cut to the toy detector, and write a configuration file.",
    "paper": "Remake the paper's figures and numbers, for every method.",
    "compare": "Set the learned weights against the best of their rivals.",
}


def _positive(kind: Callable[[str], float]) -> Callable[[str], float]:
    def positive_number(text: str) -> float:
        if not 0 < (value := kind(text)) < math.inf:
            raise argparse.ArgumentTypeError(f"{text} is not above zero")
        return value

    return positive_number


_count, _number = _positive(int), _positive(float)


def _file(text: str) -> Path:
    if not Path(text).is_file():
        raise argparse.ArgumentTypeError(f"there is no file {text}")
    return Path(text).resolve()


def _file_or_one_of(names: Sequence[str]) -> Callable[[str], str]:
    def name_or_file(text: str) -> str:
        if text not in names and not Path(text).is_file():
            raise argparse.ArgumentTypeError(f"{text} is not a file, nor {', '.join(names)}")
        return text

    return name_or_file


def _field_and_value(text: str) -> tuple[str, float]:
    field, _, value = text.partition("=")
    try:
        return field.strip(), float(value)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text} is not FIELD=NUMBER") from None


def _add_simulation(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("events (from Pythia unless files are given)").add_argument
    add("--hard", nargs="+", type=_file, metavar="FILE", help="your hard collisions")
    add("--pileup", type=_file, metavar="FILE", help="your pileup collisions")
    add("--max-events", type=_count, default=6000, help="read from each hard file (6000)")
    add("--scale", type=_number, default=1.0, help="factor on the number of Pythia events (1)")
    add("--quick", action="store_const", dest="scale", const=0.02, help="a short trial")
    add("--seed", type=_count, default=1, help="of the overlay and the detector (1)")
    add("--cache", type=Path, default=pythia.default_cache(), help="for events and results")
    add("--keep-rivals", action="store_true", help="reuse other builds' results, but for learned")
    add("--engine", help=argparse.SUPPRESS)  # Accepted for old scripts, and not used.

    add = command.add_argument_group("detector and jets").add_argument
    add("--detector", metavar="NAME", help="as puppi.sim.Detector.by_name takes it (paper)")
    text = "change the detector, as in --set cell_size=0.05"
    add("--set", action="append", type=_field_and_value, metavar="FIELD=NUMBER", help=text)
    add("--radius", type=_number, default=0.7, help="of the anti-kt jets (0.7)")


def _add_options(name: str, command: argparse.ArgumentParser) -> None:
    add = command.add_argument

    def add_range(flag: str, kind: Callable[[str], float], low: int, high: int, text: str) -> None:
        text += f" ({low} {high})"
        add(flag, nargs=2, type=kind, default=(low, high), metavar=("MIN", "MAX"), help=text)

    if name == "recommend":
        text = "Delphes or PFNano files with generated particles, or tables with leading_fraction"
        add("events", nargs="+", type=_file, metavar="FILE", help=text)
        text = "the generated hard events in the same order, if they are in other files"
        add("--truth", nargs="+", type=_file, metavar="FILE", help=text)
        add("--max-events", type=_count, default=1000, help="to read in all (1000)")
        text = "how far from 1 the tuned central jets' response may be; forward, 1.5 times (0.1)"
        add("--max-offset", type=_number, default=0.1, help=text)
        add("--max-fakes", type=_number, default=0.25, help="tuned fake jets per event (0.25)")
    elif name == "check":
        add("events", nargs=1, type=_file, metavar="FILE", help="the events to check")
        add("simulation", nargs="?", type=_file, metavar="SECOND", help="their simulation")
        add("--max-events", type=_count, default=2000, help="to read from each file (2000)")
        text = "the preset or configuration file to check beside the learned weights (cms_run3)"
        add("--preset", type=_file_or_one_of(presets.NAMES), default="cms_run3", help=text)
    else:
        _add_simulation(command)
    if name == "tune":
        add("-o", "--output", type=Path, default="tuned.toml", metavar="FILE")
        add_range("--pileup-range", _count, 20, 200, "the pileup to tune on")
    else:
        add("-o", "--output", type=Path, default="study-results", metavar="FOLDER")
        text = "for the learned weights: a model's name or file (learned)"
        add("--model", type=_file_or_one_of(_learned.NAMES), default="learned", help=text)
    if name in ("tune", "recommend"):
        text = "the preset or configuration file from which the tuning starts"
        add("--start", type=_file_or_one_of(presets.NAMES), help=text)
    if name == "compare":
        add("--share", type=_number, default=1.0, help="of the usual events (1)")
    if name == "check":
        return

    # Softer forward jets are often lost altogether. Centring those that are left takes cuts so low
    # that most forward jets are then fakes. A user's few events must all count, though.
    central, forward = (30, 30) if name == "recommend" else (100, 50)
    add_range("--central-pt", _number, central, 200, "the central jets to tune on, in GeV")
    add_range("--forward-pt", _number, forward, 200, "the forward jets to tune on, in GeV")
    add("--jobs", type=_count, default=min(os.cpu_count() or 1, 8), help="processes to use")


def parse(words: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="puppi-study")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, text in _COMMANDS.items():
        _add_options(name, commands.add_parser(name, help=text, description=text))

    options = parser.parse_args(words)
    if "hard" in options and (options.hard is None) != (options.pileup is None):
        parser.error("--hard and --pileup go together")
    for name in ("central_pt", "forward_pt", "pileup_range"):
        low, high = getattr(options, name, (0, 1))
        if low >= high:
            parser.error(f"--{name.replace('_', '-')} needs MIN below MAX")
        if name.endswith("_pt") and name in options and low < 20:
            parser.error("the study keeps no jets below 20 GeV")
    return options
