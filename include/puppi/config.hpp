// Everything that decides the weights, as plain values. Start from one of presets.hpp.
#pragma once

#include <limits>
#include <vector>

#include "puppi/simd.hpp"

namespace puppi {

/// An upper limit that nothing reaches. Infinity is accepted too, but -ffast-math forbids it.
inline constexpr double unbounded = std::numeric_limits<double>::max();

/// The particles that a cone sum runs over. Spectators never count.
enum class Neighbours {
  leading_tracks,  ///< The paper's alpha^C, for use within the tracker.
  all,             ///< The paper's alpha^F.
  unknown_only,    ///< alpha^F without tracks, for clusters that already hold the tracks' energy.
};

/// What is made of a cone's sum. Only the logarithm has fast code.
enum class MetricForm {
  logarithm,
  sum,            ///< No logarithm, so an empty cone has the ordinary value 0.
  sum_with_self,  ///< The same, plus the particle's own pT^pt_power.
};

/// alpha_i = ln sum_j pT_j^pt_power / dR_ij^distance_power, over the neighbours j in i's cone.
struct Metric {
  Neighbours neighbours = Neighbours::leading_tracks;
  /// R_0. A wider cone sees more of a jet, and more pileup.
  double cone_radius = 0.3;
  /// R_min, above zero. Closer neighbours are skipped, which tames collinear splittings.
  double min_distance = 0.02;
  double pt_power = 1;
  /// beta, not negative. 1 and 2 are the fastest.
  double distance_power = 1;
  /// Measure the cone's outer edge in (y, phi), as CMS does. dR itself stays in (eta, phi).
  bool cone_in_rapidity = false;
  /// Whether a neighbour exactly on the outer edge counts. One on the inner edge always does.
  bool include_cone_edge = true;
  /// Widens both edges, so that cells a whole number of steps apart stay inside when rounded.
  double edge_tolerance = 1e-6;
  MetricForm form = MetricForm::logarithm;
};

/// The particles whose alpha stands for pileup.
enum class Sample {
  pileup_tracks,
  all_particles,  ///< All but spectators: for heavy ions, or wherever no vertex is known.
};

/// How the median and the left-side RMS, sigma, come from the sample.
enum class MedianRule {
  /// Empty cones are left out. The true median, and the RMS of what lies below it.
  paper,
  /// Empty cones count as alpha = 0. The median is the middle entry from the last zero upwards,
  /// and the RMS takes the non-zero entries up to and including it.
  cms,
};

/// How a region learns, event by event, what alpha looks like for pileup.
struct Calibration {
  Sample sample = Sample::pileup_tracks;
  /// GeV. Softer particles stay out of the sample.
  double min_pt = 0;
  /// The sample has |eta| below this, so that its cones lie within the tracker.
  double max_abs_eta = unbounded;
  /// Take the sample from the region's own particles, as Delphes does.
  bool own_region_only = false;
  MedianRule median_rule = MedianRule::paper;
  /// CMS's correction: lower the median and sigma when many leading tracks lie below the median.
  bool low_pileup_correction = false;
  /// Factors on the median and on sigma, which carry a central calibration to a forward region.
  double median_scale = 1;
  double sigma_scale = 1;
};

/// How a further metric joins those before it. These are Delphes's CombId 0 and 1.
enum class Combination {
  /// Its chi2, which is negative below the median, adds to theirs, with one more degree of freedom.
  add_chi2,
  /// It starts a chi2 of its own, whose weight multiplies theirs.
  multiply_weights,
};

/// A region's second or later metric, as in Delphes's cards. Such a configuration is worked out in
/// double precision throughout, which is slower.
struct FurtherMetric {
  Metric metric{};
  Calibration calibration{};
  Combination combination = Combination::add_chi2;
};

/// One point of the paper's f(y). The factors are linear between points and constant beyond them.
struct RapidityFactor {
  double abs_rapidity = 0;
  double median = 1;
  double sigma = 1;
};

/// A band in |eta| with its own metric, calibration and pT cut.
struct Region {
  double min_abs_eta = 0;
  double max_abs_eta = unbounded;
  Metric metric{};
  Calibration calibration{};
  /// GeV. An unknown particle is dropped if weight * pT < pt_cut + pt_cut_per_pileup * n_pileup.
  double pt_cut = 0;
  double pt_cut_per_pileup = 0;
  /// Further factors on the median and sigma of `metric`, in rising |y|. Empty for none.
  std::vector<RapidityFactor> rapidity_correction{};
  /// The power of n_pileup in the pT cut, up to 2. The best cut often grows slower than a line.
  double pileup_power = 1;
  std::vector<FurtherMetric> further_metrics{};
};

/// CMS's floors under the weights of hard unknown particles. They override the pT cut.
struct Protection {
  /// A photon (id 22) above photon_min_pt (GeV) and within photon_max_abs_eta gets weight 1.
  bool photons = false;
  double photon_min_pt = 20;
  double photon_max_abs_eta = 2.5;
  /// The floor under any unknown particle rises from 0 at ramp_start_pt to 1 at ramp_end_pt (GeV).
  bool hard_neutrals = false;
  double ramp_start_pt = 20;
  double ramp_end_pt = 200;
};

/// Which region gets a particle exactly on the edge between two.
enum class RegionEdge { outer, inner };

/// What to do with a particle that has a negative pT, a NaN, an infinity or no valid origin.
enum class BadParticles {
  error,  ///< Throw an InputError that names its index and field.
  drop,   ///< Give it weight 0, and count it in Result::bad_particles.
};

struct Config {
  /// In rising |eta|, without overlap. Outside them all the weight is 0, whatever the origin.
  std::vector<Region> regions{};
  RegionEdge region_edge = RegionEdge::outer;
  /// Smaller weights become 0.
  double min_weight = 0.1;
  Protection protection{};
  /// False for calorimeter clusters plus tracks: tracks feed alpha and the calibration, but get
  /// weight 0, as the clusters already hold their energy.
  bool output_tracks = true;
  /// Give weight 1 to every particle that passes the cuts, so that no momentum is rescaled.
  bool keep_or_drop = false;
  /// Return 1 - w, the pileup's share. Particles that take no part keep weight 0.
  bool invert = false;
  BadParticles bad_particles = BadParticles::error;
  Simd simd = Simd::automatic;
  /// Delphes's rule: `eta` is read as a rapidity, so a particle with mass lies further forward, at
  /// eta'. Cones, weights and cuts go by `eta`; distances, metrics and samples go by eta'.
  bool eta_as_rapidity = false;
};

}  // namespace puppi
