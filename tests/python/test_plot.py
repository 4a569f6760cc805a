"""What the plots hold, read back from the figures."""

import numpy as np
import pytest

import puppi

pytest.importorskip("matplotlib").use("Agg")
plot = pytest.importorskip("puppi.plot")
plt = pytest.importorskip("matplotlib.pyplot")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.fixture
def labelled(tiny):
    return tiny | {"leading_fraction": [0, 0, 0, 1, 0.9]}


def curves(ax):
    return {step.get_label(): step.get_data().values.tolist() for step in ax.patches}


def test_each_panel_shows_its_particles(labelled):
    figure = plot.event_display(labelled, [0, 0, 0, 1, 0], jet_radius=None)
    drawn = [[len(marks.get_offsets()) for marks in ax.collections] for ax in figure.axes[:4]]
    assert drawn == [[0, 2], [3, 2], [0, 2], [0, 1]]


def test_area_subtraction_leaves_the_hard_jet_alone():
    pytest.importorskip("fastjet")
    eta, phi = (
        a.ravel() for a in np.meshgrid(np.arange(-19.5, 20) / 4, np.arange(24) * np.pi / 12)
    )
    # A jet of 180 GeV on a flat floor that would add about 45 GeV to it.
    particles = {
        "pt": np.r_[180, np.full(len(eta), 2)],
        "eta": np.r_[1, eta],
        "phi": np.r_[0.5, phi],
    }
    truth = np.arange(len(eta) + 1) == 0
    figure = plot.event_display(particles | {"origin": 0, "leading_fraction": truth}, truth)
    for ax in figure.axes[:4]:
        (circle,) = ax.patches
        assert circle.center == pytest.approx((1, 0.5), abs=0.03)
        assert circle.get_edgecolor() == (0, 1, 1, 1)


def test_given_jets_are_drawn_on_both_sides_of_the_seam(tiny):
    figure = plot.event_display(tiny, 1, jets=[[], [(30, 0, 3.1)], [(10, 0, 0)], [(300, 0, 0)]])
    assert [len(ax.patches) for ax in figure.axes[:4]] == [0, 2, 0, 1]
    assert figure.axes[0].get_title() == "Leading tracks"


def test_the_display_takes_one_event(tiny):
    with pytest.raises(puppi.InputError, match="must be one event"):
        plot.event_display([tiny, tiny], 1)


def test_alpha_distribution(labelled):
    alpha = puppi.explain(labelled, n_pileup=1).alpha
    ax = plot.alpha_distribution(labelled, alpha, min_pt=0, bins=3)
    assert curves(ax) == {"pileup tracks": [1 / 3] * 3, "leading neutrals": [0, 0, 1]}


def test_weight_distribution(tiny):
    weights = [[0, 0, 0, 1, 0.7], [0, 0, 0, 1, 0.1], [0, 0, 0, 1, 0.3]]
    where = [[True] * 5, [True] * 5, [False] * 5]
    ax = plot.weight_distribution([tiny] * 3, weights, where=where, bins=4)
    assert curves(ax) == {"neutrals": [0.5, 0, 0.5, 0]}
