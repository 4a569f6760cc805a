"""CMSSW's settings for `assign_origins` and `cms_origins`, named as the presets they go with."""

from puppi import _core
from puppi._physics.origins import OriginRules, rules_of

__all__ = [
    "NAMES",
    "by_name",
    "cms_phase2",
    "cms_run2_v11",
    "cms_run2_v15",
    "cms_run3",
    "cms_run3_2022",
]

NAMES: tuple[str, ...] = _core.origin_rule_names
"""The names that `by_name` takes."""


def by_name(name: str) -> OriginRules:
    """Return the rules whose function has this name."""
    return rules_of(name)


def cms_run2_v11() -> OriginRules:
    """Return the rules of Run 2's tune v11, which give every track a vertex."""
    return by_name("cms_run2_v11")


def cms_run2_v15() -> OriginRules:
    """Return the rules of Run 2's tune v15."""
    return by_name("cms_run2_v15")


def cms_run3_2022() -> OriginRules:
    """Return the rules of 2022 and 2023."""
    return by_name("cms_run3_2022")


def cms_run3() -> OriginRules:
    """Return the rules from 2024 on, which recover the tracks of soft taus."""
    return by_name("cms_run3")


def cms_phase2() -> OriginRules:
    """Return the rules for the Phase-2 tracker."""
    return by_name("cms_phase2")
