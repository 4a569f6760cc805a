"""dz and times reach the weighter from every kind of input, and both sets of weights come back."""

import numpy as np
import pytest

import puppi
from puppi import _core

ak = pytest.importorskip("awkward")


@pytest.fixture(scope="module")
def columns(events):
    """Two events as flat columns. Neutrals have no dz, and every third particle no time."""
    particles = events.particles[:2]
    table = {
        name: ak.flatten(particles[name]).to_numpy() for name in ("pt", "eta", "phi", "origin")
    }
    rng, origin = np.random.default_rng(1), table["origin"]
    width = np.where(origin == puppi.Origin.leading, 0.02, 4)
    table["dz"] = np.where(origin == puppi.Origin.unknown, np.nan, rng.normal(0, width))
    table["dt"] = np.where(np.arange(len(origin)) % 3, rng.normal(0, 0.03 + width / 20), np.nan)
    table["dz_error"], table["dt_error"] = np.full((2, len(origin)), [[0.02], [0.03]])
    return table | {"event": np.repeat([0, 1], ak.num(particles))}


def jagged(columns):
    own = {name: column for name, column in columns.items() if name != "event"}
    return ak.unflatten(ak.zip(own), np.bincount(columns["event"]))


def weigh(particles, **arguments):
    weights = puppi.weights(particles, preset="learned", **arguments)
    weights = weights.compute(scheduler="synchronous") if hasattr(weights, "compute") else weights
    return ak.ravel(ak.Array(weights)).to_list()


def without(columns, *names):
    return {name: column for name, column in columns.items() if name not in names}


@pytest.mark.parametrize("name", _core.measurement_names)
def test_each_column_is_read_as_a_field_or_a_keyword(columns, name):
    expected, others = weigh(columns), without(columns, name)
    assert weigh(others) != expected
    assert weigh(others, **{name: columns[name]}) == expected
    assert weigh(others | {"mine": columns[name]}, **{name: "mine"}) == expected
    assert weigh(columns, **{name: np.nan}) == weigh(others)


@pytest.mark.parametrize("library", ["pandas", "polars", "pyarrow", "awkward", "dask_awkward"])
def test_every_library_s_missing_value_means_not_measured(columns, library):
    module = pytest.importorskip(library)
    nulls = {name: [None if x != x else x for x in c.tolist()] for name, c in columns.items()}
    make = {
        "pandas": lambda: module.DataFrame(nulls).convert_dtypes(),
        "polars": lambda: module.DataFrame(nulls),
        "pyarrow": lambda: module.table(nulls),
        "awkward": lambda: ak.nan_to_none(jagged(columns)),
        "dask_awkward": lambda: module.from_awkward(ak.nan_to_none(jagged(columns)), npartitions=2),
    }
    assert weigh(make[library]()) == weigh(columns)


def test_a_whole_event_or_some_dicts_may_lack_a_column(columns):
    particles = jagged(columns)
    expected = weigh(columns, dz=np.where(columns["event"] == 0, np.nan, columns["dz"]))
    assert weigh(particles, dz=ak.mask(particles.dz, [False, True])) == expected
    dicts = [{k: v for k, v in particle.items() if v == v} for particle in particles[0].to_list()]
    assert weigh(dicts) == weigh(particles[0])


def test_spellings_and_units(columns):
    spelt = {"dzErr": columns["dz_error"], "dt [ps]": 1000 * columns["dt"]}
    assert weigh(without(columns, "dz_error", "dt") | spelt) == pytest.approx(
        weigh(columns), abs=1e-4
    )


def test_mistakes(columns):
    with pytest.raises(TypeError, match="'dz_err'; the measurements are dz, dz_error"):
        weigh(columns, dz_err=0.1)
    with pytest.raises(puppi.InputError, match=r"dz has 2 entries"):
        weigh(columns, dz=[0.0, 0.0])
    with pytest.warns(puppi.DtInPsWarning):
        weigh(columns, dt=1000 * columns["dt"], dt_error=30)


def test_a_preset_leaves_the_fields_unread(columns):
    weights = puppi.weights(columns | {"dz": "none"}, n_pileup=12)
    assert np.array_equal(weights, puppi.weights(without(columns, "dz"), n_pileup=12))


@pytest.mark.parametrize(
    "names", [("learned", "learned_met"), ("learned_v2", "learned_v2_met"), ("paper", "paper")]
)
def test_one_call_gives_the_weights_for_jets_and_for_missing_energy(columns, names):
    pair = puppi.weights(columns, n_pileup=12, preset=names[0], with_met_weights=True)
    for found, name in zip(pair, names, strict=True):
        assert np.array_equal(found, puppi.weights(columns, n_pileup=12, preset=name))
    scaled = puppi.weighted_particles(columns, n_pileup=12, preset=names[0], with_met_weights=True)
    for events, weights in zip(scaled, pair, strict=True):
        assert np.array_equal(np.concatenate(events)["weight"], weights[weights > 0])
