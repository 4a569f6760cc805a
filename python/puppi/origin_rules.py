"""CMS's settings for `puppi.assign_origins`."""

from . import _core
from ._origins import OriginRules

__all__ = ["cms_phase2", "cms_run3"]


def cms_run3() -> OriginRules:
    """Return the rules of CMSSW's PuppiProducer for Run 3."""
    return OriginRules(**_core.cms_run3_origin_rules())


def cms_phase2() -> OriginRules:
    """Return the rules of CMSSW's PuppiProducer for the Phase-2 tracker."""
    return OriginRules(**_core.cms_phase2_origin_rules())
