"""A comparison is only fair if the rivals and the jets are right."""

import numpy as np
import pytest

pytest.importorskip("puppi.study")

from puppi import Origin
from puppi._truth.events import Batch, Events, batch_of
from puppi.study._measure.jets import SHAPES, pair_jets
from puppi.study._measure.measurement import Clustering, JetCuts, measure
from puppi.study._measure.methods import CHS
from puppi.study._measure.subtraction import AreaSubtraction, ConstituentSubtraction, SoftKiller


def event(*rows):
    """Of pt, eta, phi, origin and leading_fraction. The last two may be left out."""
    names = ("pt", "eta", "phi", "origin", "leading_fraction")
    padded = [(*row, 0, 0)[:5] for row in rows]
    kinds = [(name, int if name == "origin" else float) for name in names]
    return batch_of(Events([np.array(padded, kinds)], 0))


def test_soft_killer_cuts_at_its_bands_median_patch_and_touches_nothing_else():
    # A band one unit wide with patches of area pi has four: two sides times two halves in phi.
    in_band = [(1, 1.5, 1), (2, 1.5, -1), (3, -1.5, 1), (4, -1.5, -1), (3.5, -1.2, -2)]
    others = [(0.1, 0.5, 1), (0.1, 1.5, 1, Origin.leading), (9, 1.5, 1, Origin.pileup)]
    events = event(*in_band, *others)
    assert SoftKiller((1, 2), (np.sqrt(np.pi),))(events).tolist() == [0, 0, 0, 1, 1, 1, 1, 0]
    assert SoftKiller((1, 2), (0.3,))(events).tolist() == CHS(events).tolist()


def test_zeroing_drops_soft_central_neutrals_that_have_no_leading_track_nearby():
    tracks = [(1, 0, 3.1, Origin.leading), (1, 1, 0, Origin.pileup)]
    events = event(*tracks, (2, 0.1, -3.1), (2, 0.21, 3.1), (9.9, 1, 0), (10, 1, 0), (2, 3, 0))
    assert SoftKiller((0, 5), (0.3,), 2.5)(events).tolist() == [1, 0, 1, 0, 0, 1, 1]


@pytest.mark.parametrize(("reaches", "alpha"), [((0.25,), 0), ((0.1, 0.15), 0), ((0.2, 0.1), 1)])
def test_constituent_subtraction_takes_the_closest_pairs_first(reaches, alpha):
    rng = np.random.default_rng(3)
    pt, eta, phi = rng.exponential(1, 600), rng.uniform(-1, 1, 600), rng.uniform(-4, 9, 600)
    events = event(*zip(pt, eta, phi, strict=True), (1, 0, 0, Origin.leading), (1, 7, 0))
    method = ConstituentSubtraction(reaches, alpha)
    ghosts = method.ghosts(events).ravel()
    assert ghosts.sum() == pytest.approx(pt.sum(), rel=0.2)

    ring, slot = np.divmod(np.arange(6300), 63)
    turn = np.angle(np.exp(1j * (phi[:, None] - (slot + 0.5) * 2 * np.pi / 63)))
    distance, left = np.hypot(eta[:, None] - (ring - 49.5) / 10, turn), pt.copy()
    for reach in reaches:
        i, j = np.nonzero(distance <= reach)
        unused = ghosts.copy()
        for k in np.argsort(distance[i, j] * left[i] ** alpha):
            taken = min(left[i[k]], unused[j[k]])
            left[i[k]] -= taken
            unused[j[k]] -= taken
        ghosts = ghosts * (unused == 0) * unused.sum() / ghosts[unused == 0].sum()
    assert method(events) == pytest.approx([*left / pt, 1, 1])
    killed = SoftKiller((0, 1), (0.5,), after=method)(events)[:600]
    assert left[killed > 0].min() > left[killed == 0].max() > 0


@pytest.mark.parametrize("jet_eta", [0, 2.4, -3.6])
def test_area_subtraction_recovers_a_jet_on_and_beside_a_step_in_the_pileup(jet_eta):
    cells = [
        (0.1 * ring + 0.05, (slot + 0.5) * 2 * np.pi / 63)
        for ring in range(-50, 50)
        for slot in range(63)
    ]
    pileup = [(0.3 if abs(eta) < 2.5 else 0.6, eta, phi) for eta, phi in cells]
    events = event(*pileup, (100, jet_eta, 1, Origin.unknown, 1))
    methods = [CHS, AreaSubtraction(True, 0.9, 5, 0.1)]
    raw, subtracted = (
        m.jets for m in measure(events, methods, Clustering((0.7,), tuple(SHAPES)[:3]))
    )
    assert raw["pt"][0] > 140
    assert subtracted["pt"][0] == pytest.approx(100, abs=4)
    assert subtracted["mass"][0] > -1e-3
    assert subtracted["trimmed_mass"][0] < 5
    assert subtracted["multiplicity"][0] == raw["multiplicity"][0]


def test_area_subtraction_needs_no_true_shares(detected):
    events, area = batch_of(Events(detected, 30)), AreaSubtraction(True, 0.55, 5)
    table = {name: x for name, x in events.table.items() if name != "leading_fraction"}
    blind = Batch(table, events.n_pileup, events.true_table)
    raw, subtracted = (
        m.error(JetCuts(25, 200, 0, 4.5), "pt").median().value
        for m in measure(blind, [CHS, area], Clustering((0.7,)))
    )
    assert abs(subtracted) < raw / 3


def test_the_shapes_of_a_jet_of_two_prongs_and_a_soft_particle():
    events = event((50, -0.15, 0, 0, 1), (50, 0.15, 0, 0, 1), (0.01, 0.15, 0.3))
    jets = measure(events, [CHS], Clustering((0.7,), tuple(SHAPES)[:3]))[0].jets
    assert (jets["true_multiplicity"], jets["multiplicity"]) == (2, 3)
    assert jets["true_tau21"] == pytest.approx(0)
    # The soft particle pulls its axis away from the hard one, which doubles its term.
    assert jets["tau21"] == pytest.approx(2 * 0.01 * 0.3 / (100 * 0.15), rel=0.02)
    assert jets["trimmed_mass"] == pytest.approx(jets["true_mass"])


def test_soft_drop_keeps_the_hard_prongs_alone():
    events = event((200, -0.2, 0, 0, 1), (200, 0.2, 0, 0, 1), (10, 0, 0.7))
    jets = measure(events, [CHS], Clustering((0.8,), ("softdrop_mass",)))[0].jets
    assert jets["softdrop_mass"] == pytest.approx(400 * np.sinh(0.2))
    assert jets["mass"] > jets["softdrop_mass"] + 5


def test_each_jet_has_at_most_one_partner_in_its_own_event():
    def jets(*rows):
        return dict(
            zip(
                ("event", "pt", "rapidity", "phi"),
                map(np.array, zip(*rows, strict=True)),
                strict=True,
            )
        )

    truth = jets((0, 100, 0, 3.1), (0, 50, 0.45, 3.1), (0, 8, 3, 0))
    pairs = pair_jets(truth, jets((0, 90, 0.2, -3.1), (0, 9, 3, 0), (1, 30, 0.45, 3.1)))
    assert pairs["true_pt"].tolist() == [100, 50, 0]
    assert pairs["pt"].tolist() == [90, 0, 30]
    assert pairs["event"].tolist() == [0, 0, 1]
