"""Running a computation on events: at once, or partition by partition under Dask."""

import copy
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

from puppi._arrays.arguments import Argument, Role
from puppi._arrays.events import to_events
from puppi._arrays.libraries import is_lazy, is_scalar
from puppi._base.errors import InputError, input_error
from puppi._base.warnings import LazyCall, lazy_call

Results: TypeAlias = dict[str, Any]
"""Arrays of the caller's kind, by name."""

Compute: TypeAlias = Callable[..., Results]
"""Takes `Events`. Must be picklable, and its results' types must follow from the arguments'."""


def evaluate(compute: Compute, *collections: list[Argument]) -> Results:
    """Call `compute` with the `Events` of each collection: the particles, then any candidates."""
    if any(is_lazy(argument.given) for arguments in collections for argument in arguments):
        return _evaluate_later(compute, collections)
    events = [to_events(arguments) for arguments in collections]
    try:
        return compute(*events)
    except InputError as error:
        if grouping := events[0].shape.grouping:
            raise grouping.locate(error) from None
        raise


@dataclass(frozen=True)
class _PartitionTask:
    compute: Compute
    collections: list[list[Argument]]
    """With ... for each lazy array. The partitions take their places, in order."""
    call: LazyCall

    def __call__(self, *partitions: Any) -> Any:
        import awkward as ak

        # Dask first calls with arrays that have no data, to learn which columns it must read.
        if any(ak.backend(partition) == "typetracer" for partition in partitions):
            return self.result_type(*map(ak.typetracer.length_zero_if_typetracer, partitions))
        token = lazy_call.set(self.call)
        try:
            return self._run(partitions)
        except InputError as error:
            error.add_note("Events are counted from the start of the Dask partition.")
            raise
        finally:
            lazy_call.reset(token)

    def result_type(self, *empty_partitions: Any) -> Any:
        import awkward as ak

        empty = self._run(empty_partitions)
        return ak.Array(empty.layout.to_typetracer(forget_length=True), behavior=empty.behavior)

    def _run(self, partitions: tuple[Any, ...]) -> Any:
        import awkward as ak

        arrays = iter(partitions)
        collections = [
            [a._replace(given=next(arrays)) if a.given is ... else a for a in arguments]
            for arguments in self.collections
        ]
        return ak.zip(evaluate(self.compute, *collections), depth_limit=1)


def _is_of_use_later(argument: Argument) -> bool:
    """Lazy particles come in a list per event, so keys and times per event are not."""
    if argument.role is Role.doubtful:
        return getattr(argument.given, "ndim", 0) == 2
    return argument.role not in (Role.key, Role.possible_key)


def _evaluate_later(compute: Compute, collections: tuple[list[Argument], ...]) -> Results:
    import awkward as ak
    import dask_awkward as dak

    useful = [list(filter(_is_of_use_later, arguments)) for arguments in collections]
    lazy: list[Any] = [a for arguments in useful for a in arguments if is_lazy(a.given)]
    first, count = lazy[0].name, lazy[0].given.npartitions
    for name, given, *_ in (argument for arguments in useful for argument in arguments):
        if not is_lazy(given) and not is_scalar(given):
            problem = f"must be a dask-awkward array or one number, as {first} is lazy"
            raise input_error(name, problem)
        if (own := getattr(given, "npartitions", count)) != count:
            raise input_error(name, f"has {own} partitions, but {first} has {count}")
    for name, given, role, *_ in useful[0]:
        if is_lazy(given) and role is not Role.event and getattr(given, "ndim", 0) != 2:
            raise input_error(name, "must hold a list of particles per event, as it is lazy")

    blanked = [[a._replace(given=...) if is_lazy(a.given) else a for a in c] for c in useful]
    # The copy keeps later edits of a configuration out of the graph.
    task = _PartitionTask(copy.deepcopy(compute), blanked, LazyCall.here())
    arrays = [argument.given for argument in lazy]
    # A run on no events raises now for a bad configuration or type, and not later on a worker.
    meta = task.result_type(*(ak.Array(array.form.length_zero_array()) for array in arrays))
    records = dak.map_partitions(task, *arrays, label="puppi", meta=meta, output_divisions=1)
    return {name: records[name] for name in meta.fields}
