"""Files in one line."""

import gzip
import sys

import pytest
from root_trees import branches_of, prefixed, same, write_tree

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


def energy_flow(towers=TOWERS):
    branches = prefixed("EFlowTrack.", TRACKS) | prefixed("EFlowPhoton.", towers)
    return branches | prefixed("EFlowNeutralHadron.", towers) | {"Vertex_size": [7, 1, 9]}


@pytest.fixture
def write(tmp_path):
    return lambda branches, name="a.root", kind="TTree": write_tree(tmp_path / name, branches, kind)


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


def test_steps_are_the_whole_in_pieces(write, root):
    paths = [write(energy_flow()), write(energy_flow(), "b.root")]
    steps = list(puppi.read(paths, step=2, max_events=5))
    assert [len(events) for events in steps] == [2, 1, 2]
    assert ak.concatenate(steps).to_list() == puppi.read(paths)[:5].to_list()
    text = root / "examples/data/dijet.pu14"
    assert ak.concatenate(list(puppi.read(text, step=2))).to_list() == puppi.read(text).to_list()
    with pytest.raises(ValueError, match="step must be 1 or more"):
        puppi.read(text, step=0)


def test_events_beyond_the_first_basket(tmp_path):
    tree = {name: ak.Array(values)[[0, 1, 2] * 4] for name, values in energy_flow().items()}
    tree["Vertex_size"] = ak.Array([2, 1, 3] * 4)
    with uproot.recreate(tmp_path / "a.root") as file:
        file.mktree("Delphes", {name: values.type.content for name, values in tree.items()})
        for _ in range(3):
            file["Delphes"].extend(tree)
    steps = list(puppi.read(tmp_path / "a.root", step=7))
    for events in (puppi.read(tmp_path / "a.root"), ak.concatenate(steps)):
        assert events.particles.pt.to_list() == [[1, 2, 4, 4], [], [3, 5, 5]] * 12
        assert events.n_pileup.to_list() == [2, 1, 3] * 12


def test_no_more_is_read_than_is_asked_for(tmp_path):
    rows = "".join(f"{event},1,0,0,leading\n" for event in range(20))
    (tmp_path / "a.csv").write_text(f"event,pt,eta,phi,origin\n{rows}20,oops,0,0,leading\n")
    paths = [tmp_path / "a.csv", tmp_path / "absent.csv"]
    assert len(puppi.read(paths, max_events=10)) == 10
    assert len(next(puppi.read(paths, step=5))) == 5


def test_a_table_s_own_columns_keep_their_values(root):
    events = puppi.read(root / "tests/field/extra_columns.csv")
    particles = ak.flatten(events.particles)
    assert events.event_id.to_list() == ["007", "008"]
    assert ak.nan_to_none(particles.time).to_list() == [0.25, None, -0.5]
    assert particles.track_id.to_list() == [2**53 + 1, 2**53 + 3, 2**53 + 5]
    assert particles.leading_fraction.to_list() == [1, 0.75, 0]


def test_files_are_joined_without_loss(root, tmp_path):
    (tmp_path / "a.csv").write_text("event_id,pt,eta,phi,origin,track_id\n9,1,0,0,1,4\n")
    paths = [tmp_path / "a.csv", root / "tests/field/extra_columns.csv"]
    events = puppi.read(paths)
    assert events.event_id.to_list() == ["9", "007", "008"]
    assert events.particles.track_id[:, 0].to_list() == [4, 2**53 + 1, 2**53 + 5]


def test_a_lazy_table_has_the_types_of_the_whole(tmp_path, monkeypatch):
    pytest.importorskip("dask_awkward")
    rows = "".join(f"{event},1,0,0,1,{event}\n" for event in range(100))
    path = tmp_path / "a.csv"
    path.write_text(f"event,pt,eta,phi,origin,time\n{rows}last,1,0,0,1,0.5\n")
    events = puppi.read(path, lazy=True).compute(scheduler="synchronous")
    assert same(events, puppi.read(path))
    assert (events.event[-1], events.particles.time[-1, 0]) == ("last", 0.5)
    monkeypatch.setattr(sys.modules["puppi._io.read"], "_PARTICLES_THAT_SET_TYPES", 5)
    with pytest.raises(puppi.InputError, match="changes its type"):
        puppi.read(path, lazy=True).compute(scheduler="synchronous")


def test_tables_give_what_was_measured(root):
    tracks = puppi.read(root / "tests/python/data/phase2_vertices.csv", max_events=1).particles
    assert {"dz", "dz_error", "dt", "dt_error"} <= set(tracks.fields)


def test_a_cms_table_gives_what_was_measured(shared):
    cms = ak.flatten(puppi.read(shared / "public/cms/coffea-pfnano-sim.csv.gz").particles)
    assert ak.count(ak.nan_to_none(cms.dz)) == 8053 - 3295


@pytest.mark.parametrize("id_leaf", ["PDG", "type"])
def test_edm4hep(root, write, id_leaf):
    branches = branches_of(root / "tests/field/edm4hep.root")
    branches[f"ReconstructedParticles.{id_leaf}"] = branches.pop("ReconstructedParticles.PDG")
    for generated in (False, True):
        particles = puppi.read(write(branches), generated=generated).particles
        assert ak.num(particles).to_list() == [134, 240]
        assert ak.sum(particles.pt, axis=1).to_list() == pytest.approx([266.09, 543.12], abs=0.01)
        assert ak.sum(particles.origin == 1) == 107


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


def test_every_odd_text_file(root):
    cases = root / "tests/cli/data/cases"
    for path in cases.iterdir():
        pt = puppi.read(path).particles.pt
        assert sorted(ak.flatten(pt).to_list()) == pytest.approx([5, 10]), path
    assert ak.num(puppi.read(cases / "empty_event_between.hepmc3").particles)[1] == 0


def test_both_forms_of_a_real_delphes_file(root, write):
    path = root / "tests/python/data/delphes_candidates.root"
    with uproot.open(root / "tests/field/delphes_ordinary.root") as file:
        names = [f"EFlow*.{leaf}" for leaf in TRACKS | TOWERS]
        branches = file["Delphes"].arrays(filter_name=[*names, "Vertex_size"], how=dict)
    merged, apart = puppi.read(path), puppi.read(write(branches))
    assert merged.n_pileup.to_list() == apart.n_pileup.to_list() == [49, 38, 50, 53]
    assert ak.sum(merged.particles.origin == 2, axis=1).to_list() == [804, 590, 586, 634]
    assert merged.particles.fields == apart.particles.fields
    for name in merged.particles.fields:
        assert ak.max(abs(merged.particles[name] - apart.particles[name])) < 1e-4
