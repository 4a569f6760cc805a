"""The exceptions. All are ValueErrors, and keep their attributes when they cross processes."""

from __future__ import annotations


class ConfigError(ValueError):
    """A setting that cannot be used.

    Attributes:
        field: The setting's path, such as ``regions[1].metric.cone_radius``.
    """

    def __init__(self, message: str, field: str = "") -> None:
        super().__init__(message)
        self.field = field


class InputError(ValueError):
    """Particles or events that cannot be used.

    Attributes:
        field: The argument or record field at fault.
        event: The event's position in the input, if the fault is one event's.
        particle: The particle's position in its event, if the fault is one particle's.
        problem: What is wrong with `field`, without the place, such as ``is NaN``.
    """

    def __init__(
        self, message: str, field: str = "", event: int | None = None, particle: int | None = None
    ) -> None:
        super().__init__(message)
        self.field = field
        self.event = event
        self.particle = particle
        self.problem = message

    def at(self, place: str) -> InputError:
        """Return the same error, with `place` in its message for the event and the particle."""
        error = InputError(f"{place}{': ' if place else ''}{self.field} {self.problem}")
        vars(error).update(vars(self))
        return error


class ModelError(ValueError):
    """A model file that is damaged or of another version."""


def no_quality(name: str) -> AttributeError:
    return AttributeError(
        f"there is no {name}: it takes preset='learned' or 'learned_v4'. A preset, an older model"
        " and weights that are passed in tell no quality, and a name with _met none of jets"
    )


def input_error(
    field: str, problem: str, event: int | None = None, particle: int | None = None
) -> InputError:
    """Word an error, for C++ too: "event 3, particle 7: pt is NaN"."""
    places = {"event": event, "particle": particle}
    place = ", ".join(f"{name} {index}" for name, index in places.items() if index is not None)
    return InputError(problem, field, event, particle).at(place)
