"""The weights that the paper's equations, CMS's code and Delphes give."""

import csv
import gzip
from itertools import groupby

import numpy as np
import pytest

import puppi

WITH_TABLES = ("paper", "cms_run3", "cms_phase2", "delphes_phase2")


def read_events(path, key="event"):
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt") as file:
        return [list(rows) for _, rows in groupby(csv.DictReader(file), lambda row: row[key])]


def weigh(events, preset):
    kinds = {"pt": float, "eta": float, "phi": float, "mass": float, "pdg_id": int, "origin": str}
    columns = {
        name: [[kind(row[name]) for row in rows] for rows in events] for name, kind in kinds.items()
    }
    n_pileup = [float(rows[0]["npu"]) for rows in events]
    return np.concatenate(puppi.weights(**columns, n_pileup=n_pileup, preset=preset))


def column(events, name):
    return np.array([float(row[name] or "nan") for rows in events for row in rows])


@pytest.mark.parametrize("preset", WITH_TABLES)
@pytest.mark.parametrize("ending", [".csv", "_20.csv.gz"])
def test_extracts_of_the_reference_tables(root, preset, ending):
    events = read_events(root / "tests/core/data" / f"{preset}{ending}")
    assert np.abs(weigh(events, preset) - column(events, "expected")).max() <= 1e-4


@pytest.mark.filterwarnings("ignore::puppi.HardDepositRemovedWarning")
@pytest.mark.parametrize("preset", ["paper", "cms_run3"])
def test_edge_cases(root, preset):
    events = read_events(root / "tests/core/data/edge_cases.csv", key="case")
    expected = column(events, preset)
    specified = ~np.isnan(expected)
    assert np.abs(weigh(events, preset) - expected)[specified].max() <= 1e-4


@pytest.mark.filterwarnings("ignore::puppi.HardDepositRemovedWarning")
def test_delphes_s_tracks_with_mass(root):
    events = read_events(root / "tests/core/data/delphes_massive.csv")
    config = puppi.presets.delphes_phase2()
    assert np.abs(weigh(events, config) - column(events, "expected")).max() <= 1e-4
    config.eta_as_rapidity = False
    assert np.abs(weigh(events, config) - column(events, "expected")).max() > 0.02
