"""Files in one line."""

import gzip

import numpy as np
import pytest

import puppi

ak = pytest.importorskip("awkward")
uproot = pytest.importorskip("uproot")

TRACKS = {
    "PT": [[1.0, 2.0], [], [3.0]],
    "Eta": [[0.1, 0.2], [], [0.3]],
    "Phi": [[1.0, 2.0], [], [3.0]],
    "Mass": [[0.14, 0.14], [], [0.1]],
    "PID": [[211, -211], [], [13]],
    "Charge": [[1, -1], [], [-1]],
    "IsRecoPU": [[0, 1], [], [0]],
    "HardEnergyFraction": [[1.0, 0.0], [], [0.0]],
}
TOWERS = {
    "ET": [[4.0], [], [5.0]],
    "Eta": [[0.4], [], [0.5]],
    "Phi": [[0.0], [], [1.0]],
    "HardEnergyFraction": [[0.25], [], [-1e-9]],
}
PFCANDS = {
    "pt": [[1.0, 2.0, 3.0, 4.0], []],
    "eta": [[0.0, 0.1, 0.2, 0.3], []],
    "phi": [[0.0, 0.1, 0.2, 0.3], []],
    "mass": [[0.14, 0.14, 0.14, 0.0], []],
    "pdgId": [[211, 211, 211, 22], []],
    "charge": [[1, 1, 1, 0], []],
    "dz": [[0.0, 3.0, 2.0, -1.0], []],
    "pvAssocQuality": [[7, 7, 5, 0], []],
    "puppiWeight": [[0.0, 1.0, 0.5, 1.0], []],
}


def prefixed(prefix, columns, *left_out):
    return {prefix + name: values for name, values in columns.items() if name not in left_out}


def energy_flow(towers=TOWERS):
    branches = prefixed("EFlowTrack.", TRACKS) | prefixed("EFlowPhoton.", towers)
    return branches | prefixed("EFlowNeutralHadron.", towers) | {"Vertex_size": [7, 1, 9]}


@pytest.fixture
def write(tmp_path):
    def write_tree(branches, name="a.root", kind="TTree"):
        arrays = {key: ak.Array(values) for key, values in branches.items()}
        with uproot.recreate(tmp_path / name) as file:
            if kind == "RNTuple":
                file.mkrntuple("Events", ak.Array(arrays))
            else:
                file.mktree("Events", {key: array.type.content for key, array in arrays.items()})
                file["Events"].extend(arrays)
        return tmp_path / name

    return write_tree


def test_delphes_energy_flow(write):
    events = puppi.read(write(energy_flow()))
    assert events.n_pileup.to_list() == [7, 1, 9]
    assert events.particles.pt.to_list() == [[1, 2, 4, 4], [], [3, 5, 5]]
    assert events.particles.origin.to_list() == [[1, 2, 0, 0], [], [1, 0, 0]]
    assert events.particles.pdg_id.to_list() == [[211, -211, 22, 0], [], [13, 22, 0]]
    assert events.particles.leading_fraction.to_list() == [[1, 0, 0.25, 0.25], [], [0, 0, 0]]


def test_truth_that_delphes_did_not_fill(write):
    unfilled = write(energy_flow(TOWERS | {"HardEnergyFraction": [[0.0], [], [0.0]]}))
    for paths in (unfilled, [write(energy_flow(), "b.root"), unfilled]):
        assert "leading_fraction" not in puppi.read(paths).particles.fields


def test_candidates_without_pileup_tracks_are_passed_over(write):
    stripped = prefixed("ParticleFlowCandidate.", TRACKS | {"IsRecoPU": [[0, 0], [], [0]]})
    assert puppi.read(write(stripped | energy_flow())).particles.origin[0, 1] == 2


def test_a_file_that_states_no_count(write):
    events = puppi.read(write(prefixed("ParticleFlowCandidate.", TRACKS)))
    with pytest.raises(puppi.InputError, match="n_pileup is NaN, as for a file that states none"):
        puppi.weights(events)
    assert puppi.weights(events, preset="learned").to_list() == [[1, 0], [], [1]]


@pytest.mark.parametrize(
    ("change", "rules", "origins"),
    [
        ({}, None, [2, 1, 0, 0]),
        ({}, "cms_run2_v11", [1, 2, 2, 0]),
        ({"puppiWeight": None}, None, [1, 2, 0, 0]),
        ({"fromPV": [[0, 3, 1, 3], []]}, None, [2, 1, 0, 0]),
        ({"fromPV": [[3, 3, 0, 3], []]}, puppi.origin_rules.cms_run3(), [1, 1, 2, 0]),
    ],
)
@pytest.mark.parametrize("form", ["TTree", "RNTuple", "RNTuple of records"])
def test_pfnano(write, change, rules, origins, form):
    columns = {name: values for name, values in (PFCANDS | change).items() if values}
    branches = prefixed("PFCands_", columns) | {"PV_npvsGood": [20, 30], "event": [5, 6]}
    if form.endswith("records"):
        branches = {"PFCands": ak.zip(columns), "PV": [{"npvsGood": 20}, {"npvsGood": 30}]}
    events = puppi.read(write(branches, kind=form.split()[0]), origin_rules=rules)
    assert events.particles.origin.to_list() == [origins, []]
    assert events.particles.pdg_id.to_list() == PFCANDS["pdgId"]
    assert events.n_pileup.to_list() == [20, 30]


@pytest.mark.parametrize(
    ("branches", "cause"),
    [
        (prefixed("Jet.", TRACKS), "no particles.*add Branch.*PFCands"),
        (prefixed("EFlowTrack.", TRACKS), "no particles.*add Branch.*PFCands"),
        (prefixed("ParticleFlowCandidate.", TRACKS, "IsRecoPU"), "IsRecoPU is missing.*add Branch"),
        (prefixed("PFCands_", PFCANDS, "dz", "puppiWeight"), "their origin.*fromPV"),
    ],
)
def test_errors_say_which_branches_to_write(write, branches, cause):
    with pytest.raises(puppi.InputError, match=f"(?s)a.root: .*{cause}"):
        puppi.read(write(branches))


def test_files_that_are_absent_or_cut_short(write, tmp_path):
    with pytest.raises(FileNotFoundError, match="none"):
        puppi.read(tmp_path / "none*.root")
    path = write(energy_flow())
    with path.open("rb") as file, pytest.raises(TypeError, match="must be a path"):
        puppi.read(file)
    for size in (50, 2000, path.stat().st_size // 2):
        (tmp_path / "cut.root").write_bytes(path.read_bytes()[:size])
        with pytest.raises(puppi.InputError, match=r"cut\.root: it is damaged or cut short"):
            puppi.read(tmp_path / "cut.root")


def test_many_files(write, tmp_path):
    none = {name: ak.Array(values)[:0] for name, values in energy_flow().items()}
    for name, branches in {"a:1.root": energy_flow(), "b": none, "c": energy_flow()}.items():
        write(branches, "new.root").rename(tmp_path / name)
    events = puppi.read(tmp_path / "*")
    assert events.n_pileup.to_list() == [7, 1, 9, 7, 1, 9]
    assert "leading_fraction" in events.particles.fields
    assert puppi.read(sorted(tmp_path.iterdir()), max_events=4).to_list() == events[:4].to_list()
    pytest.importorskip("dask_awkward")
    lazy = puppi.read(tmp_path / "*", lazy=True, events_per_partition=2)
    assert lazy.compute(scheduler="synchronous").to_list() == events.to_list()


def test_a_table(root, tmp_path):
    text = (root / "tests/core/data/cms_run3.csv").read_bytes()
    (tmp_path / "a.csv.gz").write_bytes(gzip.compress(text))
    events = puppi.read(tmp_path / "a.csv.gz")
    weights = puppi.weights(events.particles, n_pileup=events.n_pileup, preset="cms_run3")
    assert ak.max(abs(weights - events.particles.expected)) < 1e-4


def test_a_table_s_other_columns_do_not_become_coordinates(tmp_path):
    (tmp_path / "a.csv").write_text(
        "ev,npu,npv,PT,Eta,Phi,origin,t,z\n1,1000,0,3,0,0,unknown,7,8\n"
    )
    events = puppi.read(tmp_path / "a.csv")
    assert (events.particles.input_t[0, 0], events.particles.input_z[0, 0]) == (7, 8)
    assert puppi.weights(events).to_list() == [[0]]


def test_generator_events_have_no_pileup(root):
    events = puppi.read(root / "examples/data/dijet.pu14", max_events=2, tracker_eta=1)
    assert events.n_pileup.to_list() == [0, 0]
    assert 0.8 < ak.max(abs(events.particles.eta[events.particles.origin == 1])) < 1


def test_every_odd_text_file(shared):
    for path in (shared / "cases").iterdir():
        pt = puppi.read(path).particles.pt
        assert sorted(ak.flatten(pt).to_list()) == pytest.approx([5, 10]), path
    assert ak.num(puppi.read(shared / "cases/empty_event_between.hepmc3").particles)[1] == 0


def test_both_forms_of_a_real_delphes_file(shared, write):
    path = shared / "detectors/delphes-eflow.root"
    with uproot.open(path) as file:
        names = [f"EFlow*.{leaf}" for leaf in TRACKS | TOWERS]
        branches = file["Delphes"].arrays(filter_name=[*names, "Vertex_size"], how=dict)
    merged, apart = puppi.read(path), puppi.read(write(branches))
    assert merged.n_pileup.to_list() == apart.n_pileup.to_list() == [49, 38, 50, 53]
    assert ak.sum(merged.particles.origin == 2, axis=1).to_list() == [804, 590, 586, 634]
    assert merged.particles.fields == apart.particles.fields
    for name in merged.particles.fields:
        assert ak.max(abs(merged.particles[name] - apart.particles[name])) < 1e-4


def test_cms_s_stored_weights_are_reproduced(shared):
    events = puppi.read(shared / "public/cms-pfnano.root")
    particles = events.particles
    assert ak.sum(ak.num(particles)) == 18197
    without_leptons = puppi.no_lepton_origins(particles)
    for origin, stored in ((None, "puppiWeight"), (without_leptons, "puppiWeightNoLep")):
        weights = puppi.weights(events, origin=origin, preset="cms_run2_v11")
        assert np.max(abs(weights - particles[stored])[particles.charge == 0]) < 0.02
