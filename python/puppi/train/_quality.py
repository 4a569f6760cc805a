"""The networks that tell the quality of jets and of missing energy, once the weights are final.

They learn from FastJet's own jets. ``include/puppi/learned/detail/jets.hpp`` says what each gives.
"""

from __future__ import annotations

from collections.abc import Iterable

import jax
import jax.numpy as jnp
import numpy as np

from puppi import LearnedModel
from puppi._physics.jet_finding import JetFinder
from puppi._physics.jets import Algorithm, Column, Table
from puppi._truth import Batch
from puppi.study._measure.measurement import concatenate
from puppi.study._measure.quality import judged
from puppi.train._examples import Sample
from puppi.train._fit import fit_rows
from puppi.train._loss import cross_entropy
from puppi.train._model_file import KNOWN_INPUTS, N_FEATURES, Draft, Network
from puppi.train._network import Layers, logits

# GeV. Soft jets are many, and count for less, as central ones do. Hard ones need no working point.
_SOFTEST, _SOFT, _HARD = 8, 20, 60
_USUAL = JetFinder("antikt", 0.4, _SOFTEST)
_USUAL_SHARE = 0.7
_ALGORITHMS: tuple[Algorithm, ...] = ("antikt", "antikt", "kt", "cambridge")
_KEPT = np.array([0.95, 0.9, 0.8])
_WITHIN_ONE_SIGMA = 0.6827
_CORRECTED = 0.7  # The part of a jet's median shift that it has in common with others of its pT.
_MARGIN = 1.06  # Jets chosen by their measured pT, on a falling spectrum, scatter more.
_ANGLES = np.arange(4) * np.pi / 4  # Along which the missing energy's error is taken.
_BATCH = 256
_FEWEST_TO_TUNE, _FEWEST_FOR_NEW = 200, 10_000

# They describe the jet's place and size and the event, and not whether the jet is real.
_FOR_WORKING_POINTS = [x for x in KNOWN_INPUTS["missing_energy"] if x in KNOWN_INPUTS["fakes"]]
_FOR_WORKING_POINTS += [
    "total_pt",
    "jet_abs_eta",
    "extent",
    "like_count",
    "like_pt",
    "tracker_coverage",
]


def _quantile_loss(excess: jax.Array | Column, below: float | Column) -> jax.Array:
    """Is least where this share of the excesses is below 0."""
    return jnp.maximum(below * excess, (below - 1) * excess)


def _fakes_loss(layers: Layers, rows: Sample) -> jax.Array:
    return jnp.dot(rows.importance, cross_entropy(logits(layers, rows.features.T)[0], rows.target))


def _working_points_loss(layers: Layers, rows: Sample) -> jax.Array:
    excess = rows.target[:, None] - logits(layers, rows.features.T).T
    return jnp.dot(rows.importance, _quantile_loss(excess, _KEPT).sum(axis=1))


def _pt_error_loss(layers: Layers, rows: Sample) -> jax.Array:
    log_error, shift = logits(layers, rows.features.T)
    scatter = jnp.abs(rows.target - _CORRECTED * jax.lax.stop_gradient(shift))
    of_shift = jnp.abs(rows.target - shift) * jax.lax.stop_gradient(
        jnp.exp(-jax.nn.relu(log_error))
    )
    of_error = _quantile_loss(jnp.log(_MARGIN * scatter + 0.01) - log_error, _WITHIN_ONE_SIGMA)
    return jnp.dot(rows.importance, of_error + of_shift / 2)


def _missing_energy_loss(layers: Layers, rows: Sample) -> jax.Array:
    """The target has, for each angle, the three doubts and then the logarithm of the error."""
    factors = jnp.exp(jnp.minimum(logits(layers, rows.features.T).T, 15))
    variance = (rows.target[:, :, :3] * factors[:, None]).sum(axis=2) + 0.01
    excess = rows.target[:, :, 3] - jnp.log(variance) / 2
    return jnp.dot(rows.importance, _quantile_loss(excess, _WITHIN_ONE_SIGMA).mean(axis=1))


# Each network's loss and widths.
_RECIPES = {
    "fakes": (_fakes_loss, (32, 16, 1)),
    "working_points": (_working_points_loss, (24, 16, 3)),
    "pt_error": (_pt_error_loss, (24, 16, 2)),
    "missing_energy": (_missing_energy_loss, (16, 12, 3)),
}


def _with_pileup(table: Table) -> Table:
    """The networks do not run on the others."""
    table["features"] = table["features"].reshape(-1, N_FEATURES)
    return {name: column[table["shows_pileup"]] for name, column in table.items()}


def _examples(batch: Batch, model: LearnedModel, rng: np.random.Generator) -> tuple[Table, Table]:
    """Return rows for the jets, and for the events."""
    other = JetFinder(_ALGORITHMS[rng.integers(len(_ALGORITHMS))], rng.uniform(0.2, 1.1), _SOFTEST)
    finder = _USUAL if rng.random() < _USUAL_SHARE else other
    found = judged(batch, model, finder, for_training=True)
    jets, sums = found.jets, found.sums
    x, y = np.cos(_ANGLES), np.sin(_ANGLES)
    doubts = sums.pop("doubts").reshape(-1, 3, 3) @ [x * x, 2 * x * y, y * y]
    errors = np.outer(sums["pileup_missing_x"], x) + np.outer(sums["pileup_missing_y"], y)
    sums["target"] = np.dstack([doubts.swapaxes(1, 2), np.log(np.abs(errors) + 0.01)])
    return _with_pileup(jets), _with_pileup(sums)


def _inputs(draft: Draft, name: str, features: Column) -> Column:
    return features[:, [KNOWN_INPUTS[name][feature] for feature in draft.networks[name].inputs]]


def _sample(draft: Draft, name: str, jets: Table, events: Table) -> Sample:
    """With all features. The working points follow the network for fakes, and so come after it."""
    if name == "missing_energy":
        is_known = np.isfinite(events["target"].sum(axis=(1, 2)))
        return Sample(events["features"], events["target"], is_known)
    features, is_real = jets["features"], jets["true_pt"] > 0
    importance = np.where(jets["pt"] < _SOFT, 0.2, 1) * np.where(np.abs(jets["eta"]) < 2.5, 1, 2)
    if name == "fakes":
        return Sample(features, ~is_real, importance)
    if name == "pt_error":
        return Sample(features, jets["pileup_pt"], importance * np.isfinite(jets["pileup_pt"]))
    logit = logits(draft.networks["fakes"].layers, _inputs(draft, "fakes", features).T)[0]
    return Sample(features, np.asarray(logit), importance * is_real * (jets["pt"] < _HARD))


def fit_quality(
    draft: Draft, chunks: Iterable[Batch], is_new: bool, epochs: int, seed: int, progress: bool
) -> None:
    """Each network is made anew, fine-tuned or left alone, by how much there is to learn from."""
    rng, model = np.random.default_rng([seed, 4]), draft.model()
    examples = (_examples(chunk, model, rng) for chunk in chunks)
    jets, events = map(concatenate, zip(*examples, strict=True))
    for name, (loss, widths) in _RECIPES.items():
        rows = _sample(draft, name, jets, events)
        rows = Sample(*(column[rows.importance > 0].astype(np.float32) for column in rows))
        if len(rows.target) < _FEWEST_TO_TUNE:
            continue
        is_anew = is_new and len(rows.target) >= _FEWEST_FOR_NEW
        if is_anew:
            known = _FOR_WORKING_POINTS if name == "working_points" else KNOWN_INPUTS[name]
            draft.networks[name] = Network.blank(known, widths[-1])
        rows = rows._replace(features=_inputs(draft, name, rows.features))
        start = widths if is_anew else None
        fit_rows(draft.networks[name], loss, rows, start, _BATCH, epochs, rng, progress)
