// Every parameter of every preset, and the checks on a configuration.
#include <functional>
#include <sstream>

#include "puppi/validate.hpp"
#include "support/catch.hpp"
#include "weigh.hpp"

namespace puppi::test {
namespace {

// The structured bindings stop compiling when a field is added, so none can go unpinned.
std::string every_field(const Config& config) {
  std::ostringstream text;
  const auto number = [](auto value) {
    if constexpr (std::is_enum_v<decltype(value)>) {
      return static_cast<double>(static_cast<int>(value));
    } else {
      return static_cast<double>(value) == unbounded ? -1.0 : static_cast<double>(value);
    }
  };
  const auto put = [&](const char* end, auto... values) {
    ((text << number(values) << ' '), ...);
    text << end;
  };
  const auto& [regions, edge, min_weight, protection, tracks, keep, invert, bad, simd, delphes] =
      config;
  for (const auto& [from, to, metric, calibration, cut, slope, correction, power, further] :
       regions) {
    put("| ", from, to, cut, slope, correction.size());
    CHECK(power == 1);
    CHECK(further.empty());
    const auto& [neighbours, r0, r_min, a, beta, in_rapidity, with_edge, tolerance, form] = metric;
    CHECK(form == MetricForm::logarithm);
    put("| ", neighbours, r0, r_min, a, beta, in_rapidity, with_edge, tolerance);
    const auto& [sample, min_pt, max_eta, own, rule, low_pileup, median, sigma] = calibration;
    put("\n", sample, min_pt, max_eta, own, rule, low_pileup, median, sigma);
  }
  const auto& [photons, photon_pt, photon_eta, neutrals, ramp_start, ramp_end] = protection;
  put("| ", edge, min_weight, tracks, keep, invert, bad, simd, delphes);
  put("", photons, photon_pt, photon_eta, neutrals, ramp_start, ramp_end);
  return text.str();
}

std::string rejected_field(const std::function<void(Config&)>& edit) {
  Config config = presets::cms_run3();
  edit(config);
  try {
    weigh(config, {}, 0);
  } catch (const ConfigError& error) {
    CHECK(error.what() == error.field() + " " + error.problem());
    return error.field();
  }
  return "accepted";
}

}  // namespace

// Each line: band and cuts | metric | calibration. The last: global options | protection.
TEST_CASE("the presets' parameters are pinned") {
  CHECK(every_field(presets::paper()) ==
        "0 2.5 0.1 0.007 0 | 0 0.3 0.02 1 1 0 1 1e-06 | 0 0 -1 0 0 0 1 1 \n"
        "2.5 -1 0.2 0.011 0 | 1 0.3 0.02 1 1 0 1 1e-06 | 0 0 -1 0 0 0 1 1 \n"
        "0 0.1 1 0 0 0 0 0 | 0 20 2.5 0 20 200 ");
  CHECK(every_field(presets::cms_run3()) ==
        "0 2.5 0.2 0.015 0 | 0 0.4 0.01 2 2 1 0 0 | 0 0.1 2 0 1 1 1 1 \n"
        "2.5 3 1.7 0.08 0 | 1 0.4 0.01 2 2 1 0 0 | 0 0.5 2 0 1 1 0.9 1.2 \n"
        "3 10 2 0.08 0 | 1 0.4 0.01 2 2 1 0 0 | 0 0.5 2 0 1 1 0.75 0.95 \n"
        "0 0.01 1 0 0 0 0 0 | 1 20 2.5 1 20 200 ");
  CHECK(every_field(presets::cms_phase2()) ==
        "0 2.5 0.2 0.015 0 | 0 0.4 0.01 2 2 1 0 0 | 0 0.1 2 0 1 1 1 1 \n"
        "2.5 3.5 0.2 0.03 0 | 0 0.4 0.01 2 2 1 0 0 | 0 0.1 2 0 1 1 1 1 \n"
        "3.5 10 2 0.08 0 | 1 0.4 0.01 2 2 1 0 0 | 0 0.5 2 0 1 1 0.75 1 \n"
        "0 0.01 1 0 0 0 0 0 | 1 20 2.5 1 20 200 ");
  CHECK(every_field(presets::delphes_phase2()) ==
        "0 1.5 0.2 0.006 0 | 0 0.2 0.01 2 2 0 1 0 | 0 0.1 -1 1 1 1 1 1 \n"
        "1.5 4 0.2 0.013 0 | 0 0.2 0.01 2 2 0 1 0 | 0 0.5 -1 1 1 1 1 1 \n"
        "4 10 0.5 0.067 0 | 1 0.2 0.01 2 2 0 1 0 | 1 0.5 -1 1 1 0 1 1 \n"
        "1 0.05 1 0 0 0 0 1 | 0 20 2.5 0 20 200 ");

  Config run2 = presets::cms_run3();
  run2.protection.photons = false;
  CHECK(every_field(presets::cms_run2_v15()) == every_field(run2));
  run2.protection.ramp_start_pt = 0;
  CHECK(every_field(presets::cms_run2_v11()) == every_field(run2));
  Config fcc = presets::delphes_phase2();
  fcc.regions.pop_back();
  fcc.regions[0].max_abs_eta = fcc.regions[1].min_abs_eta = 4;
  fcc.regions[1].max_abs_eta = 10;
  CHECK(every_field(presets::delphes_fcc_hh()) == every_field(fcc));
}

TEST_CASE("an unknown preset name lists the known ones") {
  CHECK_THROWS_WITH(presets::by_name("cms"), ContainsSubstring("cms_run3"));
}

TEST_CASE("a bad configuration throws at construction and names the field") {
#define CHECK_REJECTS(field, value) \
  CHECK(rejected_field([&](Config& c) { c.field = value; }) == #field)
  CHECK_REJECTS(regions, {});
  CHECK_REJECTS(regions[0].min_abs_eta, -1);
  CHECK_REJECTS(regions[1].min_abs_eta, 2);
  CHECK_REJECTS(regions[1].max_abs_eta, 2.5);
  CHECK_REJECTS(regions[2].max_abs_eta, not_a_number);
  CHECK_REJECTS(regions[0].pt_cut, not_a_number);
  CHECK_REJECTS(regions[0].pt_cut_per_pileup, not_a_number);
  CHECK_REJECTS(regions[1].metric.neighbours, static_cast<Neighbours>(7));
  CHECK_REJECTS(regions[1].metric.cone_radius, 0);
  CHECK_REJECTS(regions[1].metric.cone_radius, not_a_number);
  CHECK_REJECTS(regions[1].metric.min_distance, 0);
  CHECK_REJECTS(regions[1].metric.min_distance, 0.5);
  CHECK_REJECTS(regions[1].metric.pt_power, not_a_number);
  CHECK_REJECTS(regions[1].metric.distance_power, -1);
  CHECK_REJECTS(regions[1].metric.edge_tolerance, 0.01);
  CHECK_REJECTS(regions[2].calibration.min_pt, -1);
  CHECK_REJECTS(regions[2].calibration.max_abs_eta, 0);
  CHECK_REJECTS(regions[2].calibration.median_scale, 0);
  CHECK_REJECTS(regions[2].calibration.sigma_scale, -1);
  CHECK_REJECTS(regions[0].pileup_power, 0);
  CHECK_REJECTS(min_weight, 1.5);
  CHECK_REJECTS(protection.photon_min_pt, -1);
  CHECK_REJECTS(protection.ramp_end_pt, 20);
  CHECK_REJECTS(simd, is_supported(Simd::neon) ? Simd::avx2 : Simd::neon);
#undef CHECK_REJECTS
  CHECK(rejected_field([](Config& c) {
          c.regions[0].rapidity_correction = {{1, 1, 1}, {1, 1, 1}};
        }) == "regions[0].rapidity_correction[1].abs_rapidity");
  CHECK(rejected_field([](Config& c) {
          c.regions[1].further_metrics.resize(2);
          c.regions[1].further_metrics[1].metric.cone_radius = 0;
        }) == "regions[1].further_metrics[1].metric.cone_radius");
  // Its own particles all lie beyond the sample's reach.
  CHECK(rejected_field([](Config& c) { c.regions[1].calibration.own_region_only = true; }) ==
        "regions[1].calibration.max_abs_eta");
  CHECK(rejected_field([](Config& c) { c.regions[2].max_abs_eta = infinite; }) == "accepted");
}

}  // namespace puppi::test
