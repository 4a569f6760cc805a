"""The trainer, and its agreement with the C++ weighter."""

import gzip
import itertools
import re
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest

import puppi
from puppi import sim
from puppi._truth import checked_events

pytest.importorskip("jax")
pytest.importorskip("optax")

from puppi.pythia import Sample
from puppi.train import (
    LabelledEvent,
    _collisions,
    _examples,
    _model_file,
    _network,
    read_labelled_events,
    simulate,
    train,
)
from puppi.train.__main__ import main
from puppi.train._held_out import verdict

ROOT = Path(__file__).parents[2]
HEADER = "event,pt,eta,phi,origin,leading_fraction\n"


FIELDS = ("pt", "eta", "phi", "origin", "leading_fraction", "mass", "pdg_id")


@pytest.fixture(scope="module")
def events():
    hard, pileup = (
        puppi.read(ROOT / "examples/data" / name).particles
        for name in ("dijet.pu14", "minbias.pu14")
    )
    overlaid = sim.Overlay(pileup)(hard, n_pileup=30).particles
    seen = sim.Detector.by_name("particle_flow")(overlaid)
    return [
        LabelledEvent(*(event[name].to_numpy() for name in FIELDS), generated)
        for event, generated in zip(seen, hard, strict=True)
    ]


def weigh(event, preset, **more):
    columns = event.pt, event.eta, event.phi, event.origin
    return puppi.weights(*columns, mass=event.mass, pdg_id=event.pdg_id, preset=preset, **more)


def write_table(path, events, fields=FIELDS):
    with gzip.open(path, "wt", compresslevel=1) as file:
        file.write(",".join(("event", *fields)) + "\n")
        for i, event in enumerate(events):
            columns = [np.full(len(event.pt), i), *(getattr(event, name) for name in fields)]
            np.savetxt(file, np.transpose(columns), "%.17g", ",")
    return str(path)


@pytest.fixture(scope="module")
def simulated(tmp_path_factory):
    if not find_spec("pythia8mc"):
        pytest.skip("needs Pythia")
    few = (  # Pythia takes seconds to start on each.
        Sample("inelastic", 140_000, 1),
        Sample("ttbar", 14_000, 2, underlying_event=True),
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_collisions, "_SAMPLES", few)
        return list(simulate(60, cache=tmp_path_factory.mktemp("events"), progress=False))


# Some simulated events are odd on purpose, such as those with no track at the vertex.
odd_events = pytest.mark.filterwarnings("ignore::puppi.PuppiWarning")


@odd_events
def test_cpp_inference_equals_the_trainers(simulated):
    model = puppi.LearnedModel()
    draft = _model_file.Draft.of(model)
    second = draft.networks["second"]
    low, high = np.transpose(list(second.inputs.values()))
    n_tracks = 0
    for event in checked_events(simulated[:8]):
        checked = _examples.CheckedEvent.of(event)
        if not (example := _examples.make_example(checked, model, 0.4)):
            continue
        found = checked.features(model, "second")
        logits = _network.logits(second.layers, np.clip(found["features"], low, high).T)
        both = weigh(event, draft.model(), with_met_weights=True, **(event.measurements or {}))
        for logit, weights in zip(logits, both, strict=True):
            expected = _network.weights(logit, example.candidates, draft.thresholds[1])
            np.testing.assert_allclose(weights[found["index"]], expected, atol=1e-4)
        n_tracks += example.candidates.has_dz.sum()
    assert n_tracks > 20


def test_simulated_leading_tracks_are_near_the_vertex_and_pileup_is_spread(simulated):
    events = [e for e in simulated if "dz" in e.measurements]
    dz = np.abs(np.concatenate([e.measurements["dz"] for e in events]))
    share = np.concatenate([e.leading_fraction for e in events])
    assert np.nanmedian(dz[share == 1]) < 0.1
    assert 0.01 < np.mean(dz[(share == 1) & np.isfinite(dz)] > 0.5) < 0.3
    assert 2 < np.nanmedian(dz[share == 0]) < 8


@odd_events
def test_a_training_with_dz_makes_a_model_that_weighs_tracks(simulated):
    model = train(simulated, epochs=30, progress=False)
    events = [e for e in simulated if "dz" in e.measurements]
    weights = np.concatenate([weigh(e, model, **e.measurements) for e in events])
    is_track = np.concatenate([np.isfinite(e.measurements["dz"]) for e in events])
    share = np.concatenate([e.leading_fraction for e in events])
    assert weights[is_track & (share == 1)].mean() > 0.4
    assert weights[is_track & (share == 0)].mean() < 0.05


def test_fine_tuning_with_a_truth_holds_events_out_and_says_what_it_gained(
    events, tmp_path, capsys
):
    table = write_table(
        tmp_path / "events.csv.gz", events, [f for f in FIELDS if f != "leading_fraction"]
    )
    truth, output = ROOT / "examples/data/dijet.pu14", tmp_path / "my.model"
    assert main([table, "--fine-tune", "--truth", str(truth), "--epochs=2", "-o", str(output)]) == 0
    model, held = puppi.LearnedModel.load(output), len(events) // 5
    assert model.description().endswith(
        f"tuned on {len(events) - held} events for 2 epochs with seed 1"
    )
    assert len(_model_file.Draft.of(model).trained_on) == len(events) - held
    assert "data events.csv.gz" in output.read_text()
    assert re.search("gained nothing|is not known", capsys.readouterr().out)
    # Without true shares, no error can be learned.
    before, after = (_model_file.Draft.of(x).networks for x in (puppi.LearnedModel(), model))
    assert after["pt_error"].lines() == before["pt_error"].lines()
    change = np.abs(weigh(events[4], model) - weigh(events[4], "learned"))
    assert 0 < np.average(change, weights=events[4].pt) < 0.02


def test_the_verdict_tells_a_gain_from_none_and_from_harm(events):
    good = puppi.LearnedModel()
    draft = _model_file.Draft.of(good)
    matrix, biases = draft.networks["second"].layers[-1]
    draft.networks["second"].layers[-1] = matrix, biases - 4
    bad = draft.model()
    held = events * 3
    assert "model is better" in verdict(bad, good, held)
    assert "did harm" in verdict(good, bad, held)
    assert re.search(r"± .* before and .* ± .* after.*gained nothing", verdict(good, good, held))


def test_fine_tuning_moves_the_quality_towards_the_events_given(events):
    """In some the true shares are far from any weight, and in the others the jets are fakes."""

    def quality(model):
        particles = [{name: getattr(e, name) for name in FIELDS} for e in events]
        jets = np.concatenate([puppi.jets(p, model) for p in particles])
        variances = [puppi.missing_energy(p, preset=model).cov_xx for p in particles]
        return np.mean(jets["pileup_probability"]), np.mean(jets["pt_error"]), np.mean(variances)

    rng = np.random.default_rng(1)
    noisy = [
        replace(e, leading_fraction=e.leading_fraction * (rng.random(len(e.pt)) < 0.5))
        for e in events * 6
    ]
    soft = [
        replace(
            e, generated={"pt": e.generated.pt / 40, "eta": e.generated.eta, "phi": e.generated.phi}
        )
        for e in events
    ]
    start = puppi.LearnedModel()
    tuned = train(events[:5], start=start, epochs=30, quality_events=noisy + soft * 3)
    assert np.all(np.divide(quality(tuned), quality(start)) > 1.1)


def test_a_version_2_model_is_fine_tuned_into_version_3(events, tmp_path):
    old = puppi.LearnedModel.built_in_v2()
    train(events[:10], start=old, epochs=1).save(tmp_path / "my.model")
    assert (tmp_path / "my.model").read_text().startswith("puppi-model 3")
    change = weigh(events[0], puppi.LearnedModel.load(tmp_path / "my.model")) - weigh(
        events[0], old
    )
    assert 0 < np.abs(change).mean() < 0.01


def test_a_shifted_truth_stops_the_training(events):
    shifted = [replace(a, generated=b.generated) for a, b in itertools.pairwise(events)]
    with pytest.raises(ValueError, match="not that of these events"):
        train(shifted, start=puppi.LearnedModel(), epochs=1)


def test_the_command_learns_from_a_table_and_its_seed_decides_the_model(events, tmp_path):
    table = write_table(tmp_path / "events.csv.gz", events[:20])
    assert main([table, "--epochs=60", "--seed=3", "-o", str(tmp_path / "my.model")]) == 0
    model = puppi.LearnedModel.load(tmp_path / "my.model")
    assert model == train(read_labelled_events(table), seed=3, epochs=60, data="events.csv.gz")
    assert model.description() == "trained on 20 events for 60 epochs with seed 3"

    error = dropped = 0
    for event in events[20:]:
        pt = np.where(event.origin == 0, event.pt, 0)
        error += pt @ (weigh(event, model) - event.leading_fraction) ** 2
        dropped += pt @ event.leading_fraction**2
    assert error < 0.5 * dropped


def test_a_version_1_model_cannot_be_fine_tuned(events):
    with pytest.raises(ValueError, match="version 1"):
        train(events, start=puppi.LearnedModel.built_in_v1())


def test_a_table_may_name_origins_and_have_other_columns(tmp_path):
    path = tmp_path / "events.csv"
    path.write_text(
        "Origin,note,leading_fraction,phi,eta,pt,event\npileup,a,0,3,2,1,7\n0,b,0.5,6,5,4,8\n"
    )
    rows = [[getattr(e, name)[0] for name in FIELDS] for e in read_labelled_events(path)]
    assert rows == [[1, 2, 3, 2, 0, 0, 0], [4, 5, 6, 0, 0.5, 0, 0]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("event,pt,eta,phi,origin\n0,1,0,0,0\n", "the events have no truth"),
        (HEADER + "0,1,0,0,0,1\n0,1,0\n", "events.csv:3"),
        (HEADER + "0,1,0,0,0,1\n1,1,0,0,0,2\n", "event 1, particle 0: leading_fraction is 2"),
        (HEADER + "0,1,0,0,0,1\n", "no event has both a pileup track and an unknown particle"),
    ],
)
def test_a_bad_table_is_explained_and_the_old_model_kept(tmp_path, capsys, text, message):
    table, output = tmp_path / "events.csv", tmp_path / "my.model"
    table.write_text(text)
    output.write_text("old")
    assert main([str(table), "-o", str(output)]) == 1
    assert message in capsys.readouterr().err
    assert output.read_text() == "old"


def test_a_bad_output_is_refused_before_any_work(tmp_path, capsys):
    assert main(["-o", str(tmp_path / "absent" / "my.model")]) == 1
    assert "cannot write" in capsys.readouterr().err
