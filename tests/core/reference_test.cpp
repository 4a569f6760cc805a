// The presets against weights from the paper's equations, CMSSW and Delphes.
#include <cmath>

#include "support/catch.hpp"
#include "tables.hpp"
#include "weigh.hpp"

namespace puppi::test {
namespace {

const std::vector<std::string> presets_with_tables = {"paper", "cms_run3", "cms_phase2",
                                                      "delphes_phase2"};

void check_table(const Config& settings, const std::string& path, const std::string& column,
                 std::size_t event_count) {
  const auto events = read_events(path, column);
  REQUIRE(events.size() == event_count);
  for (const Config& config : on_every_path(settings)) {
    for (const auto& named : events) {
      INFO(path << " " << column << " on " << to_string(config.simd) << ", event " << named.first);
      const ReferenceEvent& event = named.second;
      auto weights = weigh(config, event.particles, event.n_pileup).weights;
      for (std::size_t i = 0; i < weights.size(); ++i) {
        if (event.expected[i] < 0) weights[i] = event.expected[i];
      }
      CHECK(max_difference(weights, event.expected) < 1e-4);
    }
  }
}

// One column of a RunPUPPI card.
FurtherMetric card_column(int metric_id, bool use_charged, double cone_radius, double min_pt,
                          Combination combination = Combination::add_chi2) {
  const Region like = presets::delphes_phase2().regions[use_charged ? 0 : 2];
  FurtherMetric column{like.metric, like.calibration, combination};
  column.calibration.min_pt = min_pt;
  Metric& metric = column.metric;
  metric.cone_radius = cone_radius;
  metric.pt_power = metric_id == 5 ? 2 : metric_id == 2 || metric_id == 3 ? 0 : 1;
  metric.distance_power = metric_id == 1 || metric_id == 4 ? 0 : 2;
  if (metric_id == 1) metric.form = MetricForm::sum_with_self;
  if (metric_id == 2 || metric_id == 4) metric.form = MetricForm::sum;
  return column;
}

Region card_band(double from, double to, double pt_cut, double slope,
                 const std::vector<FurtherMetric>& columns) {
  Region region{from, to, columns[0].metric, columns[0].calibration, pt_cut, slope};
  region.further_metrics.assign(columns.begin() + 1, columns.end());
  return region;
}

}  // namespace

TEST_CASE("every preset gives its reference weights up to 20 pileup") {
  for (const std::string& preset : presets_with_tables) {
    check_table(presets::by_name(preset), source_path("tests/core/data/" + preset + ".csv"),
                "expected", 2);
    check_table(presets::by_name(preset), source_path("tests/core/data/" + preset + "_20.csv.gz"),
                "expected", 1);
  }
}

TEST_CASE("the edge cases give their reference weights") {
  for (const char* preset : {"paper", "cms_run3"}) {
    check_table(presets::by_name(preset), source_path("tests/core/data/edge_cases.csv"), preset,
                17);
  }
}

TEST_CASE("every preset gives its reference weights up to 140 pileup") {
  // For delphes_phase2, the event of the next test has as many.
  for (const std::string preset : {"paper", "cms_run3", "cms_phase2"}) {
    check_table(presets::by_name(preset), source_path("tests/core/data/" + preset + "_140.csv.gz"),
                "expected", 1);
  }
  if (!has_shared()) return;
  for (const std::string& preset : presets_with_tables) {
    check_table(presets::by_name(preset), shared_path("reference/" + preset + ".csv.gz"),
                "expected", 8);
  }
  check_table(presets::delphes_phase2(), shared_path("reference/delphes_massive.csv.gz"),
              "expected", 4);
}

TEST_CASE("delphes_phase2 gives Delphes's weights for tracks with mass") {
  check_table(presets::delphes_phase2(), source_path("tests/core/data/delphes_massive.csv"),
              "expected", 1);
}

TEST_CASE("several metrics in a band give Delphes's weights") {
  const std::string path = source_path("tests/core/data/several_metrics.csv.gz");
  Config config = presets::delphes_phase2();
  const std::vector forward = {card_column(5, false, 0.25, 0.5), card_column(1, false, 0.25, 0.5)};
  config.regions = {card_band(0, 2.5, 0.2, 0.02, {card_column(5, true, 0.25, 0.1)}),
                    card_band(2.5, 3, 1, 0.02, forward), card_band(3, 10, 1.5, 0.02, forward)};
  check_table(config, path, "conf4", 2);

  const Combination times = Combination::multiply_weights;
  config.regions = {
      card_band(0, 2.5, 0, 0,
                {card_column(5, true, 0.375, 0.1), card_column(0, true, 0.25, 0.5),
                 card_column(1, false, 0.25, 0.5, times)}),
      card_band(2.5, 10, 0, 0,
                {card_column(2, false, 0.25, 0.5), card_column(4, false, 0.375, 0.1, times),
                 card_column(3, false, 0.25, 0.5)})};
  check_table(config, path, "mixed", 2);
}

TEST_CASE("real events get no warning of a mistake in the input") {
  for (const std::string& preset : presets_with_tables) {
    for (const char* ending : {".csv", "_20.csv.gz"}) {
      for (const auto& [name, event] :
           read_events(source_path("tests/core/data/" + preset + ending), "expected")) {
        for (const Warning warning :
             weigh(presets::paper(), event.particles, event.n_pileup).warnings) {
          CHECK(warning == Warning::hard_deposit_removed);
        }
      }
    }
  }
}

TEST_CASE("cms_run3 agrees with the weights stored in CMS events as well as CMSSW does") {
  PUPPI_SKIP_WITHOUT_SHARED();
  const auto events = read_events(shared_path("public/cms-pfnano.csv.gz"), "stored");
  for (const Config& config : on_every_path(presets::cms_run3())) {
    double compared = 0;
    double within_2 = 0;
    double within_5 = 0;
    for (const auto& named : events) {
      const ReferenceEvent& event = named.second;
      const auto weights = weigh(config, event.particles, event.n_pileup).weights;
      for (std::size_t i = 0; i < weights.size(); ++i) {
        if (event.particles[i].origin != Origin::unknown) continue;
        if (weights[i] == 0 && event.expected[i] == 0) continue;
        compared += 1;
        within_2 += std::abs(weights[i] - event.expected[i]) <= 0.02 ? 1 : 0;
        within_5 += std::abs(weights[i] - event.expected[i]) <= 0.05 ? 1 : 0;
      }
    }
    CHECK(compared == 1164);
    CHECK(within_2 / compared >= 0.96);
    CHECK(within_5 / compared >= 0.999);
  }
}

}  // namespace puppi::test
