"""Running a computation on a batch: at once, or partition by partition under Dask."""

from __future__ import annotations

import copy
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from puppi._arrays.arrays import is_scalar
from puppi._arrays.flat import Array, is_from
from puppi._arrays.records import DOUBTFUL, KEY
from puppi._base.errors import InputError, input_error
from puppi._base.warnings import LazyCall, PuppiWarning, warn
from puppi._call.batch import Batch

Compute: TypeAlias = Callable[..., dict[str, Array]]
"""Takes a `Batch`. Must be picklable, and its results' types must follow from the arguments'."""

_CANDIDATES = "candidates."


def is_lazy(given: object) -> bool:
    return is_from("dask_awkward", given)


def evaluate(
    compute: Compute,
    particles: Mapping[str, Array],
    events: Mapping[str, Array],
    candidates: Mapping[str, Array] | None = None,
) -> dict[str, Array]:
    """Apply `compute` to the columns per particle and per event. Candidates are a second batch."""
    seconds = {_CANDIDATES + name: given for name, given in (candidates or {}).items()}
    arguments = {**particles, **events, **seconds}
    if not any(map(is_lazy, arguments.values())):
        return _run(compute, arguments, events, warn)

    # Lazy particles come in a list per event, so keys and times per event have no use.
    arguments = {
        name: given
        for name, given in arguments.items()
        if KEY not in name and (name not in DOUBTFUL or getattr(given, "ndim", 0) == 2)
    }
    lazy = {name: given for name, given in arguments.items() if is_lazy(given)}
    for name, given in arguments.items():
        if name not in lazy and not is_scalar(given):
            raise input_error(
                name, f"must be a dask-awkward array or one number, as {next(iter(lazy))} is lazy"
            )
        if name in lazy and name in particles and given.ndim != 2:
            raise input_error(name, "must hold a list of particles per event, as it is lazy")
    # The copy keeps later edits of a configuration out of the graph.
    task = _PartitionTask(
        copy.deepcopy(compute),
        {name: None if name in lazy else given for name, given in arguments.items()},
        tuple(lazy),
        tuple(events),
        LazyCall.here(),
    )
    return _map_partitions(task, lazy)


def _run(
    compute: Compute,
    arguments: Mapping[str, Array],
    event_names: Collection[str],
    report: Callable[[PuppiWarning], None],
) -> dict[str, Array]:
    particles = {name: given for name, given in arguments.items() if name not in event_names}
    candidates = {
        name.removeprefix(_CANDIDATES): particles.pop(name)
        for name in arguments
        if name.startswith(_CANDIDATES)
    }
    batch = Batch(particles, {name: arguments[name] for name in event_names}, packed=False)
    try:
        results = compute(batch, Batch(candidates, {})) if candidates else compute(batch)
    except InputError as error:
        if batch.grouping:
            raise batch.grouping.locate(error) from None
        raise
    for warning in batch.warnings:
        report(warning)
    return results


@dataclass(frozen=True)
class _PartitionTask:
    compute: Compute
    arguments: dict[str, Any]
    """In their order, with None for the lazy ones."""
    lazy_names: tuple[str, ...]
    event_names: tuple[str, ...]
    call: LazyCall

    def __call__(self, *partitions: Any) -> Any:
        import awkward as ak

        # Dask first calls with arrays that have no data, to learn which columns it must read.
        if any(ak.backend(partition) == "typetracer" for partition in partitions):
            return self.result_type(*map(ak.typetracer.length_zero_if_typetracer, partitions))
        try:
            return self._run(partitions)
        except InputError as error:
            error.add_note("Events are counted from the start of the Dask partition.")
            raise

    def result_type(self, *empty_partitions: Any) -> Any:
        import awkward as ak

        return ak.Array(self._run(empty_partitions).layout.to_typetracer(forget_length=True))

    def _run(self, partitions: tuple[Any, ...]) -> Any:
        import awkward as ak

        arguments = self.arguments | dict(zip(self.lazy_names, partitions, strict=True))
        results = _run(self.compute, arguments, self.event_names, self.call.warn)
        layouts = [result.layout for result in results.values()]
        return ak.Array(ak.contents.RecordArray(layouts, list(results), len(partitions[0])))


def _map_partitions(task: _PartitionTask, lazy: dict[str, Any]) -> dict[str, Array]:
    import awkward as ak
    import dask_awkward as dak

    (first_name, first), *others = lazy.items()
    for name, given in others:
        if given.npartitions != first.npartitions:
            raise input_error(
                name,
                f"has {given.npartitions} partitions, but {first_name} has {first.npartitions}",
            )
    # A run on no events raises now for a bad configuration or type, and not later on a worker.
    meta = task.result_type(*(ak.Array(given.form.length_zero_array()) for given in lazy.values()))
    records = dak.map_partitions(task, *lazy.values(), label="puppi", meta=meta, output_divisions=1)
    return {name: records[name] for name in meta.fields}
