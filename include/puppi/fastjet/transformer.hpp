// PUPPI on a whole event of PseudoJets, in the manner of FastJet's contribs.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include <fastjet/LimitedWarning.hh>
#include <fastjet/PseudoJet.hh>
#include <fastjet/Selector.hh>

#include "puppi/call_options.hpp"
#include "puppi/detail/base/numbers.hpp"
#include "puppi/fastjet/adapter.hpp"
#include "puppi/fastjet/origin_selectors.hpp"
#include "puppi/fastjet/pileup_count.hpp"
#include "puppi/fastjet/quality.hpp"
#include "puppi/particle.hpp"
#include "puppi/result.hpp"
#include "puppi/warnings.hpp"

namespace puppi {
namespace detail {

/// Removes from `pending` what the selector passes, and calls take(index) for each. Going through
/// nullify_non_selected serves selectors that need the whole event, such as SelectorNHardest.
template <class Take>
void take_selected(const fastjet::Selector& selector,
                   std::vector<const fastjet::PseudoJet*>& pending, Take take) {
  if (!selector.worker()) return;
  std::vector<const fastjet::PseudoJet*> selected = pending;
  selector.nullify_non_selected(selected);
  for (std::size_t i = 0; i < selected.size(); ++i) {
    if (selected[i] == nullptr) continue;
    pending[i] = nullptr;
    take(i);
  }
}

inline std::vector<fastjet::PseudoJet> survivors(const std::vector<fastjet::PseudoJet>& inputs,
                                                 const std::vector<double>& weights) {
  std::vector<fastjet::PseudoJet> output;
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    if (weights[i] > 0) output.push_back(scaled(inputs[i], weights[i]));
  }
  return output;
}

/// FastJet prints each kind a few times, and counts it for LimitedWarning::summary().
inline void report(Warning warning) {
  static fastjet::LimitedWarning kinds[all_warnings.size()];
  kinds[static_cast<std::size_t>(warning)].warn(std::string("PUPPI: ") + describe(warning));
}

}  // namespace detail

/// Const, and as safe to share between threads as its Selectors and FastJet are.
class PuppiTransformer {
 public:
  /// `weighter` is a PuppiWeighter, a LearnedWeighter or anything else with their call operator and
  /// description(). It is copied. Throws ConfigError for a measurement of an unknown name.
  template <class Weighter>
  PuppiTransformer(Weighter weighter, OriginSelectors origins)
      : origins_(std::move(origins)), weighter_description_(weighter.description()) {
    for (const auto& named : origins_.measurements) measurement_column(named.first);
    weigh_ = [shared = std::make_shared<const Weighter>(std::move(weighter))](
                 const std::vector<CartesianParticle>& particles, double n_pileup,
                 const CallOptions& options) { return (*shared)(particles, n_pileup, options); };
  }

  /// The particles whose weight is above zero, in order, rescaled, and with their user_index and
  /// user_info. `n_pileup` is usually a number.
  std::vector<fastjet::PseudoJet> operator()(const std::vector<fastjet::PseudoJet>& particles,
                                             const PileupCount& n_pileup,
                                             const CallOptions& options = {}) const {
    return detail::survivors(particles, weigh(particles, n_pileup, options).weights);
  }

  /// One weight per input, for to_pseudojets(), missing_energy() and jet_quality(). A ghost gets 1.
  /// Result::warnings also go to FastJet's LimitedWarning. A column of measurements in `options`
  /// takes the place of the selectors' function for it.
  Result weigh(const std::vector<fastjet::PseudoJet>& particles, const PileupCount& n_pileup,
               const CallOptions& options = {}) const {
    std::vector<std::size_t> ghosts;
    const std::vector<CartesianParticle> labelled = label(particles, ghosts);
    Result result = weigh_(labelled, n_pileup.count_(particles, labelled),
                           with_measurements(options, particles, labelled));
    for (const std::size_t i : ghosts) {
      result.weights[i] = 1;
      if (!result.met_weights.empty()) result.met_weights[i] = 1;
    }
    for (const Warning warning : result.warnings) detail::report(warning);
    return result;
  }

  std::string description() const {
    const auto describe = [](const char* name, const fastjet::Selector& selector) {
      return selector.worker() ? std::string("; ") + name + ": " + selector.description() : "";
    };
    return weighter_description_ + describe("leading tracks", origins_.leading) +
           describe("pileup tracks", origins_.pileup) + describe("spectators", origins_.spectator);
  }

 private:
  /// Ghosts become particles without pT, which take no part but keep the others' indices.
  std::vector<CartesianParticle> label(const std::vector<fastjet::PseudoJet>& inputs,
                                       std::vector<std::size_t>& ghosts) const {
    std::vector<CartesianParticle> particles(inputs.size());
    std::vector<const fastjet::PseudoJet*> pending(inputs.size());
    for (std::size_t i = 0; i < inputs.size(); ++i) {
      particles[i] = detail::four_momentum(inputs[i]);
      // A NaN passes some selectors. It must reach the weighter, which reports it.
      const bool finite = detail::is_finite(particles[i].px) && detail::is_finite(particles[i].py);
      pending[i] = finite && detail::has_pt(particles[i]) ? &inputs[i] : nullptr;
    }

    detail::take_selected(origins_.ghost, pending, [&](std::size_t i) {
      particles[i] = {};
      ghosts.push_back(i);
    });
    for (std::size_t i = 0; origins_.pdg_id && i < inputs.size(); ++i) {
      if (pending[i] != nullptr) particles[i].pdg_id = origins_.pdg_id(inputs[i]);
    }
    const auto assign = [&](const fastjet::Selector& selector, Origin origin) {
      detail::take_selected(selector, pending,
                            [&](std::size_t i) { particles[i].origin = origin; });
    };
    assign(origins_.spectator, Origin::spectator);
    assign(origins_.leading, Origin::leading);
    assign(origins_.pileup, Origin::pileup);
    return particles;
  }

  CallOptions with_measurements(CallOptions options, const std::vector<fastjet::PseudoJet>& inputs,
                                const std::vector<CartesianParticle>& labelled) const {
    for (const auto& [name, measure] : origins_.measurements) {
      PerParticle<double>& column = options.measurements.*measurement_column(name).values;
      if (!column.empty() || !measure) continue;
      std::vector<double> values(inputs.size());
      for (std::size_t i = 0; i < inputs.size(); ++i) {
        if (detail::has_pt(labelled[i])) values[i] = measure(inputs[i]);
      }
      column = std::move(values);
    }
    return options;
  }

  OriginSelectors origins_;
  std::string weighter_description_;
  std::function<Result(const std::vector<CartesianParticle>&, double, const CallOptions&)> weigh_;
};

}  // namespace puppi
