"""Input that needs nothing but NumPy."""

import numpy as np
import pytest

import puppi


def test_lists_give_an_array(tiny, tiny_weights):
    weights = puppi.weights(*tiny.values(), n_pileup=1)
    assert type(weights) is np.ndarray
    assert weights.dtype == np.float64
    assert weights == tiny_weights


@pytest.mark.parametrize("real", ["f2", "f4", "f8", ">f4", ">f8", "g"])
@pytest.mark.parametrize("integer", ["i1", "u1", "i2", "u4", ">i4", "i8", "u8", "f4", "f8"])
def test_any_numeric_dtype(tiny, tiny_weights, real, integer):
    columns = {k: np.array(v, integer if k == "origin" else real) for k, v in tiny.items()}
    assert puppi.weights(**columns, n_pileup=np.uint8(1)) == tiny_weights


def test_strided_reversed_unaligned_and_read_only(tiny, tiny_weights):
    unaligned = np.frombuffer(b"\0" + np.array(tiny["phi"]).tobytes(), offset=1)
    strided = np.repeat(tiny["pt"], 3)[::3]
    backwards = np.array(tiny["origin"][::-1])[::-1]
    broadcast = np.broadcast_to(0.5, 5)
    assert puppi.weights(strided, broadcast, unaligned, backwards, n_pileup=1) == tiny_weights


@pytest.mark.parametrize("spell", [puppi.Origin, lambda code: puppi.Origin(code).name])
def test_origins_as_enumerators_or_names(tiny, tiny_weights, spell):
    tiny["origin"] = [spell(code) for code in tiny["origin"]]
    assert puppi.weights(**tiny, n_pileup=1) == tiny_weights


def test_one_number_stands_for_a_column():
    hard_and_alone = {"pt": [50.0, 1.0], "eta": [0, 1], "phi": [0, 2], "origin": [0, 2]}
    as_photon = puppi.weights(**hard_and_alone, n_pileup=1, pdg_id=22, mass=0, preset="cms_run3")
    as_hadron = puppi.weights(**hard_and_alone, n_pileup=1, pdg_id=130, preset="cms_run3")
    assert as_photon[0] == 1
    assert as_hadron[0] == pytest.approx((50 - 20) / 180)


def test_an_empty_event():
    assert puppi.weights([], [], [], [], n_pileup=0).shape == (0,)


def test_no_events():
    assert puppi.weights([], [], [], [], n_pileup=[]).shape == (0,)
    none = np.empty((0, 4))
    assert puppi.weights(none, none, none, none, n_pileup=[], threads=3).shape == (0, 4)


@pytest.mark.parametrize("field", ["pt", "eta", "phi", "origin"])
def test_a_masked_particle_takes_no_part(tiny, tiny_weights, field):
    # Unmasked, this leading track would change the neutral's weight.
    extra = {"pt": 50.0, "eta": 0.5, "phi": -0.1, "origin": 1}
    columns = {name: np.array([extra[name], *values], float) for name, values in tiny.items()}
    assert puppi.weights(**columns, n_pileup=1)[5] < 0.6
    columns[field][0] = np.nan
    columns[field] = np.ma.masked_invalid(columns[field])
    weights = puppi.weights(**columns, n_pileup=1)
    assert weights.mask.tolist() == [True] + [False] * 5
    assert weights.compressed() == tiny_weights
    assert np.isnan(columns[field].data[0])


@pytest.mark.parametrize("order", "CF")
def test_rows_padded_with_zeros(tiny, tiny_weights, order):
    rows = {k: np.array([[*v, 0], [0, *v]], order=order) for k, v in tiny.items()}
    weights = puppi.weights(**rows, n_pileup=[1, 1000])
    assert weights.shape == (2, 6)
    assert weights[0, :5] == tiny_weights
    assert weights[1].tolist() == [0, 0, 0, 0, 1, 0]


def test_a_masked_pileup_count_masks_its_event(tiny, tiny_weights):
    rows = {name: np.array([values, values]) for name, values in tiny.items()}
    weights = puppi.weights(**rows, n_pileup=np.ma.masked_less([-1, 1], 0))
    assert weights.mask.tolist() == [[True] * 5, [False] * 5]
    assert weights[1].data == tiny_weights


@pytest.mark.parametrize("container", [list, tuple, lambda events: np.array(events, object)])
def test_lists_of_events(tiny, tiny_weights, container):
    columns = {name: container([[], np.array(values), None]) for name, values in tiny.items()}
    empty, full, missing = puppi.weights(**columns, n_pileup=1)
    assert empty.shape == (0,)
    assert full == tiny_weights
    assert missing is None


def test_records(tiny, tiny_weights):
    structured = np.rec.fromarrays(list(tiny.values()), names=list(tiny))
    one_by_one = [
        dict(zip(tiny, values, strict=True)) for values in zip(*tiny.values(), strict=True)
    ]
    for records in (tiny, structured, one_by_one):
        assert puppi.weights(records, n_pileup=1) == tiny_weights
        assert puppi.weights([records, records], n_pileup=1)[1] == tiny_weights


def test_a_data_frame(tiny, tiny_weights):
    frame = pytest.importorskip("pandas").DataFrame(tiny, index=[9, 7, 5, 3, 1])
    frame["origin"] = [puppi.Origin(code).name for code in tiny["origin"]]
    assert puppi.weights(frame, n_pileup=1) == tiny_weights
    assert puppi.weights(frame.pt, frame.eta, frame.phi, frame.origin, n_pileup=1) == tiny_weights


def test_an_argument_wins_over_a_field(tiny):
    assert puppi.weights(tiny, origin=puppi.Origin.spectator, n_pileup=1).tolist() == [1] * 5
