"""Finding a call's columns, whether they come one by one or as the fields of records."""

import math
import re
from collections.abc import Collection, Mapping
from enum import Enum, auto
from typing import Any, NamedTuple

from puppi import _core
from puppi._arrays.flat import ArrayLike
from puppi._arrays.libraries import fields_of, is_lazy, is_vector, take
from puppi._base.enums import Origin
from puppi._base.errors import input_error
from puppi._base.spellings import KEYS, Match, match, text_of


class Role(Enum):
    """What an argument's values belong to."""

    particle = auto()
    measurement = auto()
    """As `particle`, but whatever is missing, a whole event too, is only not measured."""
    event = auto()
    key = auto()
    """Tells a table's events apart: their numbers, or one of `LENGTHS`."""
    possible_key = auto()
    """A column whose name, such as id, leaves open whether it numbers the events."""
    doubtful = auto()
    """A column t or tau, which only its values can tell from a time."""


class Argument(NamedTuple):
    """One column as the user gave it."""

    name: str
    given: ArrayLike
    role: Role = Role.particle
    unit: float = 1.0
    fill: float | None = None
    """What a missing entry becomes. Without it, the particle is missing as a whole."""
    is_field: bool = False
    """Whether it is a table's column, which may hold that table's marks for what is missing."""


LENGTHS = ("offsets", "counts")
"""Flat columns on disk often come with one of these."""

_MOMENTUM = ("pt", "eta", "phi", "mass")
# The vector library's own names.
_GEOMETRIC = {"pt": "rho", "px": "x", "py": "y", "pz": "z", "mass": "tau", "energy": "t"}
_DOUBTFUL = ("t", "tau")
_POSSIBLE_KEY = re.compile(
    r"(?!.*(pdg|pid))(.*(ev|entry).*|.*(id|idx|index|no|nr|num|number)|[in])"
)
_VERTEXING = ("vertex", "nearest_vertex", "vertex_ref", "from_pv", "pv_assoc_quality")
_FILLS = dict.fromkeys(_VERTEXING, -1.0) | dict.fromkeys(_core.measurement_names, math.nan)
_STAND_INS = {"origin": ("charge", "vertex", "dz", "dz_error"), "n_pileup": ("vertex",)}
"""The columns from which a table that lacks these may get them."""


def is_records(given: ArrayLike) -> bool:
    return len(fields_of(given)) > 0


def _momentum(records: Any, fields: tuple[Any, ...], needed: Collection[str]) -> dict[str, Match]:
    """Choose the coordinates that C++ converts. Empty if there is no whole set."""
    named = match(fields, (*_MOMENTUM, "px", "py", "pz", "energy"))
    geometric = {name: Match(own) for name, own in _GEOMETRIC.items() if own in fields}
    polar = [name for name in ("pt", "eta", "phi") if name in needed]
    cartesian = ["px", "py", "pz"] if "eta" in needed else ["px", "py"]
    # Beside a named momentum, rho may be a density, z a position and t a time.
    for known in (geometric | named,) if is_vector(records) else (named, geometric | named):
        for names in (polar, cartesian):
            if not all(name in known for name in names):
                continue
            chosen = {name: known[name] for name in names}
            if "mass" not in needed:
                return chosen
            fourth = {name: known[name] for name in ("mass", "energy") if name in known}
            doubtful = {name: Match(name) for name in _DOUBTFUL if name in fields}
            return chosen | (dict(list(fourth.items())[:1]) or doubtful)
    return {}


def _computed_momentum(records: Any, needed: Collection[str]) -> dict[str, Argument]:
    """For a mixed set of coordinates, the vector library's methods do."""
    attributes = {name: _GEOMETRIC.get(name, name) for name in needed}
    if is_vector(records):
        found = {name: own for name, own in attributes.items() if hasattr(records, own)}
        if found.keys() | {"mass"} >= attributes.keys():
            return {name: Argument(name, getattr(records, own)) for name, own in found.items()}
    polar = ", ".join(name for name in needed if name != "mass")
    cartesian = "px, py, pz" if "eta" in needed else "px, py"
    fields = ", ".join(map(text_of, fields_of(records)))
    raise input_error(
        "particles", f"need the fields {polar} or else {cartesian}, but have {fields}"
    )


def _keys(fields: tuple[Any, ...]) -> dict[str, Match]:
    keys = list(match(fields, KEYS).values())
    keys += [Match(name) for name in LENGTHS if name in fields]
    if "entry" in fields and "subentry" in fields:  # Event numbers may repeat in simulation.
        keys.insert(0, Match("entry"))
    return {text_of(key.field): key for key in keys}


def _read(
    records: Any, wanted: Collection[str], named: Mapping[str, Match], derived: Collection[str]
) -> dict[str, Argument]:
    """Return the momentum first, then such other wanted columns as the records have."""
    fields = tuple(fields_of(records))
    needed = [name for name in _MOMENTUM if name in wanted]
    momentum, keys = _momentum(records, fields, needed), _keys(fields)
    others = match(fields, tuple(name for name in wanted if name not in _MOMENTUM))
    # `puppi.read`'s particles have vertices, but their count stands beside them.
    derived = [x for x in derived if x not in others and (x == "origin" or not is_vector(records))]
    others = match(fields, tuple(x for name in derived for x in _STAND_INS[name])) | others
    chosen = momentum | others | dict(named) | keys
    for name, column in chosen.items():
        if column.fault:
            raise input_error(name, f"cannot be read: {column.fault}")
    is_nested = not momentum and "particles" in fields  # Events, as `puppi.read` gives them.
    if is_nested:
        chosen["particles"] = Match("particles")
    roles = dict.fromkeys(keys, Role.key) | dict.fromkeys(_DOUBTFUL, Role.doubtful)
    if not (is_nested or is_lazy(records) or match(fields, ("event",))):
        for field in fields:
            if _POSSIBLE_KEY.fullmatch(text_of(field).lower()):
                name = f"the column {text_of(field)!r}"
                chosen[name], roles[name] = Match(field), Role.possible_key
    taken = list(dict.fromkeys(column.field for column in chosen.values()))
    optional = [
        c.field for n, c in chosen.items() if n in _FILLS or roles.get(n) is Role.possible_key
    ]
    columns = dict(zip(taken, take(records, taken, optional), strict=True))
    found = {
        name: Argument(
            name, columns[column.field], roles.get(name, Role.particle), column.unit, is_field=True
        )
        for name, column in chosen.items()
    }
    if is_nested:
        inner = _read(found.pop("particles").given, wanted, {}, derived)
        return inner | {k: v for k, v in found.items() if k not in inner or k == "n_pileup"}
    return found if momentum else _computed_momentum(records, needed) | found


def _require_records(name: str, given: ArrayLike, wanted: str) -> None:
    if is_records(given):
        return
    advice = "; to read a file, use puppi.read" if isinstance(given, str) else ""
    if hasattr(given, "compute") and not is_lazy(given):
        advice = "; call .compute() on it"
    raise TypeError(
        f"{name} must {wanted} with named fields, such as a data frame or a dict,"
        f" but is a {type(given).__name__} in which none are found{advice}"
    )


def gather(
    required: Mapping[str, ArrayLike],
    optional: Mapping[str, ArrayLike],
    per_event: Mapping[str, ArrayLike] | None = None,
    spare: Collection[str] = (),
    derived: Collection[str] = (),
) -> list[Argument]:
    """Return the columns of a call whose argument "pt" may hold records.

    An argument that is None is looked for among the records' fields, and a string may name one.
    The `spare` ones are 0 where they are missing, and are left out if their field is in doubt.
    In place of the `derived` ones, records that lack them give the columns that can stand in.
    """
    per_event = per_event or {}
    passed = {**required, **optional, **per_event}
    found = {name: Argument(name, given) for name, given in passed.items() if given is not None}
    if fields := fields_of(passed["pt"]):
        for name in ("eta", "phi"):
            if name in found:
                raise TypeError(f"the records give {name}; after them, pass arguments by keyword")
        del found["pt"]
        named = {
            name: Match(given)
            for name, given in passed.items()
            if isinstance(given, str) and given not in Origin.__members__ and given in fields
        }
        in_doubt = [
            name for name, field in match(tuple(fields), tuple(spare)).items() if field.fault
        ]
        wanted = [name for name in passed if name not in found and name not in in_doubt]
        own = {name: argument for name, argument in found.items() if name not in named}
        found = _read(passed["pt"], wanted, named, set(derived) - found.keys()) | own
        required = {name: None for name in required if name not in _MOMENTUM}
        if "origin" in derived and found.keys() & {"dz", "charge", "pdg_id"}:
            del required["origin"]
    elif "eta" not in found and "phi" not in found:
        _require_records("pt", passed["pt"], "come with its other columns, or hold records")
    for name in required:
        if name not in found:
            raise TypeError(f"{name} is required, as an argument or as a field of the records")
    found |= {name: Argument(name, None) for name in per_event if name not in found}
    roles = {name: Role.measurement for name in _core.measurement_names if name in optional}
    roles |= dict.fromkeys(per_event, Role.event)
    fills = _FILLS | dict.fromkeys(spare, 0.0)
    if derived:
        fills |= {"charge": math.nan, "pdg_id": 0.0}
    return [
        argument._replace(role=roles.get(name, argument.role), fill=fills.get(name))
        for name, argument in found.items()
    ]


def gather_records(
    name: str, records: ArrayLike, required: Mapping[str, ArrayLike], *optional: str
) -> list[Argument]:
    """Like `gather`, for an argument that can only hold records."""
    _require_records(name, records, "hold records")
    return gather({"pt": records, "eta": None, "phi": None, **required}, dict.fromkeys(optional))
