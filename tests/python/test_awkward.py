"""Jagged batches must give what their events give one at a time."""

import numpy as np
import pytest

import puppi

ak = pytest.importorskip("awkward")
vector = pytest.importorskip("vector")

FIELDS = ("pt", "eta", "phi", "origin", "mass", "pdg_id")


def weigh(particles, n_pileup, **options):
    return puppi.weights(particles, n_pileup=n_pileup, preset="cms_run3", **options)


def one_at_a_time(particles, n_pileup):
    return [
        weigh({name: np.array(event[name].to_list()) for name in FIELDS}, n).tolist()
        for event, n in zip(particles, n_pileup, strict=True)
    ]


@pytest.mark.parametrize("threads", [1, 2, 50])
def test_columns(events, threads):
    columns = {name: events.particles[name] for name in FIELDS}
    weights = puppi.weights(**columns, n_pileup=events.n_pileup, preset="cms_run3", threads=threads)
    assert str(weights.type) == "6 * var * float64"
    assert weights.to_list() == one_at_a_time(events.particles, events.n_pileup)
    assert ak.any((weights > 0) & (weights < 1))


@pytest.mark.parametrize("chosen", [np.s_[2:5], np.s_[::-2], [4, 4, 0], np.s_[:0]])
def test_sliced_events(events, chosen):
    expected = weigh(events.particles, events.n_pileup)[chosen]
    assert weigh(events[chosen].particles, events[chosen].n_pileup).to_list() == expected.to_list()


@pytest.mark.filterwarnings("ignore::puppi.NoPileupTracksWarning")
@pytest.mark.filterwarnings("ignore::puppi.NoLeadingTracksWarning")
@pytest.mark.parametrize(
    "change",
    [
        lambda p: p[:, 100:],
        lambda p: p[:, ::-3],
        lambda p: p[:, :0],
        lambda p: p[p.pt > 0.4],
        lambda p: p[ak.argsort(p.pt)],
        lambda p: p[p.pt > 0.4][[3, 3, 0, 5, 1, 2]][:, 7:],
        lambda p: ak.with_field(p[:, 3:], ak.to_packed(p.origin[:, 3:]), "origin"),
        lambda p: p[(p.pt > 0) & (np.arange(6) % 2 == 1)],
        lambda p: ak.to_regular(p[:, :200]),
        lambda p: ak.values_astype(p, np.float32),
    ],
)
def test_sliced_particles(events, change):
    particles = change(events.particles)
    weights = weigh(particles, events.n_pileup)
    assert weights.to_list() == one_at_a_time(particles, events.n_pileup)
    assert weights.layout.is_regular == particles.layout.is_regular


def test_masked_particles(events):
    particles = events.particles
    kept = particles.pt > 0.4
    expected = weigh(particles[kept], events.n_pileup).to_list()
    for weights in (
        weigh(particles.mask[kept], events.n_pileup),
        weigh(particles, events.n_pileup, origin=ak.mask(particles.origin, kept)),
    ):
        assert str(weights.type) == "6 * var * ?float64"
        assert ak.all(ak.is_none(weights, axis=1) == ~kept)
        assert ak.drop_none(weights).to_list() == expected


@pytest.mark.parametrize("masked", ["pt", "origin", "n_pileup"])
def test_masked_events(events, masked):
    kept = np.array([False, True, True, False, True, False])
    arguments = {name: events.particles[name] for name in FIELDS} | {"n_pileup": events.n_pileup}
    arguments[masked] = arguments[masked].mask[kept]
    expected = ak.mask(weigh(events.particles, events.n_pileup), kept)
    assert puppi.weights(**arguments, preset="cms_run3").to_list() == expected.to_list()


def test_padded_with_none(events):
    padded = ak.pad_none(events.particles, 5000, clip=True)
    weights = weigh(padded, events.n_pileup)
    assert str(weights.type) == "6 * 5000 * ?float64"
    assert ak.drop_none(weights).to_list() == weigh(events.particles, events.n_pileup).to_list()


def test_events_of_unknown_type():
    empty = ak.Array([[], []])
    assert puppi.weights(empty, empty, empty, empty, n_pileup=0).to_list() == [[], []]


def test_one_event(events):
    weights = weigh(events[3].particles, events[3].n_pileup)
    assert weights.to_list() == weigh(events.particles, events.n_pileup)[3].to_list()


def test_codes_compare_with_arrays():
    codes = ak.Array([[0, 2], [7]])
    assert (codes == puppi.Origin.pileup).to_list() == [[False, True], [False]]
    assert (codes != puppi.Reason.below_pt_cut).to_list() == [[True, True], [False]]


def test_origins_by_name(tiny, tiny_weights):
    tiny["origin"] = [puppi.Origin(code).name for code in tiny["origin"]]
    particles = ak.zip({name: [[], values] for name, values in tiny.items()})
    assert puppi.weights(particles, n_pileup=1)[1].to_list() == tiny_weights


@pytest.mark.parametrize(
    "fields",
    [
        ("pt", "eta", "phi", "mass"),
        ("pt", "eta", "phi", "E"),
        ("px", "py", "pz", "energy"),
        ("x", "y", "z", "t"),
        ("px", "py", "pz", "M"),
        ("pt", "phi", "pz", "mass"),
        ("px", "py", "theta", "E"),
    ],
)
def test_vector_coordinates(events, fields):
    particles = events.particles
    momenta = vector.zip({name: particles[name] for name in ("pt", "eta", "phi", "mass")})
    columns = {name: getattr(momenta, name) for name in fields}
    extras = {"origin": particles.origin, "pdgId": particles.pdg_id}
    expected = weigh(particles, events.n_pileup)
    assert ak.max(abs(weigh(particles, events.n_pileup, mass=0) - expected)) > 0.01

    assert ak.max(abs(weigh(vector.zip(columns | extras), events.n_pileup) - expected)) < 1e-4
    first = vector.array(
        {name: column[0].to_numpy() for name, column in (columns | extras).items()}
    )
    assert ak.max(abs(weigh(first, events.n_pileup[0]) - expected[0])) < 1e-4


def test_vector_objects(tiny, tiny_weights):
    origin = tiny.pop("origin")
    polar = [vector.obj(pt=a, eta=b, phi=c, mass=0) for a, b, c in zip(*tiny.values(), strict=True)]
    assert puppi.weights([p.to_xyzt() for p in polar], origin=origin, n_pileup=1) == tiny_weights


@pytest.mark.parametrize(
    ("eta", "message"),
    [
        ([[0.0], [0.0, 1.0, 2.0]], "event 1: eta has 3 entries, but pt has 2"),
        ([[0.0, 1.0], [0.0]], "event 0: eta has 2 entries, but pt has 1"),
        ([[0.0]], "eta has 1 events, but pt has 2"),
        ([0.0, 1.0], "pt has a list per event, but eta is flat"),
        ([[[0.0]], [[0.0], [1.0]]], "eta must have 1 dimension .* but has 3"),
        ([["a"], ["b", "c"]], "eta must hold numbers"),
        ([[{"a": 0}], [{"a": 0}, {"a": 0}]], "eta must hold numbers"),
        ([[0.0], [None, np.nan]], "event 1, particle 1: eta is NaN"),
    ],
)
def test_errors(eta, message):
    pt = ak.Array([[1.0], [1.0, 1.0]])
    with pytest.raises(puppi.InputError, match=message):
        puppi.weights(pt, ak.Array(eta), pt, 0, n_pileup=1)
