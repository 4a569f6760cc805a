"""Bad input is refused with its place and its cause."""

import pickle

import numpy as np
import pytest

import puppi


def repeated(event, times):
    return {name: np.array([values] * times, float) for name, values in event.items()}


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("pt", -1),
        ("pt", np.nan),
        ("eta", np.inf),
        ("phi", np.nan),
        ("mass", -np.inf),
        ("origin", 4),
        ("origin", -1),
        ("origin", 0.5),
        ("origin", np.nan),
        ("pdg_id", 1e12),
    ],
)
def test_a_bad_value_names_event_particle_and_field(tiny, field, value):
    columns = repeated(tiny | {"mass": [0] * 5, "pdg_id": [0] * 5}, 3)
    columns[field][2, 3] = value
    with pytest.raises(ValueError, match=f"^event 2, particle 3: {field} ") as caught:
        puppi.weights(**columns, n_pileup=1)
    error = pickle.loads(pickle.dumps(caught.value))
    assert type(error) is puppi.InputError
    assert (error.event, error.particle, error.field) == (2, 3, field)
    assert str(error) == f"event 2, particle 3: {field} {error.problem}"


@pytest.mark.parametrize("code", [2**32 + 1, -(2**32), 2**63 - 1])
def test_a_wide_origin_does_not_wrap_to_a_valid_one(tiny, code):
    tiny["origin"][1] = code
    with pytest.raises(puppi.InputError, match="particle 1: origin"):
        puppi.weights(**tiny, n_pileup=1)


def test_the_first_bad_event_is_reported_on_any_number_of_threads(tiny):
    columns = repeated(tiny, 400)
    columns["pt"][200:, 0] = -1
    for _ in range(20):
        with pytest.raises(puppi.InputError, match=r"^event 200,"):
            puppi.weights(**columns, n_pileup=1, threads=4)


def test_a_cartesian_field_is_named_as_given():
    records = {"px": [1, 1], "py": [0, 0], "pz": [0, np.nan], "origin": [0, 0]}
    with pytest.raises(puppi.InputError, match="event 0, particle 1: pz is NaN"):
        puppi.weights(records, n_pileup=1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"phi": [0.0]}, "event 0: phi has 1 entries, but pt has 5"),
        ({"mass": []}, "event 0: mass has 0 entries, but pt has 5"),
        ({"eta": 0.5}, "eta must have 1 dimension"),
        ({"pt": np.ones((1, 1, 5))}, "pt must have 1 dimension"),
        ({"pt": [1, [1], 1, 1, 1]}, "pt mixes numbers and lists"),
        ({"pt": np.ones(5, complex)}, "pt must hold numbers"),
        ({"origin": [True] * 5}, "origin must hold numbers"),
        ({"origin": ["pileup"] * 4 + ["PV"]}, "event 0, particle 4: origin must be one of"),
        ({"n_pileup": -1}, "event 0: n_pileup is -1"),
        ({"n_pileup": np.nan}, "event 0: n_pileup is NaN"),
        ({"n_pileup": [1, 2]}, "n_pileup has 2 events, but pt has 1"),
        ({"n_pileup": "80"}, "n_pileup must be a number"),
        ({"preset": "cms"}, "not one of: paper, cms_run3, cms_phase2, .*, learned"),
        ({"threads": 0}, "threads must be at least 1"),
    ],
)
def test_bad_arguments(tiny, change, message):
    with pytest.raises(ValueError, match=message):
        puppi.weights(**(tiny | {"n_pileup": 1} | change))


def test_missing_arguments(tiny):
    with pytest.raises(TypeError, match="n_pileup is required"):
        puppi.weights(**tiny)
    origin = tiny.pop("origin")
    with pytest.raises(TypeError, match="origin is required"):
        puppi.weights(tiny, n_pileup=1)
    with pytest.raises(TypeError, match="by keyword"):
        puppi.weights(tiny, origin, n_pileup=1)
    with pytest.raises(puppi.InputError, match="need the fields pt, eta, phi or else px, py, pz"):
        puppi.weights({"p": [1.0]}, origin=0, n_pileup=1)


def test_bad_particles_can_be_dropped(tiny, tiny_weights):
    config = puppi.presets.paper()
    config.bad_particles = "drop"
    columns = {name: [*values, 1 if name == "origin" else np.nan] for name, values in tiny.items()}
    found = puppi.explain(**columns, n_pileup=1, preset=config)
    assert found.weights[:5] == tiny_weights
    assert (found.weights[5], found.reason[5]) == (0, puppi.Reason.bad_particle)
    assert puppi.missing_energy(columns, weights=found.weights).sum_et == pytest.approx(11.365378)
