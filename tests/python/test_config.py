"""Configurations: editing, copying, and the file shared with the program."""

import contextlib
import copy
import dataclasses
import math
import os
import pickle
import subprocess

import numpy as np
import pytest

import puppi
from puppi import _core
from puppi._base.files import writing


def test_defaults_and_fields_are_those_of_cpp():
    for name, fields in _core.defaults().items():
        cls = getattr(puppi.sim if name == "Detector" else puppi, name)
        assert dataclasses.asdict(cls()) == fields


def test_codes_keep_their_values():
    assert [origin.name for origin in puppi.Origin] == ["unknown", "leading", "pileup", "spectator"]
    assert (puppi.Origin.pileup, puppi.Reason.bad_particle, puppi.CalibrationStatus.no_sample) == (
        2,
        12,
        3,
    )


def test_presets_are_fresh_and_named_like_their_functions():
    puppi.presets.paper().regions.clear()
    assert [region.max_abs_eta for region in puppi.presets.paper().regions] == [2.5, math.inf]
    for name in puppi.presets.NAMES:
        assert getattr(puppi.presets, name)() == puppi.presets.by_name(name)


def test_an_edit_in_place_changes_the_weights(tiny):
    config = puppi.presets.paper()
    config.invert = np.True_
    assert puppi.weights(**tiny, n_pileup=1, preset=config)[4] == pytest.approx(0.317311, abs=1e-5)
    config.regions[0].pt_cut = np.float32(1.5)
    assert puppi.weights(**tiny, n_pileup=1, preset=config).tolist() == [1, 1, 1, 0, 1]


def test_a_misspelt_field_is_refused():
    with pytest.raises(AttributeError, match="radius"):
        puppi.presets.paper().regions[0].metric.radius = 0.4


def test_variants_leave_their_argument_alone():
    config = puppi.presets.paper()
    assert puppi.presets.without_vertices(config).regions[0].calibration.sample == "all_particles"
    assert not puppi.presets.for_clusters_and_tracks(config).output_tracks
    assert config == puppi.presets.paper()


@pytest.fixture(params=puppi.presets.NAMES)
def config(request):
    config = puppi.presets.by_name(request.param)
    config.regions[-1].rapidity_correction += [
        puppi.RapidityFactor(abs_rapidity=y, median=1 / y, sigma=1e-5) for y in (3, 4.1)
    ]
    return config


def test_copies_pickles_and_repr(config):
    assert copy.deepcopy(config) == config
    assert pickle.loads(pickle.dumps(config)) == config
    assert b"_config" not in pickle.dumps(config)
    assert eval(repr(config), vars(puppi) | {"inf": math.inf}) == config
    assert "PUPPI" in config.description()


def test_a_pickle_without_a_later_field_gives_its_default():
    config = puppi.presets.cms_run3()
    del config.eta_as_rapidity, config.regions[0].pileup_power
    assert pickle.loads(pickle.dumps(config)) == puppi.presets.cms_run3()


def test_a_file_keeps_every_value(config, tmp_path):
    config.save(tmp_path / "a.toml")
    assert puppi.Config.load(tmp_path / "a.toml") == config
    assert [path.name for path in tmp_path.iterdir()] == ["a.toml"]


def test_a_bad_configuration_does_not_replace_a_file(tmp_path):
    path = tmp_path / "a.toml"
    puppi.presets.paper().save(path)
    with pytest.raises(puppi.ConfigError, match="regions"):
        puppi.Config().save(path)
    assert puppi.Config.load(path) == puppi.presets.paper()


def test_a_key_that_is_left_out_keeps_its_default(root):
    config = puppi.Config.load(root / "tests/cli/data/edited.toml")
    assert config.regions[0].metric == puppi.Metric(cone_radius=0.4)
    assert config.regions[1].calibration == puppi.Calibration(median_rule="cms")
    assert config.bad_particles == "drop"


@pytest.mark.skipif("PUPPI_PROGRAM" not in os.environ, reason="PUPPI_PROGRAM is not set")
def test_the_program_reads_and_writes_the_same_files(config, tmp_path):
    config.save(tmp_path / "a.toml")
    command = [os.environ["PUPPI_PROGRAM"], "config", "--config", tmp_path / "a.toml"]
    printed = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    assert puppi.Config.from_toml(printed) == config


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (b"[[regions]]", "must start with 'version = 1'"),
        (b"version = 2", "'version = 1' can be read"),
        (b"version = true", "'version = 1' can be read"),
        (b"version = 1\nregions = [", "not TOML"),
        (b"\x89HDF", "an HDF5 file"),
        (b"version = 1\n[regions]", "regions must be a list of tables"),
        (b"version = 1\nprotection = 1", "protection must be a table"),
        (b"version = 1\n[[regions]]\nmetric.radius = 1", r"\[0\].metric.radius'; .* 'cone_radius'"),
        (b"version = 1\n[[regions]]\npt_cut = '1'", r"regions\[0\].pt_cut must be a number"),
        (b"version = 1\n[[regions]]\npt_cut = true", "pt_cut must be a number"),
        (b"version = 1\n[[regions]]\nmetric.cone_radius = nan", "cone_radius"),
        (b"version = 1\ninvert = 1", "invert must be true or false"),
        (b"version = 1\nregion_edge = 'in'", "region_edge must be one of outer, inner"),
    ],
)
def test_a_bad_file_is_named_with_the_cause(tmp_path, text, message):
    (tmp_path / "bad.toml").write_bytes(text)
    with pytest.raises(puppi.ConfigError, match=f"bad.toml: .*{message}"):
        puppi.Config.load(tmp_path / "bad.toml")


@pytest.mark.parametrize("value", [-0.3, None, "wide"])
def test_a_bad_setting_is_named(tiny, value):
    config = puppi.presets.paper()
    config.regions[1].metric.cone_radius = value
    with pytest.raises(puppi.ConfigError) as caught:
        puppi.weights(**tiny, n_pileup=1, preset=config)
    assert pickle.loads(pickle.dumps(caught.value)).field == "regions[1].metric.cone_radius"


def test_an_interrupted_write_leaves_the_earlier_file_alone(tmp_path):
    path = tmp_path / "mine.toml"
    path.write_text("earlier")
    with contextlib.suppress(KeyboardInterrupt), writing(path) as file:
        file.write(b"half")
        raise KeyboardInterrupt
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [
        (path.name, "earlier")
    ]
