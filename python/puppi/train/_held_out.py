"""Whether fine-tuning helped, judged on events that it did not see."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator

from puppi import LearnedModel, weights
from puppi._truth import LabelledEvent, StudyError, as_events, fingerprint

_EVERY = 5
_MOST = 1000


def hold_out(
    events: Iterable[LabelledEvent], start: LearnedModel, held: list[LabelledEvent]
) -> Iterator[LabelledEvent]:
    """Yield the events to train on, and put every fifth that is new to `start` in `held`."""
    seen = start._trained_on()
    for number, event in enumerate(events, 1):
        if number % _EVERY == 0 and len(held) < _MOST and fingerprint(event) not in seen:
            held.append(event)
        else:
            yield event


def verdict(start: LearnedModel, tuned: LearnedModel, held: list[LabelledEvent]) -> str:
    """Return the score before and after, and what follows from them."""
    unknown = "Whether the fine-tuning gained anything is not known"
    too_few = f"{unknown}: {len(held)} held-out events are too few for a score."
    trained_on = tuned._trained_on()
    held = [event for event in held if fingerprint(event) not in trained_on]
    if not held:
        return too_few
    try:
        from puppi.study import Scorer

        events = as_events(held)
        scorer = Scorer(events)
        before, after = (
            scorer(*weights(events.particles, preset=model, with_met_weights=True)).mean
            for model in (start, tuned)
        )
    except (ImportError, StudyError) as error:
        return f"{unknown}: {error}"
    change = after / before
    if not math.isfinite(change.value + change.error):
        return too_few
    if change.value < 1 - 2 * change.error:
        conclusion = "The fine-tuned model is better."
    elif change.value <= 1 + 2 * change.error:
        conclusion = "The fine-tuning gained nothing that these events can show."
    else:
        conclusion = "The fine-tuning gained nothing, and did harm: keep the built-in model."
    return (
        f"Score on {len(held)} held-out events, where lower is better: {before.text(3)} before and"
        f" {after.text(3)} after, a ratio of {change.text(3)}. {conclusion}"
    )
