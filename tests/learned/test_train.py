"""The trainer, and its agreement with the C++ weighter."""

import gzip
import itertools
from pathlib import Path

import numpy as np
import pytest

import puppi
from puppi import sim

pytest.importorskip("jax")
pytest.importorskip("optax")

from puppi.train import LabelledEvent, _examples, _model_file, _network, read_labelled_events, train
from puppi.train.__main__ import main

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


def weigh(event, preset):
    columns = event.pt, event.eta, event.phi, event.origin
    return puppi.weights(*columns, mass=event.mass, pdg_id=event.pdg_id, preset=preset)


def write_table(path, events, fields=FIELDS):
    with gzip.open(path, "wt", compresslevel=1) as file:
        file.write(",".join(("event", *fields)) + "\n")
        for i, event in enumerate(events):
            columns = [np.full(len(event.pt), i), *(getattr(event, name) for name in fields)]
            np.savetxt(file, np.transpose(columns), "%.17g", ",")
    return str(path)


def test_cpp_inference_equals_the_trainers(events):
    rng = np.random.default_rng(1)
    first, second = (
        [
            (rng.integers(-500, 500, (n, m)) / 4096, rng.integers(-500, 500, m) / 4096 - (m < 3))
            for n, m in itertools.pairwise(widths)
        ]
        for widths in ((18, 1), (53, 27, 16, 2))
    )
    model = puppi.LearnedModel(_model_file.model_text(first, second, "random"))
    (checked,) = _examples.check_all(events[:1])
    candidates = _examples.make_example(checked, model._model, 0.4).candidates
    index = checked.features(model._model)["index"]
    logits = _network.logits(second, candidates.features.T)
    for logit, purpose in zip(logits, ("jets", "missing_energy"), strict=True):
        expected = np.asarray(_network.weights(logit, candidates))
        assert np.count_nonzero((expected > 0.02) & (expected < 0.98)) > 10
        found = weigh(events[0], puppi.LearnedConfig(model=model, purpose=purpose))
        np.testing.assert_allclose(found[index], expected, atol=1e-4)


def test_the_command_learns_from_a_table_and_its_seed_decides_the_model(events, tmp_path):
    table = write_table(tmp_path / "events.csv.gz", events[:20])
    assert main([table, "--epochs=60", "--seed=3", "-o", str(tmp_path / "my.model")]) == 0
    model = puppi.LearnedModel.load(tmp_path / "my.model")
    assert model == train(read_labelled_events(table), seed=3, epochs=60)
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
