"""The learned weighter as a preset."""

import pickle

import numpy as np
import pytest

import puppi


def weigh(events, preset, **options):
    weights = puppi.weights(events.particles, n_pileup=events.n_pileup, preset=preset, **options)
    return np.concatenate(weights.to_list())


def test_it_estimates_the_leading_fraction(events):
    truth, pt = (np.concatenate(events.particles[f].to_list()) for f in ("leading_fraction", "pt"))
    learned, paper = (np.sum(pt * (weigh(events, p) - truth) ** 2) for p in ("learned", "paper"))
    assert learned < paper


def test_a_model_survives_files_and_pickles(events, tmp_path):
    puppi.LearnedModel().save(tmp_path / "model")
    loaded = puppi.LearnedModel.load(tmp_path / "model")
    unpickled = pickle.loads(pickle.dumps(puppi.LearnedConfig(model=loaded)))
    assert unpickled.model == loaded
    assert loaded.description() in repr(unpickled)
    for preset in (loaded, unpickled):
        assert np.array_equal(weigh(events, preset, threads=2), weigh(events, "learned"))


def test_a_damaged_model_is_refused(tmp_path):
    path = tmp_path / "model"
    with pytest.raises(FileNotFoundError):
        puppi.LearnedModel.load(path)
    puppi.LearnedModel().save(path)
    whole = path.read_bytes()
    for damaged in (whole[: len(whole) // 2], b"\xff\xfe" + whole, b""):
        path.write_bytes(damaged)
        with pytest.raises(puppi.ModelError, match=str(path)):
            puppi.LearnedModel.load(path)


def test_input_rules(tiny):
    tiny["eta"][4] = np.nan
    with pytest.raises(puppi.InputError, match="event 0, particle 4: eta"):
        puppi.weights(**tiny, n_pileup=1, preset="learned")
    found = puppi.explain(**tiny, n_pileup=1, preset=puppi.LearnedConfig(bad_particles="drop"))
    assert found.weights.tolist() == [0, 0, 0, 1, 0]
    assert found.reason[4] == puppi.Reason.bad_particle
    assert found.median.shape == (0,)


def test_names_and_checksums():
    second = puppi.LearnedConfig.by_name("learned_v2_met")
    assert (second.model, second.purpose) == (puppi.LearnedModel.built_in_v2(), "missing_energy")
    models = (puppi.LearnedModel.built_in_v1(), second.model, puppi.LearnedModel())
    assert len({int(model.checksum(), 16) for model in models}) == 3
    assert pickle.loads(pickle.dumps(second.model)).checksum() == second.model.checksum()
    with pytest.raises(puppi.ConfigError, match="learned_v3_met"):
        puppi.LearnedConfig.by_name("learned_v9")
