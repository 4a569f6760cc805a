"""puppi.inspect and its command."""

import subprocess
import sys

import pytest

import puppi
from puppi.__main__ import inspect_command

pytest.importorskip("uproot")


@pytest.fixture
def field(root):
    return root / "tests/field"


def test_the_call_that_it_gives_runs(field):
    report = puppi.inspect(field / "delphes_other_names.root")
    assert report.suspect == []
    assert report.facts["particles"].startswith("EFlowTrackAll, EFlowPhoton, EFlowNeutralHadron")
    assert report.facts["truth"] == "each particle's leading_fraction"
    names = {"puppi": puppi}
    exec(report.facts["call"], names)
    assert len(names["w"][0]) == 1654


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("delphes_already_weighted.root", "already weighted"),
        ("nano_jet_constituents.root", "only jets' constituents"),
        ("nano_v15.root", "NanoAODv15"),
    ],
)
def test_an_unsuitable_file_gets_no_call(field, name, cause):
    report = puppi.inspect(field / name)
    assert cause in report.suspect[0]
    assert "call" not in report.facts


def test_it_shows_the_weighter_s_checks_and_reads_only_the_start(tmp_path):
    rows = [f"{e},{900 + i},{i / 100},{i},{i % 3}\n" for e in range(20) for i in range(200)]
    (tmp_path / "a.csv").write_text("event,pt,eta,phi,origin\n" + "".join(rows) + "oops\n")
    (text,) = puppi.inspect(tmp_path / "a.csv").suspect
    assert "MeV" in text


def test_the_command(field, capsys):
    command = [sys.executable, "-m", "puppi", "inspect", field / "nano_ordinary.root"]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert printed == f"{puppi.inspect(field / 'nano_ordinary.root')}\n"
    assert inspect_command([str(field / "nano_v15.root")]) == 1
    assert inspect_command(["absent.root"]) == 1
    assert "absent.root" in capsys.readouterr().err
