"""The command ``puppi-study``, which is also ``python -m puppi.study``."""

import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import fields, replace

import awkward as ak

from puppi._base.files import write_whole
from puppi._truth import Events, StudyError, read_events
from puppi.sim import Detector
from puppi.study import _simulation
from puppi.study._bench import Bench
from puppi.study._compare import compare
from puppi.study._methods import Learned
from puppi.study._options import parse
from puppi.study._paper import remake
from puppi.study._recommend import recommend
from puppi.study._runner import Runner
from puppi.study._tuner import Target

# The processes of each command, and the detectors that it sets beside the paper's.
_PLANS = {
    "tune": (["dijets"], []),
    "paper": (["dijets", "Z+jet"], ["imperfect"]),
    "compare": (list(_simulation.PROCESSES), ["particles", "imperfect"]),
}


def _check_output(options: Namespace) -> None:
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
        samples = _simulation.from_files(options.hard, options.pileup, options.max_events)
    else:
        samples = _simulation.from_pythia(
            processes,
            options.scale,
            options.cache,
            options.jobs,
            close_fit=options.command == "tune",
        )
    runner = Runner(options.jobs, options.cache / "results", options.keep_rivals)

    benches = []
    for name, detector in detectors.items():
        label = ", ".join([name, *(f"{field} = {value:g}" for field, value in changes.items())])
        edges = min(detector.tracker_max_abs_eta, detector.max_abs_eta), detector.max_abs_eta
        target = Target(*edges, options.central_pt, options.forward_pt)
        benches.append(Bench(label, detector, samples, runner, target, options.radius, learned))
    return benches


def _recommend(options: Namespace) -> str:
    learned = Learned.by_name_or_file(options.model)
    found: set[str] = set()
    chunks = list(read_events(options.events, options.truth or True, options.max_events, found))
    if (count := sum(map(len, chunks))) < 40:
        raise StudyError(f"{count} events are too few: it takes 40")
    particles, truth = (
        ak.concatenate([getattr(c, x) for c in chunks]) for x in ("particles", "truth")
    )
    events, notes = Events(particles, ak.concatenate([c.n_pileup for c in chunks]), truth), [*found]
    if not (events._table["origin"] == 0).any():
        raise StudyError("no particle has the origin unknown, so every method would do the same")
    target = Target(events._tracker_edge, 5, options.central_pt, options.forward_pt)
    runner, names = Runner(options.jobs), ", ".join(path.name for path in options.events)
    report = recommend(events, notes, target, options.start, learned, runner, options.output)
    return f"# Which method for {names}\n\n{report}"


def _run(options: Namespace) -> str:
    """Return what is to be printed."""
    if options.command == "tune":
        (bench,) = _benches(options)
        tuned = bench.tune_closely(options.start, options.pileup_range)
        tuned.config.save(options.output)
        return bench.tune_table(tuned, options.pileup_range) + f"\nWrote {options.output}."

    details = ""
    if options.command == "recommend":
        report = _recommend(options)
    elif options.command == "paper":
        report = remake(_benches(options), options.output)
    else:
        report, details = compare(_benches(options), options.share)
    path = options.output / f"{options.command}.md"
    write_whole(path, f"{report}\n{details}".encode())
    print(f"Wrote {path}.", file=sys.stderr)
    return report


def main(words: Sequence[str] | None = None) -> int:
    options = parse(words)
    try:
        _check_output(options)
        print(_run(options))
    except (ValueError, OSError, ImportError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("Stopped. Any cache keeps what was finished.", file=sys.stderr)
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
