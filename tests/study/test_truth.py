"""A truth that is not that of its events is refused, however the events are passed."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import puppi
from puppi._truth import LabelledEvent, checked_events, fingerprint, read_labelled_events

FIELDS = ("pt", "eta", "phi", "origin", "leading_fraction")


def labelled(collisions, n_pileup, detector="particle_flow"):
    hard, pileup = ([puppi.sim.from_rows(event) for event in group] for group in collisions)
    overlaid = puppi.sim.Overlay(pileup, n_pileup)(hard[:80]).particles
    return [
        LabelledEvent(*(seen[name] for name in FIELDS), generated=true[true["vertex"] == 0])
        for seen, true in zip(puppi.sim.Detector.by_name(detector)(overlaid), overlaid, strict=True)
    ]


@pytest.fixture(scope="module")
def events(collisions):
    return labelled(collisions, 30)


def with_truths(events, truths):
    return [replace(event, generated=truth) for event, truth in zip(events, truths, strict=False)]


def shifted(events, first):
    return with_truths(events, [e.generated for e in events[:first] + events[first + 1 :]])


def scaled(event, factor):
    true = event.generated
    return {"pt": factor * true["pt"], "eta": true["eta"], "phi": true["phi"]}


def shares(events, change):
    return [replace(e, leading_fraction=change(e.leading_fraction, e.origin)) for e in events]


FAULTS = {
    "shifted": (lambda e: shifted(e, 0), "from about event 0 on"),
    "shifted from the middle": (lambda e: shifted(e, 48), "from about event 48 on"),
    "shifted, few events": (lambda e: shifted(e[:9], 0), "not that of these events"),
    "another file's": (lambda e: with_truths(e[:40], [x.generated for x in e[40:]]), "not that of"),
    "MeV": (lambda e: with_truths(e, [scaled(x, 1000) for x in e]), "truth's momenta .* MeV"),
    "TeV": (lambda e: with_truths(e, [scaled(x, 0.001) for x in e]), "too small"),
    "the events": (lambda e: with_truths(e, map(vars, e)), "holds the pileup tracks"),
    "inverted": (lambda e: shares(e, lambda x, _: 1 - np.minimum(x, 1)), "inverted"),
    "constant": (lambda e: shares(e, lambda x, _: 0 * x), "is 0 for every neutral"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_wrong_truth_is_refused(events, fault):
    spoil, message = FAULTS[fault]
    with pytest.raises(ValueError, match=message):
        list(checked_events(spoil(events)))


@pytest.mark.parametrize(
    ("n_pileup", "detector"), [(0, "particles"), (1, "imperfect"), (200, "paper")]
)
def test_the_right_truth_passes_at_any_pileup(collisions, n_pileup, detector):
    assert len(list(checked_events(labelled(collisions, n_pileup, detector)))) == 80


def test_wrong_vertices_and_reused_collisions_are_no_fault(events):
    def on_wrong_vertex(event):
        is_leading = (event.origin == 2) & (np.arange(len(event.pt)) % 20 == 0)
        return replace(event, origin=np.where(is_leading, 1, 2 * (event.origin > 0)))

    mixed = [on_wrong_vertex(e) if i % 20 < 3 else e for i, e in enumerate(events)]
    assert len(list(checked_events(mixed + [events[0]] * 30))) == 110


def test_measurements_come_through_and_a_bad_value_is_placed(events):
    dz = np.linspace(-1, 1, len(events[1].pt))
    first, second = checked_events([events[0], replace(events[1], measurements={"dz": dz})])
    assert np.isnan(first.measurements["dz"]).all()
    assert second.measurements["dz"].tolist() == dz.tolist()
    with pytest.raises(ValueError, match="event 1: z is not a measurement"):
        list(checked_events([events[0], replace(events[1], measurements={"z": dz})]))
    with pytest.raises(ValueError, match="event 61, particle 0: phi is nan"):
        list(checked_events([*events[:61], replace(events[1], phi=np.nan * dz)]))


def write(path, events, fields):
    rows = [
        np.transpose(np.broadcast_arrays(number, *(event[name] for name in fields)))
        for number, event in enumerate(events)
    ]
    header = ",".join(("event", *fields))
    np.savetxt(path, np.concatenate(rows), "%.4g", ",", header=header, comments="")
    return path


def test_files_are_read_with_numpy_alone_and_no_further_than_asked(events, tmp_path):
    table = write(tmp_path / "events.csv", map(vars, events[:52]), FIELDS[:4])
    truth = write(tmp_path / "truth.csv", [e.generated for e in events], (*FIELDS[:3], "pdg_id"))
    read = list(read_labelled_events(table, truth))
    assert read[51].generated["pt"] == pytest.approx(events[51].generated["pt"], rel=1e-3)
    assert list(map(fingerprint, read)) == list(map(fingerprint, events[:52]))
    assert len(set(map(fingerprint, read))) == 52

    table.write_text(table.read_text() + "damaged\n")
    code = (
        "import sys; sys.modules.update(dict.fromkeys(('awkward', 'fastjet', 'scipy')))\n"
        "from puppi._truth import read_labelled_events\n"
        "print(len(next(read_labelled_events(*sys.argv[1:])).pt))"
    )
    output = subprocess.check_output([sys.executable, "-c", code, table, truth])
    assert int(output) == len(events[0].pt)

    write(truth, [e.generated for e in events[:20]], (*FIELDS[:3], "pdg_id"))
    with pytest.raises(ValueError, match="the truth has fewer events"):
        next(read_labelled_events(table, truth))
