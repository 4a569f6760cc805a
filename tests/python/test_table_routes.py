"""The same table gets the same weights and warnings, by whichever route it comes."""

import io
import os
import subprocess
import warnings

import numpy as np
import pytest

import puppi
from puppi._base.warnings import CATEGORIES

ak = pytest.importorskip("awkward")
pd = pytest.importorskip("pandas")
pl = pytest.importorskip("polars")
pa = pytest.importorskip("pyarrow")

pytestmark = pytest.mark.skipif("PUPPI_PROGRAM" not in os.environ, reason="no program is built")
MESSAGES = ["plain cut", "count from 1", "may be a flag", *(c.__doc__ for c in CATEGORIES.values())]


def truth(rng, size=900):
    """Three events of 15 collisions, with a few neutrinos."""
    event, vertex = np.repeat([10, 9, 30], size), rng.integers(0, 15, 3 * size)
    pdg_id = rng.choice([211, -211, 22, 130, 14], len(event), p=[0.3, 0.3, 0.3, 0.09, 0.01])
    eta = rng.uniform(-4.5, 4.5, len(event))
    is_track = (abs(pdg_id) == 211) & (abs(eta) < 2.5)

    def measured(spread, error):
        place = rng.normal(0, spread, 15) * (np.arange(15) > 0)
        return np.where(is_track, rng.normal(place[vertex], error), np.nan)

    columns = {
        "event": event,
        "pt": rng.exponential(np.where(vertex == 0, 3, 0.6)) + 0.05,
        "eta": eta,
        "phi": rng.uniform(-np.pi, np.pi, len(event)),
        "pdg_id": pdg_id,
        "origin": is_track * np.where(vertex == 0, 1, 2),
        "vertex": vertex,
        "npu": event + 5,
        "dz": measured(5, 0.02),
        "dz_error": np.where(is_track, 0.02, np.nan),
        "dt": measured(0.2, 0.03),
        "dt_error": np.where(is_track, 0.03, np.nan),
    }
    return pd.DataFrame(columns).round(5)


def as_users_have_it(seed):
    rng = np.random.default_rng(seed)
    table = truth(rng)

    def sometimes(chance=0.3):
        return rng.random() < chance

    def some_rows():
        return rng.random(len(table)) < 0.1

    lacks = [[], ["vertex"], ["npu"], ["origin"], ["origin", "vertex"], ["origin", "npu"]][seed % 6]
    if sometimes():
        names = np.array(["unknown", "Leading", "PILEUP"])
        table["origin"] = names[table.origin]
    if sometimes(0.5):
        table.loc[some_rows(), "dt_error"] = -1
        table.loc[some_rows(), "dz_error"] = np.inf
    if sometimes():
        table["charge"] = np.sign(table.pdg_id) * (abs(table.pdg_id) == 211)
        table["pdg_id"] = table.pdg_id.mask(some_rows())
    if sometimes(0.15):
        table["vertex"] += 1
    if sometimes():
        table["vertex"] = table.vertex.mask(some_rows())
    if sometimes(0.15):
        table["phi"] = np.degrees(table.phi)
    if sometimes():
        table = table.assign(pt=1000 * table.pt).rename(columns={"pt": "pT [MeV]"})
    if sometimes():
        table["event"] = "no. " + table.event.astype(str)
    if sometimes(0.5):
        table = table.sample(frac=1, random_state=seed)
    return table.drop(columns=lacks).assign(row=np.arange(len(table))).reset_index(drop=True)


def found_in(text):
    return {message for message in MESSAGES if message in text}


def by_program(path, preset, *options):
    command = [os.environ["PUPPI_PROGRAM"], "weights", path, "--preset", preset, *options]
    run = subprocess.run(command, capture_output=True, text=True)
    if run.returncode:
        raise puppi.InputError(run.stderr)
    rows = pd.read_csv(io.StringIO(run.stdout), float_precision="round_trip")
    assert rows.row.is_monotonic_increasing
    return rows.weight.to_numpy(), found_in(run.stderr)


def by_python(source, preset, n_rows):
    with warnings.catch_warnings(record=True, action="always") as caught:
        if isinstance(source, os.PathLike):
            events, weights = puppi.read(source), np.zeros(n_rows)
            rows = ak.flatten(events.particles.row).to_numpy().astype(int)
            weights[rows] = ak.flatten(puppi.weights(events, preset=preset)).to_numpy()
        else:
            weights = puppi.weights(source, preset=preset)
    return weights, found_in(" ".join(str(warning.message) for warning in caught))


def routes(table, folder):
    table.to_csv(folder / "a.csv", index=False)
    table.to_parquet(folder / "a.parquet", row_group_size=1000)
    yield from (folder / "a.csv", folder / "a.parquet", table)
    yield from (pl.from_pandas(table), pa.Table.from_pandas(table))
    lists = pl.from_pandas(table).group_by("event", maintain_order=True).agg(pl.all())
    lists = lists.with_columns(pl.col("npu").list.first()) if "npu" in table else lists
    lists.write_parquet(folder / "lists.parquet")
    yield folder / "lists.parquet"


@pytest.mark.parametrize("preset", ["cms_run3", "learned"])
@pytest.mark.parametrize("seed", range(24))
def test_every_route_gives_the_same(tmp_path, seed, preset):
    table = as_users_have_it(seed)
    sources = list(routes(table, tmp_path))
    expected, expected_warnings = by_program(tmp_path / "a.csv", preset)
    assert 0 < expected.sum() < len(table) / 2
    for source in sources:
        weights, found = by_python(source, preset, len(table))
        np.testing.assert_allclose(weights, expected, atol=1e-5, err_msg=str(source))
        assert found == expected_warnings, source


def test_a_column_of_text_is_let_be_by_a_preset_and_refused_by_the_learned_weights(tmp_path):
    table = as_users_have_it(0).assign(dt="2024-05-01")
    sources = list(routes(table, tmp_path))
    expected = by_program(tmp_path / "a.csv", "cms_run3")
    with pytest.raises(puppi.InputError, match="'dt' holds '2024-05-01'"):
        by_program(tmp_path / "a.csv", "learned")
    for source in sources:
        np.testing.assert_equal(by_python(source, "cms_run3", len(table)), expected)
        with pytest.raises(puppi.InputError, match="dt must hold numbers, but holds '2024-05-01'"):
            by_python(source, "learned", len(table))


@pytest.mark.parametrize("ending", ["csv", "parquet"])
def test_rows_that_lie_far_apart(tmp_path, ending):
    table = truth(np.random.default_rng(1), 40_000).sort_values("origin", kind="stable")
    table = table.assign(row=np.arange(len(table)))[["event", "pt", "eta", "phi", "origin", "row"]]
    path = tmp_path / f"a.{ending}"
    getattr(table, f"to_{ending}")(path, index=False)
    events = puppi.read(path)
    assert events.event.to_list() == [9, 10, 30]
    assert events.particles.row.to_list() == table.groupby("event").row.agg(list).to_list()
    with pytest.raises(puppi.InputError, match=r"comes again .* read the file whole"):
        list(puppi.read(path, step=1))
    if ending == "csv":
        with pytest.raises(puppi.InputError, match=r"comes again .* --scattered-rows"):
            by_program(path, "paper", "--npu=15")
        weights, _ = by_program(path, "paper", "--npu=15", "--scattered-rows")
        np.testing.assert_allclose(weights, puppi.weights(table, n_pileup=15), atol=1e-5)


def test_other_columns_of_parquet_follow_their_rows_in_steps(tmp_path):
    table = truth(np.random.default_rng(2), 30_000).drop(columns=["origin", "dz", "dz_error"])
    table.assign(copy=table.pt, long=table.index + 2**60).to_parquet(tmp_path / "a")
    steps = list(puppi.read(tmp_path / "a", step=1))
    particles = ak.flatten(ak.concatenate(steps).particles)
    assert len(steps) == 3
    assert ak.all(particles["copy"] == particles.pt)
    assert (particles.long - 2**60).to_list() == table.index[table.pdg_id != 14].to_list()


def test_a_frame_s_tracker_reaches_as_far_as_the_preset_needs(tmp_path):
    table = as_users_have_it(3)
    table.to_csv(tmp_path / "a.csv", index=False)
    expected, _ = by_program(tmp_path / "a.csv", "cms_phase2")
    np.testing.assert_allclose(by_python(table, "cms_phase2", len(table))[0], expected, atol=1e-5)


def test_lazy_records_without_origins():
    dak = pytest.importorskip("dask_awkward")
    table = truth(np.random.default_rng(3)).drop(columns=["origin", "npu"])
    particles = ak.unflatten(
        ak.zip(table.drop(columns="event").to_dict("list")), [900, 0, 900, 900]
    )
    weights = puppi.weights(dak.from_awkward(particles, npartitions=2)).compute(scheduler="sync")
    assert ak.flatten(weights).to_list() == puppi.weights(table).tolist()
