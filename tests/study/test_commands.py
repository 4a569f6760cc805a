"""The commands, on a user's files."""

import itertools
import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

pytest.importorskip("puppi.study")

import puppi
from puppi._truth import fingerprint, read_events, read_labelled_events
from puppi.study import Events, Scorer, StudyError
from puppi.study.__main__ import main

COLUMNS = ("pt", "eta", "phi", "origin", "leading_fraction")


@pytest.fixture(scope="module")
def files(collisions, tmp_path_factory):
    folder = tmp_path_factory.mktemp("study") / 'my "events"'
    folder.mkdir()
    for name, events in zip(("hard", "pileup"), collisions, strict=True):
        with (folder / f"{name}.pu14").open("w") as file:
            for event in events:
                np.savetxt(file, event, "%.5g", footer="end", comments="")
    return folder


def run(command, files, *options):
    events = ["--hard", files / "hard.pu14", "--pileup", files / "pileup.pu14"]
    words = (command, *events, "--cache", files / "cache", "--jobs", 1, *options)
    return main(list(map(str, words)))


def offsets(report, jets):
    row = next(line for line in report.splitlines() if line.startswith(f"| {jets}"))
    return row, np.array(re.findall(r"(-?[\d.]+) ±", row), float)


def test_the_tuner_centres_jets_that_it_was_not_fitted_to(files, tmp_path, capsys):
    output = tmp_path / "tuned.toml"
    options = ["--set", "tracker_max_abs_eta=2", "--pileup-range", 10, 40, "--max-events", 16]
    assert run("tune", files, *options, "-o", output) == 0
    report = capsys.readouterr().out
    row, central = offsets(report, "100–200 GeV")
    assert len(central) == 5
    assert np.abs(central).max() < 2

    region = puppi.Config.load(output).regions[0]
    assert region.max_abs_eta == 2
    assert f"{region.pt_cut:g} + {region.pt_cut_per_pileup:g} n^{region.pileup_power:g}" in row

    cached = {path: path.stat().st_mtime_ns for path in (files / "cache").rglob("*")}
    assert run("tune", files, *options, "-o", output) == 0
    assert capsys.readouterr().out == report
    assert {path: path.stat().st_mtime_ns for path in (files / "cache").rglob("*")} == cached

    for path in list((files / "cache/results").iterdir())[::10]:
        path.write_bytes(path.read_bytes()[:100])
    assert run("tune", files, *options, "-o", output) == 0
    assert capsys.readouterr().out == report


def test_a_model_file_is_compared_as_the_built_in_model_is(files, tmp_path, capsys):
    puppi.LearnedModel().save(tmp_path / "copy.model")
    options = ["--max-events", 12, "--detector", "paper", "-o", tmp_path]
    assert run("compare", files, *options) == 0
    report = capsys.readouterr().out
    for figure in ("jet pT", "multiplicity", "τ21"):
        assert re.search(rf"{figure}, RMS \| [^|]+ \| \d of 9", report)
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
    assert "is an input" in capsys.readouterr().err


def write_table(folder, events, columns):
    rows = [
        np.transpose(np.broadcast_arrays(number, 30, *(event[name] for name in columns)))
        for number, event in enumerate(events)
    ]
    header = ",".join(("event", "npu", *columns))
    np.savetxt(folder / "<b>my*.csv", np.concatenate(rows), "%.5g", ",", header=header, comments="")
    return folder / "<b>my*.csv"


def recommend(folder, events, *options):
    table = write_table(folder, events, COLUMNS)
    return main(["recommend", str(table), "-o", str(folder), "--jobs", "1", *options])


def test_a_method_is_recommended_for_a_table_with_one_pileup_count(
    detected, files, tmp_path, capsys
):
    assert recommend(tmp_path, detected, "--truth", str(files / "hard.pu14")) == 0
    report = (tmp_path / "recommend.md").read_text(encoding="utf-8")
    assert report.strip() == capsys.readouterr().out.strip()
    assert r"\<b\>my\*.csv" in report
    assert "not tested away from n = 30" in report
    assert "The truth is the generated hard events" in report
    assert "only 25 held-out events" in report
    assert not re.search(r"± 0\.0+ ", report)
    assert not list(tmp_path.glob(".*"))
    for plot in re.findall(r"\]\((.+)\)", report):
        assert (tmp_path / plot).read_bytes().startswith(b"\x89PNG")

    rows = re.findall(r"^\| ([^|]+) \| ([\d.]+) ", report.split("###")[1], re.MULTILINE)
    scores = {name.partition(",")[0]: float(score) for name, score in rows}
    assert set(scores) >= {"paper", "CHS", "SoftKiller", "constituent subtraction", "learned"}
    assert {"CHS + area", "cms_run2_v11", "cms_run2_v15"} <= set(scores)
    assert f"Best here: {rows[0][0]}" in report
    assert re.search(r"Tuning PUPPI (helps|gains nothing)", report)
    numbers = json.loads((tmp_path / "report.json").read_text())
    assert {"veto with probability", "cut on significance"} <= numbers["figures"].keys()
    assert "learned_v4_detector_pt_error" in (tmp_path / "corrections.json").read_text()
    for row in next(iter(numbers["tables"].values())):
        name, found = row.pop("method"), row.pop("jets found (%)")["value"]
        if name not in ("learned", "tuned.toml") and found >= 96:
            assert all(cell["value"] is None or cell["value"] >= 1 - 1e-9 for cell in row.values())
    drawn = numbers["figures"]["fakes forward"]["series"]
    assert "CHS + area, patch 0.55" in drawn
    assert "CHS" not in drawn
    assert scores["tuned.toml"] < min(scores.get(name, 9) for name in puppi.presets.NAMES)

    # The report's score is that of the saved file, on the odd events.
    held_out = puppi.read(next(tmp_path.glob("*.csv"))).particles[1::2]
    scorer = Scorer(Events(held_out, 30, puppi.read(files / "hard.pu14").particles[1:50:2]))
    tuned = puppi.Config.load(tmp_path / "tuned.toml")
    weights = puppi.weights(held_out, n_pileup=30, preset=tuned), 1.0 * (held_out.origin != 2)
    # Over CHS, since rounding breaks the ties of constituent subtraction on this regular grid.
    ours, chs = (scorer(w).mean.value for w in weights)
    assert scores["tuned.toml"] / scores["CHS"] == pytest.approx(ours / chs, rel=0.01)


def test_the_start_file_is_never_overwritten(tmp_path, files, capsys):
    start = tmp_path / "tuned.toml"
    puppi.presets.paper().save(start)
    words = ["recommend", files / "hard.pu14", "--start", start, "-o", tmp_path]
    assert main(list(map(str, words))) == 1
    assert "tuned.toml is an input" in capsys.readouterr().err
    assert puppi.Config.load(start) == puppi.presets.paper()


def test_events_that_trained_the_model_are_not_held_out(detected, tmp_path, capsys):
    draft = pytest.importorskip("puppi.train._model_file").Draft.of(puppi.LearnedModel())
    table = write_table(tmp_path, [event[::8] for event in detected], COLUMNS)
    draft.trained_on = set(map(fingerprint, read_labelled_events(table, max_events=35)))
    draft.model("tuned").save(tmp_path / "my.model")
    words = ["recommend", table, "--model", tmp_path / "my.model", "-o", tmp_path]
    assert main(list(map(str, words))) == 1
    assert "Only 15 are new to it" in capsys.readouterr().err


def test_wrong_fractions_of_delphes_are_named(tmp_path, capsys):
    path = Path(__file__).parents[1] / "field/delphes_351_fractions.root"
    assert main(["recommend", str(path), "-o", str(tmp_path)]) == 1
    assert "HardEnergyFraction" in capsys.readouterr().err


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_all_workers_with_one_line(detected, tmp_path, number):
    table = write_table(tmp_path, [event[::4] for event in detected], COLUMNS)
    words = [sys.executable, "-m", "puppi.study", "recommend", table, "-o", tmp_path, "--jobs=2"]
    with subprocess.Popen(words, stderr=subprocess.PIPE, text=True, start_new_session=True) as run:
        next(line for line in run.stderr if line.startswith("Step 3"))
        (os.killpg if number == signal.SIGINT else os.kill)(run.pid, number)
        rest = run.stderr.read()  # It ends when no worker holds the pipe any more.
    assert run.returncode == 128 + number
    assert [line for line in rest.splitlines() if not line.startswith("#")] == [
        "puppi-study: stopped, and no unfinished file is left"
    ]
    assert list(tmp_path.iterdir()) == [table]


def changed(events, **columns):
    copies = [event.copy() for event in events]
    for event, (name, change) in itertools.product(copies, columns.items()):
        event[name] = change(event[name])
    return copies


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"leading_fraction": np.zeros_like}, "leading_fraction is 0 for every neutral"),
        ({"leading_fraction": np.ones_like}, "leading_fraction is 1 for every neutral"),
        ({"leading_fraction": lambda share: 1 - share}, "near 1 for most pileup tracks"),
        ({"origin": np.ones_like}, "no particle has the origin unknown"),
        ({"pt": lambda pt: 1000 * pt}, "MeV"),
    ],
)
def test_misleading_events_are_refused(detected, tmp_path, capsys, changes, message):
    assert recommend(tmp_path, changed([event[::8] for event in detected[:40]], **changes)) == 1
    assert message in capsys.readouterr().err
    assert not (tmp_path / "tuned.toml").exists()


def test_too_few_events_are_refused(detected, tmp_path, capsys):
    assert recommend(tmp_path, detected[:4]) == 1
    assert "4 events are too few" in capsys.readouterr().err


def test_generated_events_can_stand_in_for_the_shares(detected, collisions, files, tmp_path):
    table = write_table(tmp_path, [e[::8] for e in detected], ("pt", "eta", "phi", "origin"))
    with pytest.raises(StudyError, match="no truth"):
        next(read_events([table]))
    (events,) = read_events([table], [files / "hard.pu14"], 40)
    assert len(events) == 40
    px, py = collisions[0][39].T[:2]
    assert events[39:].true_table["pt"] == pytest.approx(np.hypot(px, py), rel=1e-3)
