"""The command that trains a model: ``python -m puppi.train -o my.model``."""

from __future__ import annotations

import argparse
import functools
import itertools
import math
import os
import sys
from collections.abc import Iterator
from pathlib import Path

from puppi import LearnedModel
from puppi._base.files import write_whole
from puppi._base.stopping import run_command
from puppi.train import LabelledEvent, read_labelled_events, simulate, train
from puppi.train._held_out import hold_out, verdict
from puppi.train._model_file import as_cpp_literal
from puppi.train._simulation import DEFAULT_EVENTS
from puppi.train._train import DEFAULT_EPOCHS, SIMULATED

_FOR_QUALITY = 0.4  # Further simulated events, over those for the weights.


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m puppi.train",
        description="Train a model for the learned weighter. The defaults make the built-in one.",
    )
    parser.add_argument(
        "tables",
        nargs="*",
        type=Path,
        metavar="FILE",
        help="your own events: Delphes files, or tables with a column leading_fraction; without"
        " any, events are simulated",
    )
    parser.add_argument(
        "--truth",
        type=Path,
        action="append",
        metavar="FILE",
        help="the generated hard collisions, once for each file of events; it improves the result",
    )
    parser.add_argument(
        "--fine-tune",
        action="store_true",
        help="start from the built-in model, for which a thousand events are enough; a fifth"
        " are held out, to score it before and after",
    )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        required=True,
        help="the model file; a name that ends in .inc gets it as a C++ string literal",
    )
    parser.add_argument("--seed", type=_positive, default=1, help="default: %(default)s")
    parser.add_argument(
        "--epochs", type=_positive, default=DEFAULT_EPOCHS, help="default: %(default)s"
    )
    parser.add_argument(
        "--events",
        type=_positive,
        help=f"how many to use; default: all of yours, or {DEFAULT_EVENTS} simulated ones",
    )
    parser.add_argument("--cache", type=Path, help="the folder for Pythia's events")
    return parser


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)


def _check_paths(tables: list[Path], output: Path) -> None:
    """Fail now rather than after the training."""
    for table in tables:
        if not table.exists():
            raise ValueError(f"{table}: no such file")
        if output.exists() and output.samefile(table):
            raise ValueError(f"{output}: the output is also an input")
    if output.is_dir() or not output.parent.is_dir() or not os.access(output.parent, os.W_OK):
        raise ValueError(f"{output}: cannot write a file there")


def _events(options: argparse.Namespace) -> Iterator[LabelledEvent]:
    if not options.tables:
        return simulate(options.events or DEFAULT_EVENTS, seed=options.seed, cache=options.cache)
    truths = options.truth or itertools.repeat(None)
    read = functools.partial(read_labelled_events, max_events=options.events)
    events = itertools.chain.from_iterable(map(read, options.tables, truths))
    return itertools.islice(events, options.events)


def _quality_events(options: argparse.Namespace) -> Iterator[LabelledEvent] | None:
    if options.tables:
        return None
    n_events = options.events or DEFAULT_EVENTS
    # The first of as many again, so that Pythia's cached collisions serve.
    events = simulate(n_events, seed=options.seed, cache=options.cache, enriched=False)
    return itertools.islice(events, math.ceil(_FOR_QUALITY * n_events))


def _run(options: argparse.Namespace) -> None:
    output: Path = options.output
    if options.truth and len(options.truth) != len(options.tables):
        raise ValueError("give --truth once for each file of events, or not at all")
    _check_paths(options.tables + (options.truth or []), output)
    start = LearnedModel() if options.fine_tune else None
    held: list[LabelledEvent] = []
    events = hold_out(_events(options), start, held) if start else _events(options)
    data = ", ".join(table.name for table in options.tables) or SIMULATED
    settings = {"seed": options.seed, "epochs": options.epochs, "start": start, "data": data}
    model = train(events, quality_events=_quality_events(options), **settings)
    if output.suffix == ".inc":
        write_whole(output, as_cpp_literal(model).encode())
    else:
        model.save(output)
    print(f"{output}: {model.description()}", file=sys.stderr)
    if start:
        print(verdict(start, model, held))


def main(arguments: list[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    options = _parser().parse_args(arguments)
    return run_command("puppi.train", lambda: _run(options))


if __name__ == "__main__":
    sys.exit(main())
