"""The command ``puppi-study``, which is also ``python -m puppi.study``."""

import os
import re
import sys
import tempfile
import warnings
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import fields, replace
from itertools import chain
from pathlib import Path

from tqdm import tqdm

from puppi import presets
from puppi._base.files import Files, write_together
from puppi._base.stopping import run_command
from puppi._base.warnings import PuppiWarning
from puppi._methods.config import Config
from puppi._methods.learned import LearnedModel
from puppi._truth import StudyError, read_events
from puppi._truth.events import CHUNK
from puppi.sim import Detector
from puppi.study._check.report import check
from puppi.study._measure.methods import Learned, Puppi
from puppi.study._measure.runner import Runner
from puppi.study._measure.score import CENTRAL, FORWARD
from puppi.study._options import parse
from puppi.study._paper import simulation
from puppi.study._paper.bench import Bench
from puppi.study._paper.compare import compare
from puppi.study._paper.cuts import Target
from puppi.study._paper.remake import remake
from puppi.study._recommend.comparison import TUNED, announce, recommend
from puppi.study._recommend.halves import Stored, store_halves
from puppi.study._recommend.report import report_files
from puppi.study._recommend.search import Bounds

_FEWEST_HELD_OUT = 20

# The processes of each command, and the detectors that it sets beside the paper's.
_PLANS = {
    "tune": (["dijets"], []),
    "paper": (["dijets", "Z+jet"], ["imperfect"]),
    "compare": (list(simulation.PROCESSES), ["particles", "imperfect"]),
}


def _check_output(options: Namespace) -> None:
    """Before the work, so that none is lost."""
    output = options.output
    folder = output.parent if options.command == "tune" else output
    folder.mkdir(parents=True, exist_ok=True)
    if not os.access(folder, os.W_OK):
        raise StudyError(f"cannot write in {folder}")
    if options.command == "tune" and output.is_dir():
        raise StudyError(f"{output} is a folder")
    config = output if options.command == "tune" else output / TUNED
    given = [vars(options).get(name) for name in ("start", "model", "pileup")]
    for path in chain(given, *(vars(options).get(name) or () for name in ("hard", "events"))):
        if path and Path(path).exists() and config.exists() and config.samefile(path):
            raise StudyError(f"{path} is an input, and would be overwritten: give another -o")


def _detector(name: str, changes: dict[str, float], seed: int) -> Detector:
    detector = replace(Detector.by_name(name), seed=seed)
    known = [f.name for f in fields(detector) if isinstance(getattr(detector, f.name), float)]
    for field, value in changes.items():
        if field not in known:
            raise StudyError(f"the detector has no setting '{field}'; it has: {' '.join(known)}")
        setattr(detector, field, value)
    detector({"pt": [], "eta": [], "phi": [], "pdg_id": []})  # This checks the values.
    if not 1 <= detector.max_abs_eta <= 12:  # Ghosts and patches fill the whole acceptance.
        raise StudyError("the study needs the detector's max_abs_eta to be from 1 to 12")
    return detector


def _benches(options: Namespace) -> list[Bench]:
    """A user's own detector stands alone. Faults come before any event is generated."""
    processes, beside = _PLANS[options.command]
    changes = dict(options.set or ())
    names = [options.detector or "paper", *([] if options.detector or changes else beside)]
    detectors = {name: _detector(name, changes, options.seed) for name in names}
    learned = Learned.by_name_or_file(getattr(options, "model", "learned"))
    if options.hard:
        samples = simulation.from_files(options.hard, options.pileup, options.max_events)
    else:
        how = options.scale, options.cache, options.jobs
        samples = simulation.from_pythia(processes, *how, close_fit=options.command == "tune")
    runner = Runner(options.jobs, options.cache / "results", options.keep_rivals)

    benches = []
    for name, detector in detectors.items():
        label = ", ".join([name, *(f"{field} = {value:g}" for field, value in changes.items())])
        edges = min(detector.tracker_max_abs_eta, detector.max_abs_eta), detector.max_abs_eta
        target = Target(*edges, options.central_pt, options.forward_pt)
        benches.append(Bench(label, detector, samples, runner, target, options.radius, learned))
    return benches


def _read_halves(
    options: Namespace, model: LearnedModel, folder: Path, notes: set[str]
) -> tuple[Stored, Stored]:
    announce(1, "reading the events")
    read = read_events(options.events, options.truth or True, options.max_events, notes, 2 * CHUNK)
    chunks = tqdm(read, "Reading", leave=False, unit=" batches", disable=None)
    with warnings.catch_warnings(record=True, action="always", category=PuppiWarning) as caught:
        tuning, held_out = store_halves(chunks, model, folder, notes)
    # A kind of warning comes with other counts of events from every chunk.
    for text in {re.sub(r"^in \d+ of \d+", "in some", str(w.message)) for w in caught}:
        notes.add(f"Warning: {text}")
        print(f"Warning: {text}", file=sys.stderr)
    if (count := len(tuning) + len(held_out)) < 2 * _FEWEST_HELD_OUT:
        raise StudyError(f"{count} events are too few: it takes {2 * _FEWEST_HELD_OUT}")
    if len(held_out) < _FEWEST_HELD_OUT:
        raise StudyError(
            f"{options.model} was trained on these events, and would look too good on them. Only"
            f" {len(held_out)} are new to it: give others"
        )
    if count == options.max_events:
        notes.add(f"Only the first {count} events were read: see --max-events.")
    return tuning, held_out


def _recommend(options: Namespace) -> tuple[str, Files]:
    learned, notes = Learned.by_name_or_file(options.model), set[str]()
    offsets = {
        CENTRAL.with_pt(*options.central_pt): options.max_offset,
        FORWARD.with_pt(*options.forward_pt): 1.5 * options.max_offset,
    }
    # Beside the results, since the system's folder for temporary files may be held in memory.
    with tempfile.TemporaryDirectory(prefix=".events-", dir=options.output) as folder:
        halves = _read_halves(options, learned.preset.model, Path(folder), notes)
        bounds, runner = Bounds(offsets, options.max_fakes), Runner(options.jobs)
        findings = recommend(*halves, options.start, bounds, learned, runner)

    announce(5, "writing the report")
    title = ", ".join(path.name for path in options.events)
    findings = replace(findings, title=title, notes=[*sorted(notes), *findings.notes])
    files = report_files(findings, options.output, options.jobs)
    return findings.markdown(), files | {TUNED: findings.tuned.to_toml().encode()}


def _run(options: Namespace) -> None:
    _check_output(options)
    if options.command == "tune":
        (bench,) = _benches(options)
        tuned = bench.tune_closely(options.start or "paper", options.pileup_range)
        tuned.config.save(options.output)
        print(bench.tune_table(tuned, options.pileup_range) + f"\nWrote {options.output}.")
        return

    if options.command == "check":
        preset = options.preset if options.preset in presets.NAMES else Config.load(options.preset)
        methods = {"learned": Learned.by_name_or_file(options.model), options.preset: Puppi(preset)}
        paths = [*options.events, *filter(None, [options.simulation])]
        print(check(paths, methods, options.max_events, options.output))
        return

    details, files = "", Files()
    if options.command == "recommend":
        report, files = _recommend(options)
    elif options.command == "paper":
        report, files = remake(_benches(options))
    else:
        report, details = compare(_benches(options), options.share)
    name = f"{options.command}.md"
    write_together(options.output, files | {name: f"{report}\n{details}".encode()})
    print(f"Wrote {options.output / name}.", file=sys.stderr)
    print(report)


def main(words: Sequence[str] | None = None) -> int:
    options = parse(words)
    return run_command("puppi-study", lambda: _run(options))


if __name__ == "__main__":
    sys.exit(main())
