"""The trainer, and its agreement with the C++ weighter."""

import dataclasses
import gzip
import itertools
from pathlib import Path

import numpy as np
import pytest

import puppi
from puppi import _core, sim

pytest.importorskip("jax")
pytest.importorskip("optax")

from puppi.train import LabelledEvent, _examples, _model_file, _network, read_labelled_events, train
from puppi.train.__main__ import main

ROOT = Path(__file__).parents[2]
HEADER = "event,pt,eta,phi,origin,leading_fraction\n"


def collisions(name):
    lines = (ROOT / "examples/data" / name).read_text().splitlines(keepends=True)
    events = "".join(line for line in lines if line[0] != "#").split("end\n")[:-1]
    return [sim.from_rows(np.array(text.split(), float).reshape(-1, 5)) for text in events]


@pytest.fixture(scope="module")
def events():
    overlay = sim.Overlay(collisions("minbias.pu14"))
    labelled = []
    for i, hard in enumerate(collisions("dijet.pu14")):
        seen = sim.Detector(cell_size=0.1 * (i % 2))(overlay(hard, i, n_pileup=30).particles, i)
        labelled.append(LabelledEvent(*(seen[f.name] for f in dataclasses.fields(LabelledEvent))))
    return labelled


def weigh(event, model):
    columns = event.pt, event.eta, event.phi, event.origin
    return puppi.weights(*columns, mass=event.mass, n_pileup=30, preset=model)


@pytest.mark.parametrize("widths", [(48, 2), (48, 27, 16, 2)])
def test_cpp_inference_equals_the_trainers(events, widths):
    rng = np.random.default_rng(1)
    layers = [
        (rng.integers(-500, 500, (n, m)) / 4096, rng.integers(-500, 500, m) / 4096)
        for n, m in itertools.pairwise(widths)
    ]
    layers[-1][1][0] -= 3
    model = puppi.LearnedModel(_model_file.model_text(layers, "random"))
    for event in events[:2]:
        batch = _examples.make_example(event, None)
        expected = np.asarray(_network.weights(_network.logits(layers, batch), batch))
        assert np.count_nonzero((expected > 0.02) & (expected < 0.98)) > 10
        np.testing.assert_allclose(weigh(event, model)[event.origin == 0], expected, atol=1e-4)


@pytest.mark.parametrize(
    ("feature", "origin", "radius", "scale"),
    [
        (15, 1, 0.08, 0.5),
        (19, 1, 1.2, 0.5),
        (26, 2, 0.16, 0.5),
        (27, 2, 0.32, 1),
        (29, 0, 0.32, 0.5),
    ],
)
def test_cone_sums_equal_an_all_pairs_evaluation(events, feature, origin, radius, scale):
    event = events[1]
    pt, eta, phi, mass = map(np.ascontiguousarray, (event.pt, event.eta, event.phi, event.mass))
    felt = pt >= 1e-3
    wanted = (event.origin == 0) & felt
    features = _core.learned_features(pt, eta, phi, event.origin.astype(np.int32), mass, wanted)

    near = (event.origin == origin) & felt
    turn = (phi[wanted, None] - phi[near] + np.pi) % (2 * np.pi) - np.pi
    squared = (eta[wanted, None] - eta[near]) ** 2 + turn**2
    sums = (np.maximum(1 - squared / radius**2, 0) ** 2 * (squared > 0)) @ pt[near]
    assert sums.max() > 1
    np.testing.assert_allclose(features[:, feature], np.log1p(sums / scale), atol=1e-4)


def test_the_sample_of_particles_stands_for_them_all(events):
    rng = np.random.default_rng(1)
    batches = list(_examples.make_batches(events, rng))
    sampled = sum((b.particles.pt * b.particles.stands_for).sum() for b in batches)
    assert sampled == pytest.approx(sum(e.pt[e.origin == 0].sum() for e in events), rel=0.03)


def test_the_command_learns_from_a_table_and_its_seed_decides_the_model(events, tmp_path):
    table = tmp_path / "events.csv.gz"
    with gzip.open(table, "wt", compresslevel=1) as file:
        file.write(HEADER.replace("\n", ",mass\n"))
        for i, event in enumerate(events[:20]):
            columns = [np.full(len(event.pt), i), *dataclasses.astuple(event)]
            np.savetxt(file, np.transpose(columns), "%.17g", ",")
    assert main([str(table), "--epochs=60", "--seed=3", "-o", str(tmp_path / "my.model")]) == 0
    model = puppi.LearnedModel.load(tmp_path / "my.model")
    assert model == train(events[:20], seed=3, epochs=60)
    assert model.description() == "trained on 20 events for 60 epochs with seed 3"

    error = dropped = 0
    for event in events[20:]:
        pt = np.where(event.origin == 0, event.pt, 0)
        error += pt @ (weigh(event, model) - event.leading_fraction) ** 2
        dropped += pt @ event.leading_fraction**2
    assert error < 0.4 * dropped


def test_the_built_in_model_is_as_the_trainer_writes_it():
    path = ROOT / "include/puppi/learned/detail/default_model.inc"
    assert _model_file.as_cpp_literal(puppi.LearnedModel()) == path.read_text()


def test_a_table_may_name_origins_and_have_other_columns(tmp_path):
    path = tmp_path / "events.csv"
    path.write_text(
        "Origin,note,leading_fraction,phi,eta,pt,event\npileup,a,0,3,2,1,7\n0,b,0.5,6,5,4,8\n"
    )
    rows = [np.hstack(dataclasses.astuple(e)).tolist() for e in read_labelled_events(path)]
    assert rows == [[1, 2, 3, 2, 0, 0], [4, 5, 6, 0, 0.5, 0]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("event,pt,eta,phi,origin\n", "line 1: the header has no column leading_fraction"),
        (HEADER + "0,1,0,0,0,1\n0,1,0\n", "line 3: the row has 3 cells"),
        (HEADER + "0,1,0,0,neutral,1\n", "line 2: cannot read 'neutral' as origin"),
        (HEADER + "0,1,0,0,0,1\n1,1,0,0,0,2\n", "event 1: particle 0: leading_fraction is 2.0"),
        (HEADER + "0,1,nan,0,0,1\n", "event 0: particle 0: eta is nan"),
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
