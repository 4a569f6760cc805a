"""Talks to the C++ engine, on several processes if asked, and caches what it measures."""

from __future__ import annotations

import contextlib
import hashlib
import os
import queue
import subprocess
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import IO, TypeVar

import numpy as np
from tqdm import tqdm

from .setting import Detector, Method, Setting, StudyError, Word
from .statistics import Array, Measurement

Name = TypeVar("Name")
_Line = Sequence[Word]


def _quoted(word: Word) -> str:
    if isinstance(word, int | float):
        return str(word)
    if "\n" in str(word):
        raise StudyError(f"{word!r} has a line break in it")
    return '"' + str(word).replace("\\", "\\\\").replace('"', '\\"') + '"'


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:24]


def _detector_line(detector: Detector, seed: int = 1) -> _Line:
    return ("detector", detector.name, seed, *(word for pair in detector.changes for word in pair))


def _setting_lines(setting: Setting) -> list[_Line]:
    pileup = setting.pileup
    return [
        *(("hard", s.path, s.first, s.step, s.most) for s in setting.hard),
        ("pileup", pileup.path, pileup.first, pileup.step, pileup.most, setting.n_pileup),
        _detector_line(setting.detector, setting.seed),
        ("jets", int(setting.trim), *setting.radii),
    ]


def _read_reply(reply: IO[bytes], label: str) -> list[Array]:
    tables: list[Array] = []
    with contextlib.ExitStack() as bars:
        while line := reply.readline().decode(errors="replace"):
            kind, _, rest = line.rstrip("\n").partition(" ")
            if kind == "done":
                return tables
            if kind == "error":
                raise StudyError(rest)
            if kind == "events":
                bar = tqdm(total=int(rest), desc=label, unit=" events", leave=False, disable=None)
                bars.enter_context(bar)
            elif kind == "tick":
                bar.update()
            elif kind == "table":
                _, rows, *columns = rest.split()
                row = np.dtype([(column, np.float32) for column in columns])
                tables.append(np.frombuffer(reply.read(int(rows) * row.itemsize), row))
    raise StudyError("the engine stopped without an answer")


class Engine(contextlib.AbstractContextManager["Engine"]):
    """A result is reused while its events, its method and the engine's build stay the same.

    With `keep_rivals`, all but the learned method's outlive a new build of the engine.
    """

    def __init__(self, program: Path, cache: Path, jobs: int = 1, keep_rivals: bool = False):
        self.jobs = jobs
        self._program = program
        self._build = _digest(program.read_bytes())
        self._keep_rivals = keep_rivals
        self._cache = cache
        cache.mkdir(parents=True, exist_ok=True)
        self._started: list[subprocess.Popen[bytes]] = []
        self._idle: queue.SimpleQueue[subprocess.Popen[bytes]] = queue.SimpleQueue()
        self._threads = ThreadPoolExecutor(jobs)

    def __exit__(self, *_: object) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        for process in self._started:
            process.kill()
            process.wait()

    def measure(self, setting: Setting, methods: Mapping[Name, Method]) -> dict[Name, Measurement]:
        return self.measure_all([(setting, methods)])[0]

    def measure_all(
        self, work: Sequence[tuple[Setting, Mapping[Name, Method]]]
    ) -> list[dict[Name, Measurement]]:
        return list(self._threads.map(lambda item: self._measure(*item), work))

    def particles(self, setting: Setting) -> Array:
        return self._ask([*_setting_lines(setting), ("list_particles",)])[0]

    def reach(self, detector: Detector) -> tuple[float, float]:
        """The |eta| at which the tracker ends, and that at which the detector does."""
        tracker, outer = self._ask([_detector_line(detector), ("describe_detector",)])[0][0]
        return round(float(min(tracker, outer)), 5), round(float(outer), 5)

    def write_config(
        self,
        path: Path,
        base: str | Path,
        detector: Detector,
        cuts: Sequence[tuple[float, float]] = (),
    ) -> None:
        """Write a preset or a file, with this cut and slope in each region if any are given."""
        numbers = (number for pair in cuts for number in pair)
        self._ask([_detector_line(detector), ("write_config", path, base, *numbers)])

    def config_file(
        self, base: str | Path, detector: Detector, cuts: Sequence[tuple[float, float]] = ()
    ) -> Path:
        """The same, as a file in the cache."""
        partial = self._cache / f".{os.getpid()}.toml"
        self.write_config(partial, base, detector, cuts)
        return partial.replace(self._cache / f"{_digest(partial.read_bytes())}.toml")

    def _measure(self, setting: Setting, methods: Mapping[Name, Method]) -> dict[Name, Measurement]:
        results = {method: self._load(setting, method) for method in methods.values()}
        if missing := [method for method, result in results.items() if result is None]:
            request = [*_setting_lines(setting), *(("method", *m) for m in missing), ("measure",)]
            tables = self._ask(request, f"{setting.detector.name}, {setting.n_pileup} pileup")
            for method, jets, sums in zip(missing, tables[::2], tables[1::2], strict=True):
                results[method] = Measurement(jets, sums)
                path = self._result_path(setting, method)
                partial = path.with_suffix(f".{os.getpid()}.npz")
                np.savez(partial, jets=jets, sums=sums, build=self._build)
                partial.replace(path)
        return {name: result for name, m in methods.items() if (result := results[m]) is not None}

    def _result_path(self, setting: Setting, method: Method) -> Path:
        events = [source.path.stat() for source in (*setting.hard, setting.pileup)]
        words = [_digest(w.read_bytes()) if isinstance(w, Path) else w for w in method]
        key = (setting, [(file.st_size, file.st_mtime_ns) for file in events], words)
        return self._cache / f"{_digest(repr(key).encode())}.npz"

    def _load(self, setting: Setting, method: Method) -> Measurement | None:
        path = self._result_path(setting, method)
        if not path.exists():
            return None
        with np.load(path) as stored:
            if stored["build"] == self._build or (self._keep_rivals and method[0] != "learned"):
                return Measurement(stored["jets"], stored["sums"])
        return None

    @contextlib.contextmanager
    def _process(self) -> Iterator[subprocess.Popen[bytes]]:
        """After an error a process is not used again, as the engine has then stopped."""
        try:
            process = self._idle.get_nowait()
        except queue.Empty:
            process = subprocess.Popen(
                [self._program], stdin=subprocess.PIPE, stdout=subprocess.PIPE
            )
            self._started.append(process)
        yield process
        self._idle.put(process)

    def _ask(self, lines: Sequence[_Line], label: str = "") -> list[Array]:
        request = "".join(" ".join(map(_quoted, line)) + "\n" for line in lines)
        with self._process() as process:
            assert process.stdin is not None
            assert process.stdout is not None
            process.stdin.write(os.fsencode(request))
            process.stdin.flush()
            return _read_reply(process.stdout, label)
