"""Measures on several processes if asked, with a progress bar, and caches the results."""

import contextlib
import pickle
import signal
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from importlib.metadata import version
from pathlib import Path
from typing import Protocol, TypeVar

import joblib
from tqdm import tqdm

from puppi import _core
from puppi._base.files import write_whole
from puppi._base.stopping import STOP_PUT_OFF
from puppi._truth import Batch
from puppi.study._measure.measurement import Clustering, Measurement, joined, measure
from puppi.study._measure.methods import Learned, Method

Name = TypeVar("Name")
Result = TypeVar("Result")


class Sample(Protocol):
    def chunks(self) -> Sequence[Callable[[], Batch]]:
        """Calls that make the events, which may run in another process."""


@cache
def _build() -> str:
    """All of the package, since jets, the truth and the simulation decide a result too."""
    files = [Path(_core.__file__), *sorted(Path(__file__).parents[2].rglob("*.py"))]
    return str(joblib.hash([version("fastjet"), *(file.read_bytes() for file in files)]))


def in_parallel(calls: Sequence[Callable[[], Result]], jobs: int, label: str) -> list[Result]:
    """joblib keeps its processes from one call to the next only if its arguments stay equal."""
    # Ctrl-C reaches the workers too, but it is for this process to end them.
    deaf = {"initializer": signal.signal, "initargs": (signal.SIGINT, signal.SIG_IGN)}
    workers = joblib.Parallel(jobs, return_as="generator", max_nbytes=None, **deaf)
    with STOP_PUT_OFF:
        work = workers(joblib.delayed(call)() for call in calls)
        bar = tqdm(work, label, len(calls), leave=False, unit=" batches", disable=not label or None)
    return list(bar)


@dataclass(frozen=True)
class Runner:
    """A result in `folder` is reused while its events, its method and the build stay the same.

    With `keep_rivals`, those of all but the learned weights outlive a new build.
    """

    jobs: int = 1
    folder: Path | None = None
    keep_rivals: bool = False

    def each(self, sample: Sample, task: Callable[[Batch], Result], label: str) -> list[Result]:
        calls = [partial(lambda make: task(make()), chunk) for chunk in sample.chunks()]
        return in_parallel(calls, self.jobs, label)

    def measure(
        self, sample: Sample, methods: Mapping[Name, Method], clustering: Clustering, label: str
    ) -> dict[Name, Measurement]:
        results, paths = {}, {}
        for name, method in methods.items() if self.folder else ():
            paths[name] = path = Path(self.folder or "", joblib.hash((sample, method, clustering)))
            with contextlib.suppress(Exception):  # What is absent or damaged is made anew.
                build, result = pickle.loads(path.read_bytes())
                if build == _build() or (self.keep_rivals and not isinstance(method, Learned)):
                    results[name] = result

        if missing := {name: method for name, method in methods.items() if name not in results}:
            task = partial(measure, methods=[*missing.values()], clustering=clustering)
            done = self.each(sample, task, label)
            for name in missing:
                results[name] = joined([parts.pop(0) for parts in done])  # Not held twice.
                if name in paths:
                    paths[name].parent.mkdir(parents=True, exist_ok=True)
                    write_whole(paths[name], pickle.dumps((_build(), results[name])))
        return {name: results[name] for name in methods}
