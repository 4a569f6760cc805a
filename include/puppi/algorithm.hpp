// PUPPI (arXiv:1407.6013) as equations on plain doubles, in the paper's order. Read this first.
//
//   1. Each particle i gets a local shape, alpha_i, from the neighbours in a cone about it.
//   2. The pileup tracks of the same event show what alpha looks like for pileup.
//   3. The further alpha_i lies above that, the closer the particle's weight is to 1.
//   4. What is left with a small weight, or with little pT, is dropped.
//
// all_pairs.hpp and detail/weights/plain_weights.hpp string these together in the plainest way.
// PuppiWeighter calls them too, and is tested against them where it takes a shortcut.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace puppi::algorithm {

/// The chi2 distribution's CDF, for ndf >= 1.
inline double chi2_cdf(double chi2, int ndf);
/// The chi2 with one degree of freedom that is exceeded with probability `tail`, in (0, 1].
inline double chi2_with_tail(double tail);

// 1. The local shape.

/// std::pow, but quick for the usual exponents.
inline double power(double base, double exponent) {
  if (exponent == 1) return base;
  return exponent == 2 ? base * base : std::pow(base, exponent);
}

/// What a neighbour j at R_min <= delta_r <= R_0 adds to the sum about i. The paper has both powers
/// at 1, and CMS at 2. Radiation from the leading vertex is hard and collinear, so it adds much.
inline double pair_term(double pt, double delta_r, double pt_power, double distance_power) {
  return power(pt, pt_power) / power(delta_r, distance_power);
}

/// The sum is over the leading vertex's tracks within the tracker (alpha^C), and over all particles
/// beyond it (alpha^F). A cone without neighbours has no alpha.
inline double alpha(double sum_of_terms) { return std::log(sum_of_terms); }

// 2. What alpha looks like for pileup.

struct PileupAlpha {
  double median = 0;
  double sigma = 0;
};

/// Of at least one alpha, in rising order.
template <class Alphas>
double median(const Alphas& sorted) {
  return (sorted[(sorted.size() - 1) / 2] + sorted[sorted.size() / 2]) / 2;
}

/// The RMS of what lies below the median; 0 if nothing does. The right side is left out, as it
/// holds the pileup tracks that happen to fall near a jet.
template <class Alphas>
double left_rms(const Alphas& alphas, double median) {
  double sum = 0;
  double count = 0;
  for (const double alpha : alphas) {
    if (alpha >= median) continue;
    sum += (alpha - median) * (alpha - median);
    ++count;
  }
  return count > 0 ? std::sqrt(sum / count) : 0;
}

/// CMS's rule in place of those two, for alphas in rising order with each empty cone given as 0.
template <class Alphas>
PileupAlpha cms_median_and_left_rms(const Alphas& sorted) {
  std::size_t last_zero = 0;
  for (std::size_t k = 0; k < sorted.size(); ++k) {
    if (sorted[k] == 0) last_zero = k;
  }
  const double median = sorted[last_zero + (sorted.size() - last_zero) / 2];
  double sum = 0;
  double count = 0;
  for (const double alpha : sorted) {
    if (alpha == 0 || alpha > median) continue;
    sum += (alpha - median) * (alpha - median);
    ++count;
  }
  return {median, std::sqrt(sum > 0 ? sum / count : 1e-5)};
}

/// CMS's correction for low pileup: the more leading tracks lie at or below pileup's median, the
/// further both the median and sigma are lowered. Sigma may go negative.
inline PileupAlpha corrected_for_low_pileup(PileupAlpha pileup, double sample_size,
                                            double leading_tracks_below) {
  const double half = sample_size / 2;
  const double shift =
      std::sqrt(chi2_with_tail(half / (half + leading_tracks_below)) * pileup.sigma);
  return {pileup.median - shift, pileup.sigma - shift};
}

// 3. The weight.

/// How unlike pileup a particle is. Sigma is not 0.
inline double chi2(double alpha, PileupAlpha pileup) {
  const double distance = std::max(alpha - pileup.median, 0.0) / pileup.sigma;
  return distance * distance;
}

/// From 0 (pileup) to 1 (leading vertex). Other evidence adds to the chi2 and to its degrees of
/// freedom. Any formula will do here that stays within [0, 1] and never falls as chi2 rises.
inline double weight(double chi2, int ndf = 1) { return chi2_cdf(chi2, ndf); }

// 4. The cuts.

/// Noise grows with pileup, and so does the cut against it. In GeV.
inline double pt_cut(double at_no_pileup, double per_pileup, double n_pileup) {
  return at_no_pileup + per_pileup * n_pileup;
}

inline double after_pt_cut(double weight, double pt, double pt_cut) {
  return weight * pt < pt_cut ? 0 : weight;
}

/// CMS's floor under the weight of a hard neutral, which pileup seldom makes. It comes between the
/// two cuts, and rises from 0 at start_pt to 1 at end_pt.
inline double protected_weight(double pt, double start_pt, double end_pt) {
  return pt <= start_pt ? 0 : (std::min(pt, end_pt) - start_pt) / (end_pt - start_pt);
}

inline double after_weight_cut(double weight, double weight_cut) {
  return weight < weight_cut ? 0 : weight;
}

// The chi2 distribution, which the standard library lacks.

inline double chi2_cdf(double chi2, int ndf) {
  if (chi2 <= 0) return 0;
  const double half = chi2 / 2;
  const bool odd = ndf % 2 == 1;
  double cdf = odd ? std::erf(std::sqrt(half)) : -std::expm1(-half);
  if (ndf <= 2) return cdf;
  // Each two further degrees take off half^a exp(-half) / Gamma(a + 1), which is found in
  // logarithms so that it cannot overflow.
  constexpr double gamma_of_three_halves = 0.88622692545275801;
  const double log_half = std::log(half);
  double log_term = (odd ? log_half / 2 - std::log(gamma_of_three_halves) : log_half) - half;
  for (int twice_a = odd ? 1 : 2; twice_a < ndf; twice_a += 2) {
    cdf -= std::exp(log_term);
    log_term += log_half - std::log(twice_a / 2.0 + 1);
  }
  return std::clamp(cdf, 0.0, 1.0);
}

inline double chi2_with_tail(double tail) {
  if (tail >= 1) return 0;
  // Newton's method on ln erfc, which is concave, so it descends to the root from this bound.
  constexpr double half_root_pi = 0.88622692545275801;
  const double log_tail = std::log(std::max(tail, 1e-290));
  double x = std::sqrt(-log_tail);
  for (int iteration = 0; iteration < 50; ++iteration) {
    const double erfc = std::erfc(x);
    const double step = (std::log(erfc) - log_tail) * erfc * std::exp(x * x) * half_root_pi;
    x += step;
    if (std::abs(step) < 1e-14) break;
  }
  return 2 * x * x;
}

}  // namespace puppi::algorithm
