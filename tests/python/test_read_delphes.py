"""Delphes's files of other versions and cards. tests/field/README.md describes the samples."""

import numpy as np
import pytest
from root_trees import ak, branches_of, prefixed, renamed, same, write_tree

import puppi


@pytest.fixture(scope="module")
def field(root):
    return root / "tests/field"


@pytest.fixture(scope="module")
def ordinary(field):
    return branches_of(field / "delphes_ordinary.root")


@pytest.fixture(scope="module")
def expected(field):
    return puppi.read(field / "delphes_ordinary.root")


@pytest.fixture
def read(tmp_path):
    return lambda tree, **options: puppi.read(write_tree(tmp_path / "a.root", tree), **options)


def of(branches, collection):
    return {name: values for name, values in branches.items() if name.startswith(f"{collection}.")}


def test_an_ordinary_file(expected):
    particles = expected.particles
    assert ak.num(particles).to_list() == [1654, 1330, 1319, 1310]
    assert np.bincount(ak.flatten(particles.origin)).tolist() == [2873, 126, 2614]
    assert expected.n_pileup.to_list() == [49, 38, 50, 53]
    sums = [2523.22, 2244.43, 1945.27, 1875.63]
    assert ak.sum(particles.pt, axis=1).to_list() == pytest.approx(sums, abs=0.01)
    assert "dz" not in particles.fields


def test_origins_without_is_reco_pu(field, expected):
    assert same(puppi.read(field / "delphes_350.root").particles.origin, expected.particles.origin)


OLD = {"PT": [[1.0] * 4], "Eta": [[0.0] * 4], "Phi": [[0.0] * 4], "PID": [[211, 211, 211, 22]]}
OLD |= {"Charge": [[1, 1, 1, 0]], "Z": [[10.05, 14.0, 15.0, 0.0]]}
VERTICES = {"Vertex.Z": [[15.0, 10.0]], "Vertex.Index": [[1, 0]], "Vertex_size": [2]}


def test_a_decay_in_flight_follows_its_generated_particle(read):
    tree = prefixed("Flow.", OLD) | VERTICES
    assert read(tree).particles.origin.to_list() == [[1, 2, 2, 0]]
    pointing_back = tree | {"Flow.DZ": [[10.05, 10.3, 15.0, 0.0]]}
    assert read(pointing_back).particles.origin.to_list() == [[1, 1, 2, 0]]
    tree |= {
        "Flow.Particle": [[9, 2, 8, 0]],
        "Particle.fUniqueID": [[1, 2]],
        "Particle.IsPU": [[0, 0]],
    }
    assert read(tree).particles.origin.to_list() == [[1, 1, 2, 0]]


def test_an_old_file_without_vertices(read):
    no_pileup = prefixed("Flow.", OLD | {"Z": [[0.0, 0.0, 3.0, 0.0]]})
    assert read(no_pileup).particles.origin.to_list() == [[1, 1, 1, 0]]
    with pytest.raises(puppi.InputError, match="add Branch PileUpMerger/vertices"):
        read(prefixed("Flow.", OLD))


def test_branches_of_any_name(field, ordinary, expected, read):
    assert same(puppi.read(field / "delphes_other_names.root"), expected)
    tree = ordinary
    for old, new in {
        "EFlowTrack": "A",
        "EFlowPhoton": "B",
        "EFlowNeutralHadron": "C",
        "Vertex": "D",
    }.items():
        tree = renamed(tree, old, new)
    assert same(read(tree), expected)

    tree |= renamed(of(tree, "A"), "A.", "Other.")
    with pytest.raises(puppi.InputError, match=r"A or Other could be the tracks.*collection="):
        read(tree)
    assert same(read(tree, collection=["Other", "B", "C"]), expected)
    with pytest.raises(puppi.InputError, match="no particles called X, but has: A, Other, B, C"):
        read(tree, collection="X")


def test_tracks_after_subtraction(ordinary, expected, read):
    tracks = of(ordinary, "EFlowTrack")
    kept = {name: values[tracks["EFlowTrack.IsRecoPU"] == 0] for name, values in tracks.items()}
    with pytest.warns(puppi.NoPileupTracksWarning, match="0 pileup tracks for 186 pileup vertices"):
        read(ordinary | kept)
    assert same(read(ordinary | kept | renamed(tracks, "EFlowTrack", "All")), expected)


def test_weighted_candidates(field, ordinary, expected, read):
    with pytest.warns(puppi.AlreadyWeightedWarning, match="ParticleFlowCandidate are already"):
        puppi.read(field / "delphes_already_weighted.root")
    weighted = of(branches_of(field / "delphes_already_weighted.root"), "ParticleFlowCandidate")
    assert same(read(ordinary | weighted), expected)
    scaled = {leaf: 0.5 * ordinary[leaf] for leaf in ("EFlowPhoton.E", "EFlowPhoton.ET")}
    with pytest.warns(puppi.AlreadyWeightedWarning, match="EFlowPhoton"):
        read(ordinary | scaled)


def test_the_fractions_of_version_351_are_left_out(field, expected):
    path = field / "delphes_351_fractions.root"
    assert "leading_fraction" not in puppi.read(path).particles.fields
    assert "HardEnergyFraction is 1 for 74% of the neutrals" in puppi.inspect(path).facts["truth"]
    assert "leading_fraction" in expected.particles.fields


def test_only_smeared_values_count_as_measured(read):
    # At 1 GeV and a mass of 0.75, beta is 0.8: the flight over 0.8 ns of light takes 1 ns.
    tracks = OLD | {"IsRecoPU": [[0, 1, 1, 0]], "DZ": [[10.1, 14.0, 15.0, 0.0]], "P": OLD["PT"]}
    tracks |= {"Mass": [[0.75] * 4], "L": [[0.8 * 299.792458] * 4], "TOuter": [[1.25e-9] * 4]}
    tracks |= {"ErrorDZ": [[0.1, 0.2, 0.0, 0.0]], "ErrorT": [[0.0, 3e-11, 0.0, 0.0]]}
    vertices = VERTICES | {"Vertex.T": [[0.0, 2e-10]]}
    found = read(prefixed("Flow.", tracks) | vertices).particles[0]
    nan = np.nan
    values = {"dz": [0.01, 0.4, nan, nan], "dz_error": [0.01, 0.02, nan, nan]}
    values |= {"dt": [nan, 0.05, nan, nan], "dt_error": [nan, 0.03, nan, nan]}
    for name, column in values.items():
        assert found[name].to_list() == pytest.approx(column, abs=1e-6, nan_ok=True)

    # Errors on the hard collision's tracks alone would tell the truth.
    tracks |= {"ErrorDZ": [[0.1, 0.0, 0.0, 0.0]], "ErrorT": [[0.0] * 4]}
    assert not set(values) & set(read(prefixed("Flow.", tracks) | vertices).particles.fields)


def test_positions_that_start_at_the_hard_vertex_are_not_shifted_again(read):
    """As with a BeamSpotFilter in the card."""
    tracks = OLD | {"DZ": [[0.1, 4.0, 5.0, 0.0]], "ErrorDZ": [[0.1, 0.2, 0.2, 0.0]]}
    smeared_z = {"Z": [[0.05, 4.0, 5.0, 0.0]]}
    for more in ({"IsRecoPU": [[0, 1, 1, 0]]}, {}, smeared_z):
        found = read(prefixed("Flow.", tracks | more) | VERTICES).particles[0]
        assert found.dz.to_list() == pytest.approx([0.01, 0.4, 0.5, np.nan], nan_ok=True)
        assert found.origin.to_list() == [1, 2, 2, 0]


def test_hard_pileup_at_the_detectors_centre_is_not_taken_for_that(read):
    tracks = OLD | {"PT": [[0.5, 30.0, 30.0, 1.0]], "Z": [[10.0, 0.01, 0.01, 0.0]]}
    vertices = VERTICES | {"Vertex.Z": [[0.01, 10.0]]}
    assert read(prefixed("Flow.", tracks) | vertices).particles.origin.to_list() == [[1, 2, 2, 0]]


def record(ids, status, is_pileup):
    size = len(ids)
    columns = {name: [np.ones(size)] for name in ("Eta", "Phi", "Mass")}
    columns |= {"PT": [np.arange(1.0, size + 1)], "Charge": [1 * (abs(np.array(ids)) == 211)]}
    return columns | {"PID": [ids], "Status": [status], "IsPU": [is_pileup]}


def test_the_generated_event_is_final_visible_and_hard(read, ordinary):
    whole = record([6, 211, 14, 22, 1000022, 211], [22, 1, 1, 1, 1, 1], [0, 0, 0, 0, 0, 1])
    events = read(prefixed("Particle.", whole), generated=True)
    assert events.particles[["pt", "origin"]].to_list() == [
        [{"pt": 2, "origin": 1}, {"pt": 4, "origin": 0}]
    ]
    assert events.n_pileup.to_list() == [0]

    filtered = prefixed("Particle.", record([22] * 50, [1] * 50, [0] * 50))
    with pytest.raises(puppi.InputError, match="StatusPidFilter"):
        read(filtered, generated=True)
    both = read(filtered | prefixed("StableParticle.", whole), generated=True)
    assert both.to_list() == events.to_list()
    with pytest.raises(puppi.InputError, match="no generated particles"):
        read(ordinary, generated=True)
