"""Store what a user of the installed release might: python write.py NAME.pickle.gz

Run it once, with the release itself and the lowest NumPy that it allows, since an old NumPy cannot
open the pickles of a new one. ../test_released.py opens the result in every later release.
"""

import gzip
import pickle
import sys
import tempfile
from pathlib import Path

import numpy as np

import puppi
from puppi import plot, sim, study, train

DATA = Path(__file__).resolve().parents[3] / "examples/data"


def saved(thing):
    with tempfile.TemporaryDirectory() as folder:
        thing.save(Path(folder, "file"))
        return Path(folder, "file").read_bytes()


def with_tracker(event):
    """A third of the pileup tracks come near enough to the vertex to be in doubt."""
    rng = np.random.default_rng(1)
    size = len(event["pt"])
    is_pileup = event["origin"] == puppi.Origin.pileup
    if_track = np.where(event["origin"] == puppi.Origin.unknown, np.nan, 1)
    dz_error = if_track * 0.008 * np.cosh(event["eta"]) * np.hypot(0.2, 1 / event["pt"])
    dt_error = if_track * 0.035
    dz = rng.normal(is_pileup * rng.choice([0.05, -1, 4], size), dz_error)
    dt = rng.normal(is_pileup * rng.normal(0, 0.18, size), dt_error)
    return {"dz": dz, "dz_error": dz_error, "dt": dt, "dt_error": dt_error}


hard, pileup = (puppi.read(DATA / name).particles for name in ("dijet.pu14", "minbias.pu14"))
detector = sim.Detector.by_name("particle_flow")
seen = detector(sim.Overlay(pileup, 15)(hard[:1]).particles)[0]
event = {name: seen[name].to_numpy() for name in ("pt", "eta", "phi", "mass", "origin", "pdg_id")}

edited = puppi.presets.cms_run3()
edited.regions[0].metric.cone_radius = 0.3
methods = {
    "edited configuration": edited,
    "first model": puppi.LearnedModel.built_in_v1(),
    "default model": puppi.LearnedModel(),
    "default learned configuration": puppi.LearnedConfig(),
}
weights = {name: puppi.weights(event, n_pileup=15, preset=m) for name, m in methods.items()}
modules = (puppi, puppi.presets, puppi.origin_rules, sim, plot, study, train)
stored = {
    "names": {module.__name__: module.__all__ for module in modules},
    "event": event,
    "weights": weights,
    "methods": methods,
    "files": {name: saved(m) for name, m in methods.items() if hasattr(m, "save")},
    "missing_energy": puppi.missing_energy(event, weights=weights["default model"]),
    "explanation": puppi.explain(event, n_pileup=15, preset=edited),
    "origin_rules": puppi.origin_rules.cms_run3(),
    "track_counting": puppi.TrackCounting(),
    "detector": detector,
    "error": puppi.InputError("pt is NaN", "pt", 3, 7),
}
measurements = stored["measurements"] = with_tracker(event)
numbered = [name for name in puppi._core.learned_names if name.startswith("learned_v")]
stored["numbered"] = {name: puppi.LearnedConfig.by_name(name) for name in numbered}
stored["checksums"] = {name: m.model.checksum() for name, m in stored["numbered"].items()}
stored["numbered weights"] = {
    (name, given): puppi.weights(event | {key: measurements[key] for key in given}, preset=name)
    for name in numbered
    for given in ((), ("dz",), ("dz", "dz_error"), tuple(measurements))
}
scored = sim.Detector()(sim.Overlay(pileup, 2)(hard[:12]).particles)
scorer = study.Scorer(study.Events(scored, 2))
# A pickle of its own, as it takes the study's packages to open.
stored["scorer"] = pickle.dumps((scorer, scorer(puppi.weights(scored, n_pileup=2))))
Path(sys.argv[1]).write_bytes(gzip.compress(pickle.dumps(stored), mtime=0))
