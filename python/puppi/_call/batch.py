"""Until sim.py and plot/_table.py have moved to _arrays/events.py."""

from typing import Any

from puppi._arrays.arguments import Argument, Role
from puppi._arrays.events import to_events


def Batch(particles: dict[str, Any], per_event: dict[str, Any]) -> Any:
    from types import SimpleNamespace

    arguments = [v if isinstance(v, Argument) else Argument(k, v) for k, v in particles.items()]
    events = to_events(arguments + [Argument(k, v, Role.event) for k, v in per_event.items()])
    batch = SimpleNamespace(**vars(events), columns=events.named, n_events=len(events))
    batch.per_event = lambda values: events.shape.per_event(values)
    batch.per_event.get = events.per_event.get
    batch.is_one_event, batch.new_particles = events.shape.is_one_event, events.shape.new_particles
    return batch
