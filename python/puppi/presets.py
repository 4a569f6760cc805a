"""The published configurations, and the paper's variants of any configuration.

Each call returns a new `Config`, free to edit.
"""

from puppi import _core
from puppi._base.settings import from_dict
from puppi._methods.config import Config

__all__ = [
    "NAMES",
    "by_name",
    "cms_phase2",
    "cms_run2_v11",
    "cms_run2_v11_met",
    "cms_run2_v15",
    "cms_run2_v15_met",
    "cms_run3",
    "cms_run3_2022",
    "delphes_fcc_hh",
    "delphes_phase2",
    "for_clusters_and_tracks",
    "paper",
    "without_vertices",
]

NAMES: tuple[str, ...] = _core.preset_names
"""The names that `by_name` takes."""


def by_name(name: str) -> Config:
    """Return the preset whose function has this name."""
    return from_dict(Config, _core.preset(name))


def paper() -> Config:
    """arXiv:1407.6013. ``n_pileup`` is the number of pileup collisions."""
    return by_name("paper")


def cms_run3() -> Config:
    """CMSSW's tune from 2024 on. ``n_pileup`` counts the good vertices, the leading one too."""
    return by_name("cms_run3")


def cms_run3_2022() -> Config:
    """The tune of 2022 and 2023. It differs from `cms_run3` only in its `puppi.origin_rules`."""
    return by_name("cms_run3_2022")


def cms_run2_v11_met() -> Config:
    """`cms_run2_v11` for missing energy, where photons above 20 GeV are protected."""
    return by_name("cms_run2_v11_met")


def cms_run2_v15_met() -> Config:
    """`cms_run2_v15` for missing energy, where photons above 20 GeV are protected."""
    return by_name("cms_run2_v15_met")


def cms_phase2() -> Config:
    """CMSSW's tune for the Phase-2 tracker. ``n_pileup`` is as for `cms_run3`."""
    return by_name("cms_phase2")


def delphes_phase2() -> Config:
    """Delphes's CMS Phase-2 card. Delphes passes floor(0.7 * the vertices) as ``n_pileup``."""
    return by_name("delphes_phase2")


def cms_run2_v11() -> Config:
    """CMSSW's Run 2 tune v11. ``n_pileup`` is as for `cms_run3`."""
    return by_name("cms_run2_v11")


def cms_run2_v15() -> Config:
    """CMSSW's Run 2 tune v15. ``n_pileup`` is as for `cms_run3`."""
    return by_name("cms_run2_v15")


def delphes_fcc_hh() -> Config:
    """Delphes's FCC-hh card. ``n_pileup`` is as for `delphes_phase2`."""
    return by_name("delphes_fcc_hh")


def without_vertices(config: Config) -> Config:
    """Return the variant for events with no vertex information, heavy ions included."""
    return from_dict(Config, _core.without_vertices(config))


def for_clusters_and_tracks(config: Config) -> Config:
    """Return the variant for calorimeter clusters plus tracks, where only clusters are output."""
    return from_dict(Config, _core.for_clusters_and_tracks(config))
