"""These tests run in the conda environment that the script `run` makes, and else are skipped."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "examples/delphes"))
# SimpleCalorimeter of Delphes 3.5.1 reads past the end of an array, and crashes without this.
PADDED_HEAP = {"MALLOC_TOP_PAD_": "16000000", "MALLOC_MMAP_THRESHOLD_": "16000000"}


@pytest.fixture(scope="session")
def quickstart(tmp_path_factory):
    """The folder that the quickstart leaves: pileup, Pythia's settings and the CMS card's file."""
    if "PUPPI_REQUIRE_DELPHES" not in os.environ:
        pytest.skip("tests/delphes/run runs these, with real Delphes")
    folder = tmp_path_factory.mktemp("delphes") / "quickstart"
    subprocess.run([ROOT / "examples/delphes/quickstart.sh", folder], check=True)
    return folder


@pytest.fixture(scope="session")
def delphes(quickstart, tmp_path_factory):
    """Runs a card's text on top pairs, or as `more` tells Pythia. Gives the process and file."""
    prefix = Path(os.environ["CONDA_PREFIX"])
    top_pairs = (quickstart / "top_pairs.cmnd").read_text()

    def run(card, events, sources=(), more=""):
        folder = tmp_path_factory.mktemp("run")
        for source in [prefix / "share/puppi/puppi.tcl", *sources]:
            shutil.copy(source, folder)
        settings = f"set PileUpMerger::PileUpFile {quickstart}/MinBias.pileup\nset RandomSeed 1"
        (folder / "card.tcl").write_text(f"{card}\n{settings}\n")
        (folder / "events.cmnd").write_text(f"{top_pairs}{more}Main:numberOfEvents = {events}\n")
        command = ["DelphesPythia8", "card.tcl", "events.cmnd", "out.root"]
        done = subprocess.run(
            command,
            cwd=folder,
            env=os.environ | PADDED_HEAP,
            capture_output=True,
            text=True,
            check=False,
        )
        return done, folder / "out.root"

    return run


@pytest.fixture(scope="session")
def run_card(delphes):
    """Runs one of Delphes's cards with puppi.tcl."""

    def run(name, events, edit=lambda text: text, ending="", more=""):
        card = Path(os.environ["CONDA_PREFIX"], "cards", name)
        text = f"{edit(card.read_text())}\nsource puppi.tcl\n{ending}"
        return delphes(text, events, sources=card.parent.glob("*.tcl"), more=more)

    return run
