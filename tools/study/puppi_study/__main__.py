"""The command line: tools/study/run {paper,tune,compare}."""

from __future__ import annotations

import argparse
import math
import os
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from puppi import presets, pythia

from . import compare, events
from .bench import Bench
from .engine import Engine
from .methods import Methods
from .setting import Detector, StudyError
from .tune_report import tune_report
from .tuner import PILEUP_RANGE, tune

_QUICK_SCALE = 0.02


def _positive(kind: Callable[[str], float]) -> Callable[[str], float]:
    def positive_number(text: str) -> float:
        if not 0 < (value := kind(text)) < math.inf:
            raise argparse.ArgumentTypeError(f"{text} is not above zero")
        return value

    return positive_number


def _existing_file(text: str) -> Path:
    if not Path(text).is_file():
        raise argparse.ArgumentTypeError(f"there is no file {text}")
    return Path(text).resolve()


def _preset_or_file(text: str) -> str | Path:
    if text in presets.NAMES:
        return text
    if not Path(text).is_file():
        raise argparse.ArgumentTypeError(f"{text} is not a file, nor {', '.join(presets.NAMES)}")
    return Path(text).resolve()


def _field_and_value(text: str) -> tuple[str, float]:
    field, _, value = text.partition("=")
    try:
        if math.isfinite(float(value)):
            return field.strip(), float(value)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text} is not FIELD=NUMBER")


def _common_options() -> argparse.ArgumentParser:
    common = argparse.ArgumentParser(add_help=False)
    count, number = _positive(int), _positive(float)

    add = common.add_argument_group("events (from Pythia unless files are given)").add_argument
    add("--hard", nargs="+", type=_existing_file, metavar="FILE", help="your hard collisions")
    add("--pileup", type=_existing_file, metavar="FILE", help="your pileup collisions")
    add("--max-events", type=count, default=6000, help="read from each hard file (6000)")
    add("--scale", type=number, default=1.0, help="factor on the number of Pythia events (1)")
    add("--quick", action="store_const", dest="scale", const=_QUICK_SCALE, help="a short trial")
    add("--seed", type=count, default=1, help="of the overlay and the detector (1)")

    add = common.add_argument_group("detector and jets").add_argument
    add("--detector", metavar="NAME", help="paper, particles or imperfect")
    add(
        "--set",
        action="append",
        default=[],
        type=_field_and_value,
        metavar="FIELD=NUMBER",
        help="change the detector, as in --set cell_size=0.05",
    )
    add("--radius", type=number, default=0.7, help="of the anti-kt jets (0.7)")
    for band, (low, high) in (("central", Bench.central_pt), ("forward", Bench.forward_pt)):
        add(
            f"--{band}-pt",
            nargs=2,
            type=number,
            default=(low, high),
            metavar=("MIN", "MAX"),
            help=f"the {band} jets to tune on, in GeV ({low} {high})",
        )

    add = common.add_argument_group("running").add_argument
    add("--jobs", type=count, default=min(os.cpu_count() or 1, 8), help="processes to use")
    add("--cache", type=Path, default=pythia.default_cache(), help="for events and results")
    add("--keep-rivals", action="store_true", help="reuse other builds' results, but for learned")
    engine = os.environ.get("PUPPI_STUDY_ENGINE")
    add(
        "--engine", type=_existing_file, default=engine, required=not engine, help=argparse.SUPPRESS
    )
    return common


def _parse(words: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="tools/study/run")
    commands = parser.add_subparsers(dest="command", required=True)
    paper, tuner, learned = (
        commands.add_parser(name, parents=[_common_options()], help=text, description=text)
        for name, text in (
            ("paper", "Remake the paper's figures and numbers, for every method."),
            ("tune", "Fit each region's pT cut to a detector, and write a configuration file."),
            ("compare", "Set the learned weights against the best of their rivals."),
        )
    )
    for command in (paper, learned):
        command.add_argument("-o", "--output", type=Path, default="study-results", metavar="FOLDER")
        command.add_argument("--model", type=_existing_file, help="for the learned weights")
    learned.add_argument("--share", type=_positive(float), default=1.0, help="of the usual events")
    tuner.add_argument("-o", "--output", type=Path, default="tuned.toml", metavar="FILE")
    tuner.add_argument("--start", type=_preset_or_file, default="paper", metavar="PRESET_OR_FILE")
    tuner.add_argument(
        "--pileup-range", nargs=2, type=_positive(int), default=PILEUP_RANGE, metavar=("MIN", "MAX")
    )

    options = parser.parse_args(words)
    if (options.hard is None) != (options.pileup is None):
        parser.error("--hard and --pileup go together")
    for name in ("central_pt", "forward_pt", "pileup_range"):
        low, high = getattr(options, name, (0, 1))
        if low >= high:
            parser.error(f"--{name.replace('_', '-')} needs MIN below MAX")
    if min(options.central_pt[0], options.forward_pt[0]) < 20:
        parser.error("the study keeps no jets below 20 GeV")
    return options


def _check_output(options: argparse.Namespace) -> None:
    """Before the work, so that none is lost."""
    output = options.output
    folder = output.parent if options.command == "tune" else output
    folder.mkdir(parents=True, exist_ok=True)
    if not os.access(folder, os.W_OK):
        raise StudyError(f"cannot write in {folder}")
    if options.command == "tune":
        if output.is_dir():
            raise StudyError(f"{output} is a folder")
        if output.resolve() in [*(options.hard or []), options.pileup]:
            raise StudyError(f"{output} is one of the event files")


def _run(options: argparse.Namespace, engine: Engine) -> str:
    detector = Detector(options.detector or "paper", tuple(options.set))
    engine.reach(detector)  # A bad detector is refused before any event is generated.
    if options.hard:
        chosen = events.from_files(options.hard, options.pileup, options.max_events)
    else:
        names = {"tune": ["dijets"], "paper": ["dijets", "Z+jet"], "compare": [*events.PROCESSES]}
        chosen = events.from_pythia(
            names[options.command], options.scale, options.cache, options.jobs
        )
    central, forward = tuple(options.central_pt), tuple(options.forward_pt)
    bench = Bench(engine, chosen, detector, options.radius, central, forward, options.seed)

    if options.command == "tune":
        tuned = tune(bench, options.start, options.pileup_range)
        engine.write_config(options.output, tuned.file, detector)
        return tune_report(bench, tuned, options.pileup_range) + f"\nWrote {options.output}."

    def methods_for(name: str) -> Methods:
        return Methods(replace(bench, detector=replace(detector, name=name)), options.model)

    # A user's own detector stands alone. The paper's gets the other named ones beside it.
    own = options.detector is not None or bool(options.set)
    if options.command == "paper":
        from .paper import remake  # Only this command needs Matplotlib, which is slow to load.

        beside = None if own else methods_for("imperfect")
        report = remake(methods_for(detector.name), beside, options.output)
        (options.output / "paper.md").write_text(report, encoding="utf-8")
        return report

    def runs(*names: str) -> list[compare.Run]:
        return [r for name in names for r in compare.measure_runs(methods_for(name), options.share)]

    ideal, imperfect = (
        (runs(detector.name), []) if own else (runs("paper", "particles"), runs("imperfect"))
    )
    report = compare.summary(ideal, imperfect)
    details = compare.details([*ideal, *imperfect])
    (options.output / "compare.md").write_text(f"{report}\n{details}", encoding="utf-8")
    return report


def main(words: Sequence[str] | None = None) -> int:
    options = _parse(words)
    try:
        _check_output(options)
        results = options.cache / "results"
        with Engine(options.engine, results, options.jobs, options.keep_rivals) as engine:
            print(_run(options, engine))
    except (StudyError, OSError, ImportError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("Stopped. What was finished is in the cache.", file=sys.stderr)
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
