"""CMS's files and the tunes of their weights. tests/field/README.md describes the samples."""

import dataclasses

import numpy as np
import pytest
from root_trees import ak, branches_of, prefixed, renamed, same, uproot, write_tree

import puppi

STORED_TUNES = {
    "singlemu-data": "cms_run2_v15",
    "fastjet-pfnano-sim": "cms_run2_v15",
    "twoprong-sim": "cms_run2_v11",
}


@pytest.fixture(scope="module")
def field(root):
    return root / "tests/field"


@pytest.fixture(scope="module")
def ordinary(field):
    return branches_of(field / "nano_ordinary.root")


@pytest.fixture(scope="module")
def expected(field):
    return puppi.read(field / "nano_ordinary.root")


def agreement(weights, stored, charge):
    """The share of the surviving neutrals whose weight is the stored one."""
    return ak.mean((abs(weights - stored) < 0.02)[(charge == 0) & ((weights > 0) | (stored > 0))])


def test_an_ordinary_file(expected):
    particles = expected.particles
    assert np.bincount(ak.flatten(particles.origin)).tolist() == [2006, 132, 962]
    assert expected.n_pileup.to_list() == [48, 49]
    kept = ak.sum(puppi.weights(expected, preset="cms_run3") * particles.pt, axis=1)
    assert kept.to_list() == pytest.approx([1077.80, 855.73], abs=0.01)


def test_a_table_of_any_name(field, ordinary, expected, tmp_path):
    assert same(puppi.read(field / "nano_other_prefix.root"), expected)
    is_track = ordinary["PFCands_charge"] != 0
    table = {name: values for name, values in ordinary.items() if name.startswith("PFCands_")}
    tracks = {
        name: values[is_track] for name, values in renamed(table, "PFCands", "IsoTrack").items()
    }
    tree = tracks | renamed(ordinary, "PFCands", "A")
    assert same(puppi.read(write_tree(tmp_path / "a.root", tree)), expected)
    path = write_tree(tmp_path / "b.root", tree | renamed(table, "PFCands", "B"))
    with pytest.raises(puppi.InputError, match=r"A or B could be the candidates.*collection="):
        puppi.read(path)
    assert same(puppi.read(path, collection="B"), expected)


@pytest.mark.parametrize("preset", ["cms_run3", "learned"])
def test_a_track_of_zero_pt_without_a_dz(field, expected, preset):
    w = puppi.weights(puppi.read(field / "nano_zero_pt_nan_dz.root"), preset=preset).to_list()
    assert w[1].pop(100) == 0
    assert w == puppi.weights(expected, preset=preset).to_list()


def test_files_that_hold_only_jets_constituents(field):
    with pytest.warns(puppi.OnlyJetConstituentsWarning, match="allPF=True"):
        puppi.read(field / "nano_jet_constituents.root")
    with pytest.raises(puppi.InputError, match=r"NanoAODv15.*AK8 jets, already weighted"):
        puppi.read(field / "nano_v15.root")


def test_scouting(tmp_path):
    columns = {"pdgId": [[211, -13, -211, 22]], "vertex": [[0, 3, -1, 0]]}
    columns |= {leaf: [[1.0] * 4] for leaf in ("pt", "eta", "phi")}
    tree = prefixed("ScoutingParticle_", columns) | {"nScoutingPrimaryVertex": [9]}
    events = puppi.read(write_tree(tmp_path / "a.root", tree))
    assert events.particles.origin.to_list() == [[1, 2, 0, 0]]
    assert events.particles.charge.to_list() == [[1, 1, -1, 0]]
    assert events.n_pileup.to_list() == [9]


def test_marks_for_no_value_and_packed_weights(ordinary, tmp_path):
    dz, stored = ordinary["PFCands_dz"], ordinary["PFCands_puppiWeight"]
    tree = ordinary | {"PFCands_dzErr": ak.where(dz == -1, -1.0, 0.01)}
    tree["PFCands_puppiWeightNoLep"] = ak.where(stored == 0, -0.0019, stored)
    particles = puppi.read(write_tree(tmp_path / "a.root", tree)).particles
    assert ak.all(np.isnan(particles.dz_error) == (dz == -1))
    assert ak.all(particles.puppiWeightNoLep == stored)


def test_a_mixture_of_tunes_is_warned_of(field, ordinary, tmp_path):
    old = puppi.read(field / "nano_ordinary.root", origin_rules="cms_run2_v11")
    stored = puppi.weights(old, preset="cms_run2_v11")
    path = write_tree(tmp_path / "a.root", ordinary | {"PFCands_puppiWeight": stored})
    events = puppi.read([path, path])
    assert same(puppi.weights(events, preset="cms_run2_v11")[:2], stored)
    with pytest.warns(puppi.PuppiWarning, match="those of cms_run2_v11.*origin_rules='cms_run3'"):
        puppi.weights(events, preset="cms_run3")
    retuned = puppi.weights(puppi.read(path, origin_rules="cms_run3"), preset="cms_run3")
    assert ak.max(abs(retuned - ordinary["PFCands_puppiWeight"])) < 1e-4


def test_the_stored_weights_of_a_real_file_are_reproduced(shared):
    path = shared / "public/cms-pfnano.root"
    assert puppi.inspect(path).cms_tune == "cms_run2_v11"
    events = puppi.read(path)
    particles = events.particles
    without_leptons = puppi.no_lepton_origins(particles)
    for origin, stored in ((None, "puppiWeight"), (without_leptons, "puppiWeightNoLep")):
        weights = puppi.weights(events, origin=origin, preset="cms_run2_v11")
        assert np.max(abs(weights - particles[stored])[particles.charge == 0]) < 0.02
    assert ak.sum(abs(puppi.read(path, generated=True).particles.eta) < 5) == 4166


def test_missing_energy_is_cms_s(shared):
    """That file's RawPuppiMET was recomputed with tune v15."""
    path = shared / "public/cms-pfnano.root"
    events = puppi.read(path, origin_rules="cms_run2_v15")
    ours = puppi.missing_energy(events, preset="cms_run2_v15")
    with uproot.open(path) as file:
        pt, phi = (file[f"Events/RawPuppiMET_{leaf}"].array() for leaf in ("pt", "phi"))
    assert ak.max(np.hypot(ours.px - pt * np.cos(phi), ours.py - pt * np.sin(phi))) < 12


@pytest.mark.filterwarnings("ignore::puppi.HardDepositRemovedWarning")
@pytest.mark.parametrize(("table", "tune"), STORED_TUNES.items())
def test_the_tunes_of_real_tables(shared, tmp_path, table, tune):
    pandas = pytest.importorskip("pandas")
    rows = pandas.read_csv(shared / f"public/cms/{table}.csv.gz").query("event < 10").fillna(-1)
    names = {
        "pdgId": "pdg_id",
        "pvAssocQuality": "pv_assoc",
        "fromPV": "from_pv",
        "vertexRef": "vertex",
    }
    columns = {leaf: rows[name].astype(int) for leaf, name in names.items() if name in rows}
    columns |= {name: rows[name] for name in ("pt", "eta", "phi", "mass", "charge", "dz")}
    columns["puppiWeight"] = rows.puppi_weight
    groups = rows.groupby("event").npu
    lists = {
        name: ak.unflatten(x.to_numpy(), groups.size().to_numpy()) for name, x in columns.items()
    }
    tree = prefixed("PFCands_", lists) | {"PV_npvsGood": groups.first().to_numpy()}
    path = write_tree(tmp_path / "a.root", tree)
    assert puppi.inspect(path).cms_tune == tune

    from_aod = dataclasses.replace(puppi.origin_rules.by_name(tune), from_aod=True)
    for rules in (None, from_aod):
        weights = puppi.weights(puppi.read(path, origin_rules=rules), preset=tune)
        assert agreement(weights, lists["puppiWeight"], lists["charge"]) > 0.98
