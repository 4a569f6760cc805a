// The translation of RunPUPPI's card parameters, which needs no Delphes.
#include "card.hpp"
#include "support/catch.hpp"

namespace puppi::delphes {
namespace {

Card two_bands() {
  return {{{0, 2.5F, 0, 0.25F, 0.125F, 1, 0.5F, 0.0625F, true, true, 5},
           {2.5F, 10, 0, 0.5F, 0.75F, 1.5F, 2, 0.25F, false, true, 0}}};
}

}  // namespace

TEST_CASE("each column of a card becomes a region") {
  const Config config = to_config(two_bands());
  REQUIRE(config.regions.size() == 2);
  CHECK(config.min_weight == 0.01);
  CHECK(config.region_edge == RegionEdge::inner);

  const Region& central = config.regions[0];
  CHECK(central.metric.neighbours == Neighbours::leading_tracks);
  CHECK(central.metric.pt_power == 2);
  CHECK(central.calibration.low_pileup_correction);

  const Region& forward = config.regions[1];
  CHECK(forward.min_abs_eta == 2.5);
  CHECK(forward.max_abs_eta == 10);
  CHECK(forward.metric.cone_radius == 0.5);
  CHECK(forward.metric.pt_power == 1);
  CHECK(forward.calibration.sample == Sample::all_particles);
  CHECK(forward.calibration.min_pt == 0.75);
  CHECK(forward.calibration.sigma_scale == 1.5);
  CHECK(forward.pt_cut == 2);
  CHECK(forward.pt_cut_per_pileup == 0.25);
}

TEST_CASE("columns with the same edges are one band, with the cuts of the first") {
  Card card = two_bands();
  card.bins[1].pt_min = 1;
  card.bins.push_back({2.5F, 10, 0, 0.25F, 0.5F, 1, 9, 9, false, true, 1, 1});
  const Config config = to_config(card);
  REQUIRE(config.regions.size() == 2);
  CHECK(config.regions[1].pt_cut == 2);
  REQUIRE(config.regions[1].further_metrics.size() == 1);
  const FurtherMetric& second = config.regions[1].further_metrics[0];
  CHECK(second.metric.form == MetricForm::sum_with_self);
  CHECK(second.metric.cone_radius == 0.25);
  CHECK(second.calibration.min_pt == 1);
  CHECK(second.combination == Combination::multiply_weights);

  CHECK(is_below_pt_min(card, {0.9, -3}));
  CHECK_FALSE(is_below_pt_min(card, {1.1, -3}));
  CHECK_FALSE(is_below_pt_min(card, {0.9, 2}));
}

TEST_CASE("a setting that would not give RunPUPPI's weights is refused by name") {
  const auto refuses = [](const char* place, auto edit) {
    Card card = two_bands();
    edit(card);
    CHECK_THROWS_WITH(to_config(card), ContainsSubstring(place));
  };
  refuses("UseExp", [](Card& card) { card.use_exp = true; });
  refuses("EtaMinBin", [](Card& card) { card.bins.clear(); });
  refuses("EtaMinBin in column 2", [](Card& card) { card.bins[1].eta_min = 2; });
  refuses("CombId in column 2", [](Card& card) { card.bins[1].comb_id = 2; });
  refuses("ApplyLowPUCorr in column 1", [](Card& card) { card.bins[0].apply_low_pu_corr = false; });
  refuses("RMSScaleFactorBin in column 1", [](Card& card) { card.bins[0].rms_scale_factor = 2; });
  refuses("MetricId in column 2", [](Card& card) { card.bins[1].metric_id = 6; });
}

}  // namespace puppi::delphes
