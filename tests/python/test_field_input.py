"""Input as people have it: padded, stacked, or with columns of its own."""

import warnings

import numpy as np
import pytest

import puppi

h5py = pytest.importorskip("h5py")
pd = pytest.importorskip("pandas")


@pytest.fixture(scope="module")
def padded(root):
    with h5py.File(root / "tests/field/padded_count.h5") as file:
        return {name: file[name][:] for name in file}


@pytest.fixture(scope="module")
def two_events(root):
    return pd.read_csv(root / "tests/field/frame_n_event.csv")


def kept_pt(records, **arguments):
    return (puppi.weights(records, preset="cms_run3", **arguments) * records["pt"]).sum(axis=1)


def test_a_count_that_is_padded_with_the_particles(root, padded):
    expected = pytest.approx([1096.94, 852.36], abs=0.01)
    with h5py.File(root / "tests/field/padded_count.h5") as file:
        assert kept_pt(file) == expected
    assert kept_pt(padded, n_pileup=[[48], [49]]) == expected
    assert kept_pt({name: column[:, ::-1] for name, column in padded.items()}) == expected
    assert kept_pt(padded, n_pileup=np.where(padded["pt"] > 0, padded["npv"], np.nan)) == expected
    assert kept_pt(padded | {"pt": np.ma.masked_equal(padded["pt"], 0)}).data == expected


def test_padding_in_one_event_in_a_table_and_in_cartesian_columns(padded):
    expected = puppi.weights(padded, n_pileup=[48, 49], preset="cms_run3")
    first = {name: column[0] for name, column in padded.items()}
    assert np.array_equal(puppi.weights(first, preset="cms_run3"), expected[0])
    table = pd.DataFrame({name: column.ravel() for name, column in padded.items()})
    table = table.assign(event=np.repeat([0, 1], 2000)).sample(frac=1, random_state=1)
    assert puppi.weights(table, preset="cms_run3") == pytest.approx(
        expected.ravel()[table.index], abs=1e-4
    )
    pt, eta, phi = (first.pop(name).astype(float) for name in ("pt", "eta", "phi"))
    first |= {"px": pt * np.cos(phi), "py": pt * np.sin(phi), "pz": pt * np.sinh(eta)}
    assert puppi.weights(first, preset="cms_run3") == pytest.approx(expected[0], abs=1e-4)


def test_a_count_that_differs_among_real_particles_is_refused(padded):
    counts = padded["npv"].copy()
    counts[1, 5] = 0
    with pytest.raises(puppi.InputError, match="event 1: n_pileup is both 49"):
        kept_pt(padded, n_pileup=counts)


@pytest.mark.parametrize("name", ["event", "n_event", "evno"])
def test_names_of_the_event_column(two_events, name):
    weights = puppi.weights(two_events.rename(columns={"n_event": name}), preset="learned_v2")
    kept = (weights * two_events.pt).groupby(two_events.n_event).sum()
    assert kept.tolist() == pytest.approx([1140.04, 789.13], abs=0.01)


@pytest.mark.parametrize("name", ["id", "sample_idx", "myEvt"])
def test_a_column_that_may_number_the_events_is_named(two_events, name):
    frame = two_events.rename(columns={"n_event": name}).sample(frac=1, random_state=1)
    with pytest.warns(puppi.SeveralEventsWarning, match=f"the column '{name}' splits the rows"):
        puppi.weights(frame, preset="learned")


def test_stacked_events_without_such_a_column(two_events):
    stacked = two_events.drop(columns="n_event")
    with pytest.warns(puppi.SeveralEventsWarning):
        puppi.weights(stacked, preset="learned")
    with pytest.raises(puppi.InputError, match="as if these were several events"):
        puppi.weights(stacked.assign(npu=48 + two_events.n_event), preset="learned")


def test_columns_of_one_event_s_own_are_left_alone(two_events):
    event = two_events[two_events.n_event == 0].drop(columns="n_event")
    rng = np.random.default_rng(1)
    own = {
        "id": np.arange(len(event)),
        "type_id": event.pdg_id,
        "jet_idx": np.where(event.pt > 1, event.phi // 1, -9),
        "sector_no": event.phi // 2,
        "vertex_idx": np.where(event.origin == "pileup", rng.integers(1, 9, len(event)), 0),
        "track_id": [None if origin == "unknown" else "t" for origin in event.origin],
        "time": np.datetime64("2024-01-01"),
    }
    with warnings.catch_warnings(action="error"):
        weights = puppi.weights(event.assign(**own), preset="learned")
    assert np.array_equal(weights, puppi.weights(event, preset="learned"))


@pytest.mark.parametrize("counts", [{"npu": -1}, {"npu": None}, {"nPV": 48, "nVtx": 50}])
def test_the_learned_weights_do_without_a_count_that_is_unusable(two_events, counts):
    weights = puppi.weights(two_events.assign(**counts), preset="learned")
    assert weights.tolist() == puppi.weights(two_events, preset="learned").tolist()


def test_the_learned_weights_check_an_event_against_its_count(two_events):
    weighted = two_events[puppi.weights(two_events, preset="learned") > 0.5]
    with pytest.warns(puppi.PuppiWarning) as caught:
        puppi.weights(weighted.assign(npu=48), preset="learned")
    assert puppi.AlreadyWeightedWarning in [warning.category for warning in caught]
