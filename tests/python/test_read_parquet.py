"""Parquet files, as pandas, Arrow and Awkward write them."""

import pytest

import puppi

ak = pytest.importorskip("awkward")
pa = pytest.importorskip("pyarrow")
pq = pytest.importorskip("pyarrow.parquet")


def assert_same_particles(found, expected):
    for name in ("pt", "eta", "phi", "mass", "pdg_id", "origin"):
        values = ak.flatten(expected.particles[name]).to_list()
        assert ak.flatten(found.particles[name]).to_list() == pytest.approx(values, rel=1e-14), name
    assert ak.num(found.particles).to_list() == ak.num(expected.particles).to_list()
    assert found.n_pileup.to_list() == expected.n_pileup.to_list()


def test_a_row_for_each_particle_reads_as_its_csv(root, tmp_path):
    pandas = pytest.importorskip("pandas")
    table = root / "tests/core/data/cms_run3.csv"
    frame = pandas.read_csv(table, comment="#")
    frame = frame.astype({"origin": "category"}).rename(columns={"pt": "PT"})
    frame.set_axis(frame.index[::-1].to_list()).to_parquet(tmp_path / "a", row_group_size=100)
    events = puppi.read(tmp_path / "a")
    assert_same_particles(events, puppi.read(table))
    assert events.particles.fields == puppi.read(table).particles.fields


def test_events_come_back_as_they_were_saved(root, tmp_path):
    pytest.importorskip("uproot")
    events = puppi.read(root / "tests/field/nano_ordinary.root")[[0, 1] * 10]
    events["particles"] = events.particles[:, :50][
        ak.local_index(events.particles[:, :50]) < ak.local_index(events, axis=0) % 3 * 20
    ]
    ak.to_parquet(events, tmp_path / "a.parquet")
    found = puppi.read(tmp_path / "a.parquet")
    assert_same_particles(found, events)
    assert found[["run", "event"]].to_list() == events[["run", "event"]].to_list()
    assert found.particles.dz.to_list() == events.particles.dz.to_list()
    steps = list(puppi.read(tmp_path / "a.parquet", step=7))
    assert ak.concatenate(steps).event.to_list() == events.event.to_list()


def test_lists_side_by_side(tmp_path):
    columns = {"px": [[3.0], []], "py": [[4.0], []], "pz": [[0.0], []], "origin": [["pileup"], []]}
    table = {f"{group}_{name}": x for group in ("part", "gen") for name, x in columns.items()}
    pq.write_table(pa.table(table | {"npv": [7, 8], "label": ["a", "b"]}), tmp_path / "a")
    with pytest.raises(puppi.InputError, match=r"gen, part\. Name one in collection="):
        puppi.read(tmp_path / "a")
    events = puppi.read(tmp_path / "a", collection="part")
    assert events.particles[["pt", "origin"]].to_list() == [[{"pt": 5, "origin": 2}], []]
    assert (events.n_pileup.to_list(), events.label.to_list()) == ([7, 8], ["a", "b"])


def test_faults_name_the_file(tmp_path):
    path = tmp_path / "a.parquet"
    table = pa.table({"pt": [1.0, -1.0], "eta": [0, 0], "phi": [0, 0], "origin": [1, 1]})
    pq.write_table(table, path)
    with pytest.raises(puppi.InputError, match=r"a\.parquet:3: .*pt"):
        puppi.read(path)
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(puppi.InputError, match=r"a\.parquet.*damaged or cut short"):
        puppi.read(path)
