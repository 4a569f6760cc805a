"""Each check on data stays quiet on sound events, and finds a fault that is planted in them."""

import json
import re

import numpy as np
import pytest

import puppi
from puppi._truth.events import Batch, Events, batch_of
from puppi.study.__main__ import main
from puppi.study._check.judging import FINE, PROBLEM, UNDECIDED, _judged, compare, judge
from puppi.study._check.survey import survey
from puppi.study._measure.methods import Learned, Method, Puppi
from puppi.study._measure.statistics import Values

METHODS = {"learned": Learned.by_name_or_file("learned_v2")}


@pytest.fixture(scope="module")
def sound(collisions):
    """At 10 to 60 pileup."""
    hard, pileup = ([puppi.sim.from_rows(event) for event in group] for group in collisions)
    counts = np.random.default_rng(1).integers(10, 61, len(hard))
    overlaid = puppi.sim.Overlay(pileup)(hard, n_pileup=counts)
    return batch_of(Events(puppi.sim.Detector()(overlaid.particles), counts))


@pytest.fixture(scope="module")
def surveyed(sound):
    return survey([sound[:120], sound[120:]], METHODS, "data")


def planted(events, methods=METHODS, **columns):
    return survey([Batch(events.table | columns, events.n_pileup)], methods, "data")


def problems(rows):
    return "\n".join(what for what, _, _, outcome, _ in rows if outcome == PROBLEM)


def test_sound_events_pass(surveyed):
    outcomes = {what: outcome for what, _, _, outcome, _ in judge(surveyed)}
    assert PROBLEM not in outcomes.values()
    assert not surveyed.warned
    for check in ("separation", "kept pT", "jet count", "tracks: no dead", "neutrals: no dead"):
        assert [outcome for what, outcome in outcomes.items() if check in what] == [FINE]


def test_origins_that_mean_nothing_show_in_the_hidden_tracks(sound):
    origin = sound.table["origin"].copy()
    origin[origin > 0] = np.random.default_rng(2).permutation(origin[origin > 0])
    assert "separation of hidden tracks" in problems(judge(planted(sound, origin=origin)))


def test_a_hidden_track_keeps_nothing_that_tells_its_vertex(sound):
    p = sound.table
    dz = np.select([p["origin"] == 1, p["origin"] == 2], [0.0, 3.0], np.nan)

    class Peeking(Method):
        def __call__(self, events):
            return 1.0 * ((events.table["origin"] == 1) | (events.table["dz"] == 0))

    hidden = planted(sound, {"peeking": Peeking()}, dz=dz).hidden["peeking"]
    assert np.sum(hidden["origin"] == puppi.Origin.leading) > 500
    assert not hidden["weight"].any()


def test_pileup_that_is_taken_for_leading_shows_against_the_vertices(sound):
    p = sound.table
    leaks = (p["origin"] == 2) & (np.cos(p["phi"]) > 0) & (p["eta"] > 0)
    faulty = {"origin": np.where(leaks, 1, p["origin"]), "pt": np.where(leaks, 10, 1) * p["pt"]}
    found = problems(judge(planted(sound, **faulty)))
    for quantity in ("kept pT", "jet count", "missing energy"):
        assert f"share of the {quantity}" in found


@pytest.mark.parametrize(
    ("kind", "fault", "factor"),
    [("neutrals", "dead", 0), ("neutrals", "hot", 4), ("tracks", "dead", 0)],
)
def test_a_dead_or_hot_region_is_found_at_its_place(sound, kind, fault, factor):
    p = sound.table
    patch = (abs(p["eta"] - 2) < 0.5) & (np.cos(p["phi"] + 1.22) > np.cos(0.35))
    patch &= (p["origin"] == 0) == (kind == "neutrals")
    rows = judge(planted(sound, pt=np.where(patch, factor, 1) * p["pt"]))
    (region,) = re.findall(r".* region at .*", problems(rows))
    assert region.startswith(f"{kind}: pT in a {fault} region at η 1.5 to 2.5")
    assert [float(x) for x in re.findall(r"-\d\.\d", region)] == pytest.approx(
        [-1.57, -0.87], abs=0.25
    )


def test_coarse_towers_draw_no_false_stripes(sound):
    step = 2 * np.pi / 32
    phi = (sound.table["phi"] // step + 0.5) * step
    assert "region" not in problems(judge(planted(sound, {"paper": Puppi("paper")}, phi=phi)))


def test_an_input_outside_the_training_is_named(sound):
    events, methods = sound[:40], {"learned": Learned.by_name_or_file("learned_v3")}
    found = planted(events, methods, pt=1000 * events.table["pt"])
    assert "MeV" in found.warned[0]
    named = re.search(r"input \S*pt\S*: share outside", problems(judge(found)))
    assert named[0] not in problems(judge(planted(events, methods)))


def test_a_simulation_that_differs_is_told_from_one_that_does_not(sound):
    data, simulation = planted(sound[0::2]), sound[1::2]
    assert not problems(compare(data, planted(simulation)))
    harder = planted(simulation, pt=1.4 * simulation.table["pt"])
    assert "kept pT" in problems(compare(data, harder))


@pytest.mark.parametrize(("mean", "outcome"), [(0.27, FINE), (0.34, PROBLEM)])
def test_as_many_events_as_are_asked_for_settle_a_check(mean, outcome):
    def judged(size):
        values = Values(mean + np.resize([-1, 1], size), np.arange(size))
        return _judged("", values.mean(), -0.3, 0.3, size)

    row = judged(100)
    assert row.outcome == UNDECIDED
    assert judged(row.needed * 7 // 10 // 2 * 2).outcome == UNDECIDED
    assert judged(row.needed * 14 // 10 // 2 * 2)[3:] == (outcome, 0)


def test_a_map_says_how_many_events_would_show_a_dead_cell(sound):
    def neutrals(size):
        rows = judge(planted(sound[:size], {"paper": Puppi("paper")}))
        return next(row for row in rows if row.what.startswith("neutrals: no dead"))

    row = neutrals(10)
    assert row.outcome == UNDECIDED
    assert neutrals(2 * row.needed).outcome == FINE


def write_table(path, events):
    columns = {name: events.table[name] for name in ("event", "pt", "eta", "phi", "origin")}
    columns["npu"] = events.n_pileup[columns["event"]]
    np.savetxt(
        path, np.transpose([*columns.values()]), "%.5g", ",", header=",".join(columns), comments=""
    )
    return str(path)


def test_the_command_decides_nothing_on_ten_events(sound, tmp_path, capsys):
    files = [
        write_table(tmp_path / "<b>data.csv", sound[:10]),
        write_table(tmp_path / "sim.csv", sound[10:50]),
    ]
    assert main(["check", *files, "-o", str(tmp_path)]) == 0
    printed = capsys.readouterr().out
    assert "only 10 events, which prove little" in printed
    assert int(re.search(r"about (\d+) events in each file would settle", printed)[1]) >= 30
    numbers = json.loads((tmp_path / "check.json").read_text())
    assert {row["outcome"] for row in numbers["tables"]["Data over simulation"]} == {"undecided"}
    assert list(numbers["figures"]["kept pT"]["series"])[:2] == [
        "learned, data",
        "learned, simulation",
    ]
    assert (tmp_path / "figures/map_neutrals_simulation.pdf").read_bytes().startswith(b"%PDF")
    page = (tmp_path / "check.html").read_text()
    assert "&lt;b&gt;data.csv" in page
    assert "<b>" not in page
