"""The report of recommend, and its jet energy corrections."""

import json
import re
from html.parser import HTMLParser
from pathlib import Path

import correctionlib
import numpy as np
import pytest
from correctionlib import schemav2

import puppi
from puppi._truth.events import Events, batch_of
from puppi.study._draw.page import Table
from puppi.study._measure.measurement import Clustering, JetCuts, Measurement, measure
from puppi.study._measure.methods import CHS, Learned, Puppi
from puppi.study._measure.score import CLUSTERING, eligible_widths, score
from puppi.study._recommend import calibration
from puppi.study._recommend.apply import applying
from puppi.study._recommend.findings import Findings
from puppi.study._recommend.performance import missing_energy_figures, soft_drop_figures
from puppi.study._recommend.report import write_report

USERS_TEXT = '<script>alert("$x_$")</script> & co.root'


def mismeasured(seed, n_jets):
    """One jet an event, with a response that depends on pT, eta and pileup, and a long tail."""
    rng = np.random.default_rng(seed)
    true_pt, eta = 20 * np.exp(rng.exponential(1, n_jets) % 3.5), rng.uniform(-4.5, 4.5, n_jets)
    count = rng.integers(10, 150, n_jets).astype(float)
    median = np.where(abs(eta) < 2.5, 0.97, 0.8) * true_pt - 0.6 * np.sqrt(true_pt) + 0.05 * count
    pt = median * rng.lognormal(0, 1 / np.sqrt(true_pt))
    jets = {"true_pt": true_pt, "true_eta": eta, "pt": pt, "eta": eta, "event": np.arange(n_jets)}
    return Measurement(jets, {"n_pileup": count})


def test_correctionlib_validates_the_file_and_its_correction_closes_on_other_jets():
    text = calibration.file_text([calibration.fit(mismeasured(1, 20000), "mine", "")])
    schemav2.CorrectionSet.model_validate_json(text)
    correction = correctionlib.CorrectionSet.from_string(text)["mine"]
    other = mismeasured(2, 200000)
    jets, count = other.jets, other.sums["n_pileup"]
    response = correction.evaluate(jets["pt"], jets["eta"], count) * jets["pt"] / jets["true_pt"]
    for etas, tolerance in (((0, 2.5), 0.01), ((2.5, 4.5), 0.03)):
        for pts in ((25, 40), (40, 100), (100, 700)):
            for pileup in (count < 50, count > 100):
                rows = JetCuts(*pts, *etas).passed(jets) & pileup
                assert np.median(response[rows]) == pytest.approx(1, abs=tolerance)


@pytest.mark.parametrize("seed", range(5))
def test_a_correction_from_few_jets_stays_sane_beyond_them(seed):
    evaluate = calibration.fit(mismeasured(seed, 60), "mine", "").to_evaluator().evaluate
    pt = np.geomspace(1, 10000, 200)
    for eta, count in ((0.0, 0.0), (-3.0, 80.0), (7.0, 1000.0)):
        factor = evaluate(pt, eta, count)
        assert np.all((factor > 0.5) & (factor < 2))
        assert np.all(np.diff(factor * pt) > 0)
    assert calibration.fit(mismeasured(seed, 20), "mine", "") is None


def test_the_figures_of_missing_energy_and_mass_show_a_planted_bias():
    result = mismeasured(3, 4000)
    x, y, mass = np.random.default_rng(4).uniform(0, 100, (3, 4000))
    result.sums.update(true_missing_x=x, true_missing_y=-y, missing_x=-0.1 * x, missing_y=0.1 * y)
    result.sums["sum_et"] = x
    result.jets.update(true_softdrop_mass=mass, softdrop_mass=mass + 7)
    figures = [*missing_energy_figures({"a": result}), *soft_drop_figures({"a": result})]
    values = {figure.name: figure.numbers()["series"]["a"]["values"] for figure in figures}
    assert values["missing response"] == pytest.approx(0.9)
    assert values["softdrop median"][:3] == pytest.approx(7)
    assert values["softdrop mass"][:2] == pytest.approx([0.003, 0.01], abs=0.004)
    assert not list(soft_drop_figures({"a": mismeasured(3, 40)}))


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.links += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


@pytest.fixture(scope="module")
def report(detected, tmp_path_factory):
    events = batch_of(Events(detected, 30))
    methods = {"learned": Learned.by_name_or_file("learned_v2"), "CHS": CHS}

    def measured(events, clustering):
        return dict(zip(methods, measure(events, [*methods.values()], clustering), strict=True))

    results, training = (measured(events[first::2], CLUSTERING) for first in (0, 1))
    wide = measured(events, Clustering((0.8,), ("softdrop_mass",), min_pt=100))
    rivals = eligible_widths({"CHS": results["CHS"]})
    scores = {name: score(result, rivals) for name, result in results.items()}
    rows = [[name, score.mean.text(2)] for name, score in scores.items()]
    tables = [Table("Scores", ["method", "score"], rows, USERS_TEXT)]
    findings = Findings(
        USERS_TEXT, ["Best here: learned."], [USERS_TEXT], tables, scores, methods, results, wide,
        {"learned": training["learned"]}, puppi.presets.paper(),
    )  # fmt: skip
    folder = tmp_path_factory.mktemp("report")
    write_report(findings, folder)
    numbers = json.loads((folder / "report.json").read_text(), parse_constant=pytest.fail)
    return findings, folder, Page((folder / "report.html").read_text()), numbers


def test_the_page_stands_alone_and_keeps_users_text_as_text(report):
    _, _, page, _ = report
    assert "script" not in page.tags
    assert page.text.count(USERS_TEXT) == 4
    assert len(page.links) > 15
    assert all(link.startswith("data:image/svg") for link in page.links)
    assert re.search(r"(?s)Best here.*Python.*C\+\+.*Delphes.*The score", page.text)


def test_the_numbers_are_the_findings_and_say_what_made_them(report):
    findings, folder, page, numbers = report
    score = findings.scores["learned"].mean
    assert numbers["tables"]["Scores"][0]["score"] == {"value": score.value, "error": score.error}
    assert numbers["puppi_version"] == puppi.__version__
    assert puppi.LearnedModel.built_in_v2().checksum() in numbers["methods"]["learned"]
    assert numbers["methods"]["learned"] in page.text

    figure = numbers["figures"]["response pileup"]
    expected = findings.results["CHS"].response(JetCuts(25, 200, 0, 4.5)).median().value
    assert figure["series"]["CHS"]["values"] == [expected]
    assert numbers["figures"]["response eta"]["series"]["CHS"]["values"][3] is None  # No jets.
    assert len(list(folder.glob("figures/*.pdf"))) == len(page.links)
    assert list(correctionlib.CorrectionSet.from_file(str(folder / "corrections.json"))) == [
        "learned_v2"
    ]


@pytest.mark.parametrize("kind", ["built in", "model file", "preset", "configuration"])
def test_the_python_lines_give_the_weights_that_were_scored(kind, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    config = puppi.presets.paper()
    config.regions[0].pt_cut = 0.9
    config.save("tuned.toml")
    path = Path(__file__).parents[2] / "examples/data/pfnano.root"
    method = {
        "built in": Learned.by_name_or_file("learned"),
        "model file": Learned(
            puppi.LearnedConfig(model=puppi.LearnedModel.built_in_v2()), source='my "own".model'
        ),
        "preset": Puppi("cms_run3", 0.3),
        "configuration": Puppi(config),
    }[kind]
    if kind == "model file":
        monkeypatch.setattr(Learned, "pinned", lambda _: None)
        method.preset.model.save(method.source)
    names = {"puppi": puppi, "path": path}
    exec(applying(method)[0].text, names)
    events = names["events"]
    scored = method(batch_of(Events(events.particles, events.n_pileup, events.particles)))
    assert np.concatenate(names["w"].tolist()) == pytest.approx(scored, abs=1e-5)
