"""An event that is unlike any real one gets the warning that fits, and no other."""

import warnings

import numpy as np
import pytest

import puppi

pd = pytest.importorskip("pandas")


def events_of(path):
    table = pd.read_csv(path).rename(columns={"n_event": "event"})
    return table.assign(origin=table.origin.map(lambda name: int(puppi.Origin[name])))


@pytest.fixture(scope="module")
def measured(root):
    """One event of the Phase-2 card, with dz and times."""
    return events_of(root / "tests/python/data/phase2_event.csv.gz")


@pytest.fixture(scope="module")
def plain(root):
    """One event of the CMS card."""
    return events_of(root / "tests/field/frame_n_event.csv").query("event == 0")


def warnings_of(table, preset="learned", **arguments):
    with warnings.catch_warnings(record=True, action="always") as caught:
        puppi.weights(table, preset=preset, **arguments)
    names = {warning.category.__name__.removesuffix("Warning") for warning in caught}
    return names - {"HardDepositRemoved"}


def origins(*codes):
    return lambda t: t.assign(origin=np.array(codes)[t.origin])


def shuffled(values):
    return np.random.default_rng(1).permutation(values)


OF_PARTICLES = [
    ("PhiInDegrees", lambda t: t.assign(phi=np.degrees(t.phi))),
    ("PhiInDegrees", lambda t: t.assign(phi=np.degrees(t.phi) % 360)),
    ("UnevenDirections", lambda t: t.assign(phi=t.eta, eta=t.phi)),
    ("UnevenDirections", lambda t: t.assign(phi=abs(t.phi))),
    ("UnevenDirections", lambda t: t.assign(phi=t.phi / np.pi)),
    ("UnevenDirections", lambda t: t.assign(eta=abs(t.eta))),
    ("UnevenDirections", lambda t: t.assign(eta=2 * np.arctan(np.exp(-t.eta)))),
    ("PileupTooHard", lambda t: t.assign(pt=t.pt * np.cosh(t.eta))),
    ("NoSoftParticles", lambda t: t.nlargest(len(t) // 10, "pt")),
    ("NoSoftParticles", lambda t: t.nlargest(128, "pt")),
    ("MomentaTooSmall", lambda t: t.assign(pt=t.pt / 1000)),
    ("MassesTooLarge", lambda t: t.assign(mass=t.mass * 1000)),
    ("RepeatedParticles", lambda t: pd.concat([t, t], ignore_index=True)),
    ("RepeatedParticles", lambda t: t.loc[t.index.repeat(2)]),
    ("NoLeadingTracks", origins(0, 2, 2)),
    ("OriginsSwapped", origins(0, 2, 1)),
    ("NeutralsAsTracks", origins(2, 1, 2)),
    ("NeutralsAsTracks", origins(1, 2, 3)),
    ("NoPileupTracks", lambda t: t[t.origin != 2]),
]


@pytest.mark.parametrize("preset", ["cms_run3", "learned"])
@pytest.mark.parametrize("sample", ["plain", "measured"])
@pytest.mark.parametrize(("name", "spoil"), OF_PARTICLES)
def test_particles(request, sample, preset, name, spoil):
    assert warnings_of(spoil(request.getfixturevalue(sample)), preset, n_pileup=50) == {name}


@pytest.mark.parametrize(
    ("name", "spoil"),
    [
        ("PlaceholderValues", lambda t: t.assign(dz=0.0)),
        ("PlaceholderValues", lambda t: t.assign(dz=t.dz.where(t.pt > 0.6, -999))),
        ("PlaceholderValues", lambda t: t.assign(dz=t.dz.where(t.pt > 0.6, 0))),
        ("PlaceholderValues", lambda t: t.assign(dt=t.dt.fillna(-1))),
        ("DzInMm", lambda t: t.assign(dz=10 * t.dz, dz_error=10 * t.dz_error)),
        ("ImplausibleSpread", lambda t: t.assign(dz=t.dz / 100)),
        ("ImplausibleSpread", lambda t: t.assign(dz=t.dz * 1e4 + 0.5)),
        ("ImplausibleSpread", lambda t: t.assign(dt=t.dt * 1e-9)),
        ("DzFromBeamSpot", lambda t: t.assign(dz=t.dz + 3)),
        ("DzAgainstOrigins", lambda t: t.assign(dz=shuffled(t.dz))),
        ("DtOffZero", lambda t: t.assign(dt=t.dt + np.minimum(4 * np.cosh(t.eta), 11))),
        ("DtOffZero", lambda t: t.assign(dt=t.dt + 0.6)),
        ("ImplausibleErrors", lambda t: t.assign(dz_error=t.dz_error**2)),
        ("ImplausibleErrors", lambda t: t.assign(dz_error=10 * t.dz_error)),
        ("ImplausibleErrors", lambda t: t.assign(dt_error=1000 * t.dt_error)),
    ],
)
def test_measurements(measured, name, spoil):
    assert warnings_of(spoil(measured)) == {name}
    assert warnings_of(spoil(measured), "cms_run3") == set()


def test_the_tracks_that_fit_no_vertex_do_not_stand_in_for_pileup(measured):
    """CMS leaves about a quarter of the pileup tracks unknown."""
    is_loose = (measured.origin == 2) & (np.arange(len(measured)) % 4 == 0)
    like_cms = measured.assign(origin=measured.origin.mask(is_loose, 0))
    assert warnings_of(like_cms) == set()
    assert warnings_of(like_cms[like_cms.origin != 2]) == {"NoPileupTracks"}


def test_ten_times_the_pileup_of_any_training(measured):
    rng = np.random.default_rng(1)
    dense = pd.concat([measured[measured.origin != 1]] * 40 + [measured])
    dense = dense.assign(phi=rng.uniform(-np.pi, np.pi, len(dense))).sample(frac=1, random_state=1)
    assert warnings_of(dense) == {"OutsideTraining"}


@pytest.mark.parametrize("sample", ["plain", "measured"])
@pytest.mark.parametrize(
    "change",
    [
        lambda t: t,
        lambda t: t[abs(t.eta) < 0.9],
        lambda t: t[abs(t.eta) < 2.5],
        lambda t: t[t.eta > 2],
        lambda t: t[abs(t.phi - 1) > 0.5],
        lambda t: t[t.pt > 0.5],
        lambda t: t.assign(phi=t.phi + 2 * np.pi * (np.arange(len(t)) % 7 - 3)),
        lambda t: t.assign(pt=t.pt * (np.arange(len(t)) % 2), pdg_id=0),
        lambda t: t.sort_values("pt"),
        lambda t: t[:: len(t) // 20],
    ],
)
def test_right_events_stay_quiet(request, sample, change):
    assert warnings_of(change(request.getfixturevalue(sample))) == set()


def test_one_collision_with_dz_and_no_origins_stays_quiet(root):
    hard = puppi.read(root / "examples/data/dijet.pu14").particles
    rng = np.random.default_rng(1)
    for event in hard:
        table = {name: event[name].to_numpy() for name in ("pt", "eta", "phi", "pdg_id")}
        table["dz"] = np.where(event.origin.to_numpy(), rng.normal(0, 0.02, len(event)), np.nan)
        assert warnings_of(table, origin=0, n_pileup=0) == set()
