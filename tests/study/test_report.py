"""The report of recommend, and its jet energy corrections."""

import json
import re
import resource
from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path

import correctionlib
import numpy as np
import pytest
from matplotlib.figure import Figure

import puppi
from puppi._base.files import write_together
from puppi._truth.events import Events, batch_of
from puppi.study._draw.page import Table, page_files
from puppi.study._draw.plots import Curves
from puppi.study._measure.measurement import Clustering, JetCuts, Measurement, joined, measure
from puppi.study._measure.methods import CHS, Learned, Puppi
from puppi.study._measure.runner import Runner
from puppi.study._measure.score import CLUSTERING, eligible_widths, score
from puppi.study._measure.statistics import Values
from puppi.study._recommend.apply import applying
from puppi.study._recommend.corrections import calibrate
from puppi.study._recommend.findings import Findings
from puppi.study._recommend.performance import has_wide_jets, missing_energy_figures, wide_figures
from puppi.study._recommend.planted import kept_shares
from puppi.study._recommend.report import report_files
from puppi.study._recommend.trust import trust_figures

FILES = ("corrections.json", "jet_jerc.json.gz")
USERS_TEXT = '<script>alert("$x_$")</script> & co.root'


def test_the_figures_of_missing_energy_and_wide_jets_show_a_planted_bias():
    x, y, mass = np.random.default_rng(4).uniform(0, 100, (3, 4000))
    sums = {"true_missing_x": x, "true_missing_y": -y, "missing_x": -0.1 * x, "missing_y": 0.1 * y}
    jets = {"event": np.arange(4000), "pt": 300 + x, "true_pt": 300 + x, "true_eta": 0 * x}
    shapes = {"softdrop_mass": (mass, 7), "tau21": (x / 100, -0.1), "multiplicity": (y, 19)}
    for name, (true, bias) in shapes.items():
        jets |= {f"true_{name}": true, name: true + bias}
    results = {"a": Measurement(jets, sums | {"sum_et": x, "n_pileup": y})}
    figures = [*missing_energy_figures(results), *wide_figures(results)]
    values = {figure.name: figure.numbers()["series"]["a"]["values"] for figure in figures}
    assert values["missing response"] == pytest.approx(0.9)
    assert values["softdrop median"][:3] == pytest.approx(7)
    assert values["tau21 median"] == pytest.approx(-0.1)
    assert values["constituents median"] == pytest.approx(19)
    assert values["constituents width"] == pytest.approx(0, abs=1e-9)
    assert values["softdrop mass"][:2] == pytest.approx([0.003, 0.01], abs=0.004)
    assert not has_wide_jets(Measurement({name: x[:19] for name, x in jets.items()}, {}))


def test_the_figures_of_quality_show_what_a_perfect_probability_and_covariance_gain():
    rng, event = np.random.default_rng(5), np.arange(4000)
    is_fake = event % 4 == 0
    jets = {"event": event, "pt": rng.uniform(25, 50, 4000), "eta": 0 * event}
    jets |= {"true_pt": 30.0 * ~is_fake, "pileup_probability": (is_fake + rng.random(4000)) / 2}
    sigma = np.where(is_fake, 30.0, 3.0)
    sums = {"cov_xx": sigma**2, "cov_yy": sigma**2, "cov_xy": 0 * sigma, "sum_et": sigma}
    sums["missing_x"], sums["missing_y"] = sigma * rng.normal(size=(2, 4000))
    veto, cut = (x.numbers()["series"].values() for x in trust_figures(Measurement(jets, sums)))
    by_pt, by_probability = (series["values"] for series in veto)
    assert by_pt == pytest.approx([0.125, 0.15, 0.175, 0.2, 0.225, 0.2375], abs=0.015)
    assert not any(by_probability)
    by_size, by_significance = (series["values"] for series in cut)
    assert by_size[1] == pytest.approx(0.25 * np.exp(-0.5 * (49 / 30) ** 2), abs=0.015)
    assert by_significance[1] == 0


def shares(name, passed):
    series = [Values(np.arange(20) < count, np.arange(20)).share() for count in passed]
    return Curves(name, "", "", "", np.arange(len(passed) + 1), {"a": series})


def test_the_error_bars_of_a_share_stay_within_0_and_1():
    figure = Figure()
    shares("", [0, 1, 10, 19, 20]).draw(figure.subfigures())
    (bars,) = figure.axes[0].containers
    ends = np.array(bars[2][1].get_segments())[..., 1]
    assert ends.min() == 0
    assert ends.max() == 1
    assert np.all(np.diff(ends) > 0.04)


def test_a_report_is_replaced_whole_or_not_at_all(tmp_path):
    def files(*plots):
        return page_files(tmp_path / "report.html", "", {"": plots}, {}, {})

    def contents():
        return {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}

    write_together(tmp_path, files(shares("kept", [1]), shares("gone", [2])))
    (tmp_path / "figures/my_own.pdf").write_text("")
    earlier, later = contents(), files(shares("kept", [3]), shares("new", [4]))
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    # The page is the largest file, and the last.
    resource.setrlimit(resource.RLIMIT_FSIZE, (len(later["report.html"]) - 1, limits[1]))
    try:
        with pytest.raises(OSError, match=r"report\.html"):
            write_together(tmp_path, later)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert contents() == earlier
    write_together(tmp_path, later)
    assert sorted(path.stem for path in tmp_path.glob("figures/*")) == ["kept", "my_own", "new"]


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
    wide = measured(
        events, Clustering((0.8,), ("softdrop_mass", "tau21", "multiplicity"), min_pt=100)
    )
    rivals = eligible_widths({"CHS": results["CHS"]})
    scores = {name: score(result, rivals) for name, result in results.items()}
    rows = [[name, score.mean.text(2)] for name, score in scores.items()]
    tables = [Table("Scores", ["method", "score"], rows, USERS_TEXT)]
    findings = Findings(
        USERS_TEXT, ["Best here: learned."], [USERS_TEXT], tables, scores, methods, results, wide,
        [{"learned": training["learned"]}, {"learned": joined(3 * [wide["learned"]])}],
        kept_shares(events[:10], methods, Runner()), [], 5, puppi.presets.paper(),
    )  # fmt: skip
    folder = tmp_path_factory.mktemp("report")
    write_together(folder, report_files(findings, folder))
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
    expected = findings.results["CHS"].response(JetCuts(25, 200, 0, 5)).median().value
    assert figure["series"]["CHS"]["values"] == [expected]
    assert numbers["figures"]["response eta"]["series"]["CHS"]["values"][3] is None  # No jets.
    assert len(list(folder.glob("figures/*.pdf"))) == len(page.links)


def test_both_files_of_corrections_are_written_or_neither(report):
    findings, folder, _, _ = report
    ours, theirs = (correctionlib.CorrectionSet.from_file(str(folder / name)) for name in FILES)
    assert set(ours) >= {"learned_v2", "learned_v2_ak8"}
    assert [x.name for x in ours["learned_v2"].inputs] == ["pt", "eta", "n_pileup"]
    factor = theirs.compound["learned_v2_MC_L1L2L3Res_AK4PFPuppi"].evaluate(0.5, 1.0, 50.0, 20.0)
    assert factor == pytest.approx(ours["learned_v2"].evaluate(50.0, 1.0, 30.0))

    few = [
        {name: replace(m, jets={c: x[:20] for c, x in m.jets.items()}) for name, m in half.items()}
        for half in findings.training
    ]
    files, _ = calibrate(replace(findings, training=few), findings.methods)
    assert files == dict.fromkeys(FILES)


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
    kept = np.concatenate(names["inputs"]["weight"].tolist())
    assert kept == pytest.approx(scored[scored > 0], abs=1e-5)
    assert len(names["missing"]) == len(events)
