"""Measures on several processes if asked, with a progress bar, and caches the results."""

import contextlib
import pickle
import signal
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Protocol, TypeVar

import joblib
from tqdm import tqdm

from puppi import _core
from puppi._base.files import write_whole
from puppi._truth import Events
from puppi.study._measurement import Clustering, Measurement, joined, measure
from puppi.study._methods import Method

Name = TypeVar("Name")


class Sample(Protocol):
    def _chunks(self) -> Sequence[Callable[[], Events]]:
        """Calls that make the events, which may run in another process."""


@cache
def _build() -> str:
    files = [Path(_core.__file__), *sorted(Path(__file__).parent.glob("*.py"))]
    return str(joblib.hash([file.read_bytes() for file in files]))


def _measure_chunk(
    make_events: Callable[[], Events], methods: Sequence[Method | None], clustering: Clustering
) -> list[Measurement]:
    return measure(make_events(), methods, clustering)


@dataclass(frozen=True)
class Runner:
    """A result in `folder` is reused while its events, its method and the build stay the same.

    With `keep_rivals`, all but the method named "learned" outlive a new build.
    """

    jobs: int = 1
    folder: Path | None = None
    keep_rivals: bool = False

    def measure(
        self,
        sample: Sample,
        methods: Mapping[Name, Method | None],
        clustering: Clustering,
        label: str,
    ) -> dict[Name, Measurement]:
        results, paths = {}, {}
        for name, method in methods.items() if self.folder else ():
            paths[name] = path = Path(self.folder or "", joblib.hash((sample, method, clustering)))
            with contextlib.suppress(Exception):  # What is absent or damaged is made anew.
                build, result = pickle.loads(path.read_bytes())
                if build == _build() or (self.keep_rivals and "learned" not in str(name)):
                    results[name] = result

        if missing := {name: method for name, method in methods.items() if name not in results}:
            chunks, task = sample._chunks(), joblib.delayed(_measure_chunk)
            # Ctrl-C reaches the workers too, but it is for this process to end them.
            deaf = partial(signal.signal, signal.SIGINT, signal.SIG_IGN)
            workers = joblib.Parallel(
                self.jobs, return_as="generator", max_nbytes=None, initializer=deaf
            )
            work = workers(task(chunk, list(missing.values()), clustering) for chunk in chunks)
            done = tqdm(work, label, len(chunks), leave=False, unit=" batches", disable=None)
            for name, parts in zip(missing, zip(*done, strict=True), strict=True):
                results[name] = joined(parts)
                if name in paths:
                    paths[name].parent.mkdir(parents=True, exist_ok=True)
                    write_whole(paths[name], pickle.dumps((_build(), results[name])))
        return {name: results[name] for name in methods}
