"""The study's commands on a user's files. They need PUPPI_STUDY_ENGINE to name the built engine."""

import os
import re

import numpy as np
import pytest

pytest.importorskip("scipy")
pytest.importorskip("tqdm")

from puppi_study.__main__ import main

import puppi

pytestmark = pytest.mark.skipif(
    "PUPPI_STUDY_ENGINE" not in os.environ, reason="PUPPI_STUDY_ENGINE is not set"
)


def pu14_event(rng, pt, eta, phi):
    ids = rng.choice([211, 22], len(pt))
    rows = zip(pt * np.cos(phi), pt * np.sin(phi), pt * np.sinh(eta), ids, strict=True)
    return "".join(f"{x:.5g} {y:.5g} {z:.5g} 0 {i}\n" for x, y, z, i in rows) + "end\n"


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """Two jets among soft particles, and uniform pileup, in a folder with an odd name."""
    folder = tmp_path_factory.mktemp("study") / 'my "events"'
    folder.mkdir()
    rng = np.random.default_rng(7)
    with (folder / "hard.pu14").open("w") as file:
        for _ in range(200):
            pt = rng.exponential([5] * 30 + [9] * 10 + [0.5] * 60)
            eta = np.r_[rng.normal([0.5] * 30 + [-3.4] * 10, 0.08), rng.uniform(-3, 3, 60)]
            phi = np.r_[rng.normal(rng.uniform(0, 6), 0.08, 40), rng.uniform(0, 2 * np.pi, 60)]
            file.write(pu14_event(rng, pt, eta, phi))
    with (folder / "pileup.pu14").open("w") as file:
        for _ in range(200):
            eta, phi = rng.uniform(-5, 5, 60), rng.uniform(-np.pi, np.pi, 60)
            file.write(pu14_event(rng, rng.exponential(0.6, 60), eta, phi))
    return folder


def run(command, files, *options):
    events = ["--hard", files / "hard.pu14", "--pileup", files / "pileup.pu14"]
    return main([str(w) for w in (command, *events, "--cache", files / "cache", *options)])


def test_the_tuner_centres_jets_that_it_was_not_fitted_to(files, tmp_path, capsys):
    output = tmp_path / "tuned.toml"
    options = ["--set", "tracker_max_abs_eta=2", "--pileup-range", 20, 100, "-o", output]
    assert run("tune", files, *options, "--jobs", 2) == 0
    report = capsys.readouterr().out
    central = next(line for line in report.splitlines() if "100–200 GeV" in line)
    offsets = [float(x) for x in re.findall(r"(-?[\d.]+) ±", central)]
    assert len(offsets) == 5
    assert max(map(abs, offsets)) < 2

    region = puppi.Config.load(output).regions[0]
    assert region.max_abs_eta == 2
    assert f"{region.pt_cut:g} + {region.pt_cut_per_pileup:g} n" in central

    results = sorted((files / "cache").rglob("*.npz"))
    times = [path.stat().st_mtime_ns for path in results]
    assert run("tune", files, *options, "--jobs", 1) == 0
    assert capsys.readouterr().out == report
    assert [path.stat().st_mtime_ns for path in results] == times


def test_a_model_file_is_compared_as_the_built_in_model_is(files, tmp_path, capsys):
    puppi.LearnedModel().save(tmp_path / "copy.model")
    options = ["--max-events", 16, "--detector", "paper", "-o", tmp_path]
    assert run("compare", files, *options) == 0
    report = capsys.readouterr().out
    assert re.search(r"jet pT, RMS \| [\d.]+ ± [\d.]+ \| \d of 9", report)
    assert report.strip() in (tmp_path / "compare.md").read_text(encoding="utf-8")
    assert run("compare", files, *options, "--model", tmp_path / "copy.model") == 0
    assert capsys.readouterr().out == report


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--set", "cellsize=0.2"], "no setting 'cellsize'"),
        (["--set", "track_efficiency=90"], "track_efficiency must be from 0 to 1"),
        (["--detector", "atlas"], "is not one of"),
        (["--max-events", 4, "--central-pt", 900, 999, "--forward-pt", 900, 999], "too few jets"),
    ],
)
def test_a_fault_is_named_and_leaves_the_output_alone(files, tmp_path, capsys, options, message):
    output = tmp_path / "tuned.toml"
    output.write_text("earlier")
    assert run("tune", files, "-o", output, *options) == 1
    assert message in capsys.readouterr().err
    assert output.read_text() == "earlier"


def test_a_damaged_event_file_is_named_with_its_line(files, tmp_path, capsys):
    damaged = tmp_path / "damaged.pu14"
    damaged.write_text("1 0 0 0 22\nend\n1 0 x 0 22\nend\n")
    assert run("tune", files, "--hard", damaged, "-o", tmp_path / "tuned.toml") == 1
    assert "damaged.pu14:3" in capsys.readouterr().err


def test_the_output_may_not_be_an_event_file(files, capsys):
    assert run("tune", files, "-o", files / "hard.pu14") == 1
    assert "one of the event files" in capsys.readouterr().err
