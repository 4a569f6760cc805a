"""One detector with the engine, the events and the jets that it is judged on."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from .engine import Engine
from .events import Events
from .setting import Detector, Setting
from .statistics import JetCuts

# Forward jets keep this far from the end of the detector, so that they lie mostly within it.
_EDGE_MARGIN = 0.5


@dataclass(frozen=True)
class Bench:
    engine: Engine
    events: Events
    detector: Detector
    radius: float = 0.7
    central_pt: tuple[float, float] = (100, 200)
    # Softer forward jets are often lost altogether. Centring those that are left takes cuts so low
    # that most forward jets are then fakes.
    forward_pt: tuple[float, float] = (50, 200)
    seed: int = 1

    @cached_property
    def reach(self) -> tuple[float, float]:
        """The |eta| at which the tracker ends, and the largest that a jet may have."""
        tracker, outer = self.engine.reach(self.detector)
        return min(tracker, outer - _EDGE_MARGIN), outer - _EDGE_MARGIN

    @property
    def central(self) -> JetCuts:
        """With no tracker, the paper's central band is still the central one."""
        return JetCuts(*self.central_pt, 0, self.reach[0] or 2.5)

    @property
    def forward(self) -> JetCuts:
        return JetCuts(*self.forward_pt, self.central.max_abs_eta, self.reach[1])

    @property
    def soft_forward(self) -> JetCuts:
        """The paper's forward jets, which are reported but not tuned on."""
        return replace(self.forward, min_pt=25, max_pt=50)

    def testing(self, process: str, n_pileup: int) -> Setting:
        hard, pileup = self.events.process(process), self.events.pileup
        return Setting(hard, pileup, n_pileup, self.detector, (self.radius,), seed=self.seed)

    def tuning(self, n_pileup: int) -> Setting:
        hard, pileup = self.events.tuning_hard, self.events.tuning_pileup
        return Setting(hard, pileup, n_pileup, self.detector, (self.radius,), seed=self.seed)
