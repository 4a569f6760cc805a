"""The files of tests/field/tables give what its README says, and so do others of their kinds."""

import numpy as np
import pytest

import puppi

ak = pytest.importorskip("awkward")
pd = pytest.importorskip("pandas")
uproot = pytest.importorskip("uproot")


@pytest.fixture(scope="module")
def tables(root):
    return root / "tests/field/tables"


def kept_pt(events, preset="learned_v3", **arguments):
    weights = puppi.weights(events, preset=preset, **arguments)
    return ak.sum(weights * events.particles.pt, axis=1).to_list()


def test_an_ignored_column_is_not_used(tables, tmp_path):
    path = tables / "ignored_columns.csv.gz"
    pd.read_csv(path).to_parquet(tmp_path / "a")
    for source in (path, tmp_path / "a"):
        events = puppi.read(source, columns={"dz": "", "dt": ""})
        assert kept_pt(events) == pytest.approx([529.0, 621.0], abs=0.1)
        assert {"input_DZ", "input_dt"} <= set(events.particles.fields)


def test_a_count_beside_lists_can_be_ignored_or_named(tmp_path):
    particles = [[{"pt": 1.0, "eta": 0.0, "phi": 0.0, "origin": 1}]]
    ak.to_parquet(ak.Array({"particles": particles, "npu": [7], "mu": [9]}), tmp_path / "a")
    named = puppi.read(tmp_path / "a", columns={"npu": "mu"})
    assert (named.n_pileup[0], named.input_npu[0]) == (9, 7)
    with pytest.raises(puppi.InputError, match="n_pileup is NaN"):
        puppi.weights(puppi.read(tmp_path / "a", columns={"npu": ""}))


def test_options_that_a_root_file_cannot_follow_are_not_passed_over(root, tables):
    scouting = puppi.read(tables / "scouting_trkdz.root", columns={"dz": ""})
    assert "dz" not in scouting.particles.fields
    with pytest.warns(puppi.PuppiWarning, match="columns is for tables"):
        puppi.read(tables / "scouting_trkdz.root", columns={"npu": "mu"})
    with pytest.warns(puppi.PuppiWarning, match="origin_rules is not applied"):
        puppi.read(root / "tests/field/delphes_ordinary.root", origin_rules="cms_run3")


def test_vertices_that_count_from_one(tables):
    with pytest.warns(
        puppi.PuppiWarning, match="no track is leading; if the vertices count from 1"
    ):
        events = puppi.read(
            tables / "vertices_from_one.parquet", columns={"vertex": "vertex_primary"}
        )
    with pytest.warns(puppi.NoLeadingTracksWarning):
        kept_pt(events)
    mended = ak.with_field(events.particles, events.particles.vertex - 1, "vertex")
    weights = puppi.weights(ak.without_field(mended, "origin"), preset="learned_v3")
    assert ak.sum(weights * mended.pt, axis=1).to_list() == pytest.approx([244.3, 517.4], abs=0.1)


def test_a_flag_gives_origins_but_no_count(tables):
    events = puppi.read(tables / "pileup_flag.csv.gz", columns={"vertex": "IsRecoPU"})
    with pytest.raises(puppi.InputError, match="n_pileup is NaN"):
        kept_pt(events, "cms_run3")
    assert kept_pt(events, "cms_run3", n_pileup=[59, 48]) == pytest.approx([479.9, 1096.9], abs=0.1)
    frame = pd.read_csv(tables / "pileup_flag.csv.gz").rename(columns={"IsRecoPU": "vertex"})
    with pytest.warns(puppi.PuppiWarning, match="may be a flag"):
        puppi.weights(frame, preset="cms_run3")


def test_only_the_hardest(tables):
    with pytest.warns(puppi.NoSoftParticlesWarning, match="in 3 of 3 events"):
        kept_pt(puppi.read(tables / "hardest_1000.csv.gz"))


def test_scouting_s_dz_and_its_significance(tables):
    events = puppi.read(tables / "scouting_trkdz.root")
    assert kept_pt(events, dz_error=np.nan) == pytest.approx([603, 867, 1009, 723], abs=1)
    stored = uproot.open(tables / "scouting_trkdz.root")["Events/ScoutingPFCandidate_trkDzsig"]
    pull = ak.flatten(ak.nan_to_num(events.particles.dz / events.particles.dz_error)).to_numpy()
    np.testing.assert_allclose(pull, ak.flatten(stored.array()), rtol=1e-5)


def test_origin_rules_for_tables(tables, tmp_path):
    path = tables / "pfnano_columns.parquet"
    ak.to_dataframe(ak.from_parquet(path)).to_csv(tmp_path / "a.csv")
    for source in (path, tmp_path / "a.csv"):
        origin = puppi.read(source, origin_rules="cms_run3").particles.origin
        assert np.bincount(origin[0].to_numpy()).tolist() == [1086, 70, 498]
    with pytest.raises(puppi.ConfigError, match="'nonsense' is not one of"):
        puppi.read(path, origin_rules="nonsense")
    with pytest.warns(puppi.PuppiWarning, match="origin_rules is not applied"):
        puppi.read(tables / "hardest_1000.csv.gz", origin_rules="cms_run3")


def test_tracks_without_ids(tables):
    with pytest.warns(puppi.PuppiWarning, match="the tracks have no PDG ids"):
        puppi.no_lepton_origins(puppi.read(tables / "edm4hep_tracks_without_ids.root").particles)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("generator_tree.root", "HepMC3's ROOT tree. Convert it"),
        ("packed_candidates.root", "MiniAOD.*PFNano"),
        ("flow_objects.root", "ATLAS's xAOD"),
        ("objects.lhco", "LHCO, .* holds no particles"),
    ],
)
def test_other_formats_are_named(tables, name, message):
    with pytest.raises(puppi.InputError, match=message):
        puppi.read(tables / name)
