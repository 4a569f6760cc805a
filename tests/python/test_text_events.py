"""The program's readers, as Python has them. tests/cli tries each format in depth."""

import bz2
import csv
import gzip
import lzma
import os
import subprocess

import numpy as np
import pytest

import puppi
from puppi._io.source import Request
from puppi._io.text_events import TextFile, read_text_events

try:
    from compression import zstd
except ImportError:
    from backports import zstd


@pytest.fixture
def data(root):
    return root / "tests/cli/data"


@pytest.mark.skipif("PUPPI_PROGRAM" not in os.environ, reason="the program is not built")
@pytest.mark.parametrize("name", ["two_events.pu14", "three_collisions.dat", "mixed_units.hepmc2"])
def test_particles_origins_and_counts_are_the_programs(data, name):
    command = [os.environ["PUPPI_PROGRAM"], "weights", data / name]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    rows = list(csv.DictReader(printed.splitlines()))
    events = read_text_events(data / name)
    for column in ("pt", "eta", "phi", "mass", "pdg_id", "vertex"):
        assert events.particles[column] == pytest.approx([float(row[column]) for row in rows])
    assert list(events.particles["origin"]) == [puppi.Origin[row["origin"]] for row in rows]
    assert list(np.repeat(events.n_pileup, events.counts)) == [float(row["npu"]) for row in rows]


def test_an_empty_event_is_counted(data):
    events = read_text_events(data / "cases/empty_event_between.hepmc3")
    assert list(events.offsets) == [0, 1, 1, 2]
    assert list(events.particles["pt"]) == [5, 10]
    assert list(events.labels["hepmc_event"]) == [0, 1, 2]
    parts = TextFile(data / "cases/empty_event_between.hepmc3", Request()).steps(1, max_events=2)
    assert [list(part.counts) for part in parts] == [[1], [0]]


def test_the_tracker_and_invisible_particles_can_be_chosen(data):
    plain = read_text_events(data / "two_events.pu14")
    wide = TextFile(data / "two_events.pu14", Request(tracker_eta=6), keep_invisible=True).read(
        0, 9
    )
    assert list(plain.particles["origin"]) == [1, 0, 1, 0]
    assert len(wide.particles["pt"]) == 5
    assert wide.particles["origin"][-1] == 1


def test_further_columns_are_read(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("case;PF_pt;PF_eta;PF_phi;origin;PF_LeadingFraction;note\na;1;0;0;1;0,5;x\n")
    events = TextFile(path, Request(columns={"event": "case"})).read(0, 9)
    assert list(events.particles)[8:] == ["leading_fraction"]
    assert events.particles["leading_fraction"] == [0.5]
    assert events.labels["case"] == ["a"]
    assert np.isnan(events.n_pileup).all()
    with pytest.warns(puppi.PuppiWarning, match='columns={"event": "NAME"}'):
        read_text_events(path)


def test_a_column_of_numbers_is_not_left_out_in_silence(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text(
        "event,pt,eta,phi,origin,x,ok\n0,1,0,0,1,1,TRUE\n0,1,0,0,1,2,FALSE\n0,1,0,0,1,<3,NA\n"
    )
    with pytest.warns(puppi.PuppiWarning, match=r"a\.csv:4: column 'x' holds '<3'.* left out"):
        events = read_text_events(path)
    np.testing.assert_equal(events.particles["ok"], [1, 0, np.nan])


def test_labels_come_without_the_guard_against_spreadsheets(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("event,pt,eta,phi,origin\n-a,1,0,0,1\n'=b,1,0,0,1\n'tis,1,0,0,1\n")
    assert read_text_events(path).labels["event"].tolist() == ["-a", "=b", "'tis"]


def test_measurements_come_under_their_usual_names_and_units(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("event,pt,eta,phi,origin,dz [mm],dzErr\n0,1,0,0,1,5,0.1\n0,1,0,0,0,,\n")
    particles = read_text_events(path).particles
    assert list(particles)[8:] == ["dz", "dz_error"]
    np.testing.assert_equal(particles["dz"], [0.5, np.nan])


def test_a_pileup_file_of_delphes_is_read(data):
    events = read_text_events(data / "with_empty_events.pileup")
    assert events.counts.tolist() == [1, 0, 0, 0, 2, 0]
    assert events.particles["pt"] == pytest.approx([5, 1, 2])


@pytest.mark.parametrize("library", [gzip, bz2, lzma, zstd])
def test_an_archive_is_read_whole_or_refused(data, tmp_path, library):
    text = (data / "two_events.csv").read_text().replace("note", "\U0001d70b").encode("utf-16")
    archive = library.compress(text)
    path = tmp_path / "events"
    path.write_bytes(library.compress(text[:99]) + library.compress(text[99:]))
    assert list(read_text_events(path).counts) == [5, 2]
    for damaged in (archive[:20], archive[:-1], archive[:40] + b"\xff" * 9 + archive[49:]):
        path.write_bytes(damaged)
        with pytest.raises(puppi.InputError, match="events"):
            read_text_events(path)


@pytest.mark.parametrize("writer", ["program", "python"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_released_configuration_keeps_its_weights(data, tmp_path, writer, encoding):
    text = "# ± 1 µm\n" + (data / f"released/{writer}.toml").read_text()
    (tmp_path / "a.toml").write_text(text, encoding=encoding, newline="\r\n")
    config = puppi.Config.load(tmp_path / "a.toml")
    events = read_text_events(data / "released/weights.csv")
    weights = puppi.weights(events.particles, n_pileup=events.n_pileup[0], preset=config)
    assert weights == pytest.approx(events.particles["weight"], abs=1e-5)


def test_saving_to_an_open_file_adds_to_it(tmp_path):
    path = tmp_path / "log"
    path.write_text("# earlier\n")
    with path.open("a") as file:
        puppi.presets.paper().save(f"/dev/fd/{file.fileno()}")
    assert path.read_text() == "# earlier\n" + puppi.presets.paper().to_toml()
