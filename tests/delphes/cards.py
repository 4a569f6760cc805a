"""Delphes's own cards with pileup."""

# Name: the card, how many events to run, and the radius of its jets. The quickstart runs CMS's.
CARDS = {
    "CMS": ("delphes_card_CMS_PileUp.tcl", None, 0.5),
    "ATLAS": ("delphes_card_ATLAS_PileUp.tcl", 40, 0.6),
    "Phase-2": ("CMS_PhaseII/CMS_PhaseII_200PU_v04.tcl", 30, 0.4),
    "FCC-hh": ("FCC/FCChh_PileUp.tcl", 40, 0.4),
}
