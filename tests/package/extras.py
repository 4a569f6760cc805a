"""The job that each extra is for: python extras.py EXTRA, or python extras.py numpy for none.

CI runs each where only that extra is installed, so a job fails if it needs another's packages.
"""

import os
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

import numpy as np

import puppi
from puppi import sim

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
N_PILEUP = 10
COLUMNS = ("pt", "eta", "phi", "mass", "pdg_id", "origin", "leading_fraction")


def collisions(name):
    blocks = (EXAMPLES / "data" / name).read_text().split("\nend")[:-1]
    return [sim.from_rows(np.loadtxt(block.splitlines(), ndmin=2)) for block in blocks]


def events():
    overlay = sim.Overlay(collisions("minbias.pu14"), N_PILEUP)
    return sim.Detector.by_name("particle_flow")(overlay(collisions("dijet.pu14")).particles)


def write_table():
    rows = [
        np.transpose([np.full(len(event), i), *(event[name] for name in COLUMNS)])
        for i, event in enumerate(events())
    ]
    header = ",".join(("event", *COLUMNS))
    np.savetxt("table.csv", np.concatenate(rows), "%.7g", ",", header=header, comments="")
    return "table.csv"


def jagged_events():
    import awkward as ak

    return ak.concatenate([ak.Array(event)[None] for event in events()[:4]])


def assert_removes_pileup(event, weights):
    neutral_pt = event["pt"] * (event["origin"] == puppi.Origin.unknown)
    share = event["leading_fraction"]
    assert np.sum(neutral_pt * abs(weights - share)) < 0.7 * np.sum(neutral_pt * (1 - share))


def job_numpy():
    event = events()[0]
    assert_removes_pileup(event, puppi.weights(event, preset="learned"))


def job_awkward():
    particles = jagged_events()
    weights = puppi.weights(particles, preset="learned")
    assert_removes_pileup(particles, weights)
    assert np.all(puppi.weighted_particles(particles, weights).weight == weights[weights > 0])


def job_dask():
    import dask_awkward
    from distributed import Client

    particles = jagged_events()
    lazy = puppi.weights(dask_awkward.from_awkward(particles, 2), preset="learned")
    with Client(n_workers=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"):
        assert_removes_pileup(particles, lazy.compute())


def job_files():
    import awkward as ak

    particles = puppi.read(write_table()).particles
    assert_removes_pileup(particles, puppi.weights(particles, preset="learned"))
    delphes = puppi.read(EXAMPLES / "root/delphes.root")
    assert 0 < np.mean(puppi.weights(delphes, preset="cms_run3")) < 0.5
    ak.to_parquet(delphes, "events.parquet")
    assert np.all(puppi.read("events.parquet").particles.pt == delphes.particles.pt)


def job_jets():
    jets = puppi.jets(jagged_events())
    assert np.all(jets.pileup_probability[jets.pt > 100] < 0.1)
    assert np.max(jets.px) > 20


def job_plot():
    from puppi import plot

    event = events()[0]
    figure = plot.event_display(event, puppi.weights(event, n_pileup=N_PILEUP))
    figure.savefig("event.png")
    assert sum(len(axes.collections) > 0 for axes in figure.axes) >= 4


def job_study():
    command = Path(sys.executable).with_name("puppi-study")
    subprocess.run([command, "recommend", write_table(), "--jobs=1", "-o", "out"], check=True)
    event = events()[0]
    tuned = puppi.Config.load("out/tuned.toml")
    assert_removes_pileup(event, puppi.weights(event, n_pileup=N_PILEUP, preset=tuned))


def train(*options):
    """Return what the command says."""
    command = [sys.executable, "-m", "puppi.train", write_table(), *options, "-o", "my.model"]
    run = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    assert run.returncode == 0, run.stdout
    event = events()[0]
    assert_removes_pileup(event, puppi.weights(event, preset=puppi.LearnedModel.load("my.model")))
    return run.stdout


def job_train():
    said = train("--fine-tune", "--epochs=1")
    assert "pip install" not in said, said


def job_training_without_awkward():
    assert find_spec("awkward") is None
    train("--epochs=20")


if __name__ == "__main__":
    os.environ["MPLBACKEND"] = "Agg"
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        globals()[f"job_{sys.argv[1]}"]()
