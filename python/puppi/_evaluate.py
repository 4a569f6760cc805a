"""Running a computation on a batch: at once, or partition by partition under Dask."""

from __future__ import annotations

import copy
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from ._batch import Batch, is_scalar
from ._errors import InputError, input_error
from ._flat import Array, is_from

Compute: TypeAlias = Callable[[Batch], dict[str, Array]]
"""Must be picklable, and its results' types must follow from the arguments' types alone."""


def is_lazy(given: object) -> bool:
    return is_from("dask_awkward", given)


def evaluate(
    compute: Compute, particles: Mapping[str, Array], events: Mapping[str, Array]
) -> dict[str, Array]:
    """Apply `compute` to the columns per particle and per event."""
    arguments = {**particles, **events}
    lazy = {name: given for name, given in arguments.items() if is_lazy(given)}
    if not lazy:
        return compute(Batch(particles, events))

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
        tuple(particles),
        tuple(events),
        tuple(lazy),
        {name: given for name, given in arguments.items() if name not in lazy},
    )
    return _map_partitions(task, lazy)


@dataclass(frozen=True)
class _PartitionTask:
    compute: Compute
    particle_names: tuple[str, ...]
    event_names: tuple[str, ...]
    lazy_names: tuple[str, ...]
    scalars: dict[str, Any]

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

        arguments = self.scalars | dict(zip(self.lazy_names, partitions, strict=True))
        batch = Batch(
            {name: arguments[name] for name in self.particle_names},
            {name: arguments[name] for name in self.event_names},
        )
        results = self.compute(batch)
        layouts = [result.layout for result in results.values()]
        return ak.Array(ak.contents.RecordArray(layouts, list(results), batch.n_events))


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
