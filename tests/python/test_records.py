"""Results that are records: the particles for FastJet, and missing energy."""

import dataclasses
import pickle
import subprocess
import sys

import numpy as np
import pytest

import puppi

ak = pytest.importorskip("awkward")
vector = pytest.importorskip("vector")


def momenta_of(particles):
    return vector.zip({name: particles[name] for name in ("pt", "eta", "phi", "mass")})


@pytest.mark.parametrize("preset", ["cms_run3", "learned"])
def test_weighted_particles_are_the_survivors_times_their_weights(events, preset):
    weights = puppi.weights(events, preset=preset)
    expected = (momenta_of(events.particles) * weights)[weights > 0]
    found = puppi.weighted_particles(events, preset=preset)
    assert found.index.to_list() == ak.local_index(weights)[weights > 0].to_list()
    assert found.weight.to_list() == weights[weights > 0].to_list()
    for name in ("px", "py", "pz", "E", "pt"):
        assert ak.all(ak.isclose(getattr(found, name), getattr(expected, name), 1e-9, 1e-9))
    assert puppi.weighted_particles(events, weights).to_list() == found.to_list()
    assert pickle.loads(pickle.dumps(found)).eta.to_list() == found.eta.to_list()


def test_fastjet_takes_them(events):
    fastjet = pytest.importorskip("fastjet")
    weights = puppi.weights(events)
    definition = fastjet.JetDefinition(fastjet.antikt_algorithm, 0.4)
    found, expected = (
        ak.sort(fastjet.ClusterSequence(inputs, definition).inclusive_jets(min_pt=10).pt)
        for inputs in (
            puppi.weighted_particles(events),
            (momenta_of(events.particles) * weights)[weights > 0],
        )
    )
    assert ak.count(found) > len(events)
    assert ak.all(ak.isclose(found, expected))


def test_what_is_masked_or_has_no_pt_is_left_out():
    particles = ak.Array(
        [[{"pt": 0, "eta": 0, "phi": 0}, None, {"pt": 4, "eta": 0, "phi": 0}], None, []]
    )
    only = {"px": 2, "py": 0, "pz": 0, "E": 2.5, "weight": 0.5, "index": 2}
    assert puppi.weighted_particles(particles, 0.5, mass=3).to_list() == [[only], None, []]


def test_a_table_s_index_is_its_row(tiny):
    table = {name: np.repeat(values, 2) for name, values in tiny.items()} | {"event": [8, 7] * 5}
    seventh, eighth = puppi.weighted_particles(table, n_pileup=1)
    assert (seventh["index"].tolist(), eighth["index"].tolist()) == ([7, 9], [6, 8])
    assert seventh["weight"] == pytest.approx([1, 0.682689], abs=1e-5)


def test_bad_weights_and_needless_arguments_are_refused(tiny):
    with pytest.raises(puppi.InputError, match="event 0, particle 3: weight"):
        puppi.weighted_particles(tiny, [0, 0, 0, 2, 0])
    with pytest.raises(TypeError, match="not both"):
        puppi.weighted_particles(tiny, 1, preset="learned")


def test_missing_energy_is_an_array_of_records(events):
    missing = puppi.missing_energy(events.particles, weights=1)
    assert isinstance(missing, ak.Array)
    assert isinstance(missing, puppi.MissingEnergy)
    third = puppi.missing_energy(events.particles[2].to_numpy(), weights=1)
    assert missing[2].to_list() == dataclasses.asdict(third)
    assert (missing[2].pt, missing.phi[2]) == (third.pt, third.phi)
    chosen = ak.with_field(events, missing, "met")[missing.pt >= third.pt]
    assert ak.min(chosen.met.pt) == third.pt
    assert pickle.loads(pickle.dumps(missing)).to_list() == missing.to_list()


def test_missing_energy_is_a_vector(events):
    missing = puppi.missing_energy(events.particles, weights=1)
    visible = ak.sum(momenta_of(events.particles), axis=1).to_Vector2D()
    assert ak.max((missing + visible).pt) < 1e-9
    assert ak.all(ak.isclose((visible - missing).pt, 2 * missing.pt))
    assert ak.all(ak.isclose(abs(missing.delta_phi(visible)), np.pi))


@pytest.mark.filterwarnings("ignore:Missing cross-reference", "ignore:Branch")
@pytest.mark.parametrize("mode", ["virtual", "dask"])
def test_in_coffea(events, tmp_path, mode):
    nanoevents = pytest.importorskip("coffea.nanoevents")
    from sample_events import write_pfnano

    write_pfnano(tmp_path / "a.root", events)
    nano = nanoevents.NanoEventsFactory.from_root(
        {str(tmp_path / "a.root"): "Events"}, schemaclass=nanoevents.PFNanoAODSchema, mode=mode
    ).events()
    arguments = {"origin": puppi.cms_origins(nano.PFCands), "n_pileup": nano.PV.npvsGood}
    inputs = puppi.weighted_particles(nano.PFCands, preset="cms_run3", **arguments)
    nano["Missing"] = puppi.missing_energy(nano.PFCands, weights=nano.PFCands.puppiWeight)
    balance = ak.sum(inputs.pt * np.cos(inputs.deltaphi(nano.Missing)), axis=1) / nano.Missing.pt
    balance = balance.compute(scheduler="synchronous") if mode == "dask" else balance
    assert balance.to_list() == pytest.approx([-1] * len(events), abs=1e-3)


def test_records_need_no_vector_library():
    script = (
        "import sys; sys.modules['vector'] = None; import awkward as ak, puppi;"
        "events = ak.Array([[{'pt': 4, 'eta': 0, 'phi': 0}]]);"
        "print(puppi.missing_energy(events, weights=1)[0].px,"
        "puppi.weighted_particles(events, 1).E)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "-4.0 [[4]]\n"
