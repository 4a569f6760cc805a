// The weights of a model with named inputs, from its second network's logits.
#pragma once

#include <array>
#include <cstddef>

#include "puppi/learned/detail/judge.hpp"
#include "puppi/learned/detail/models/parameters.hpp"
#include "puppi/learned/detail/record.hpp"

namespace puppi::detail {

/// Returns the candidates.
inline Indices weigh_candidates(const ModelParameters& model, const MeasuredEvent& measured,
                                const ModelCall& call) {
  const Event& event = call.event;
  call.judged.add(measured.tracks);
  event.of(Origin::leading).for_each([&](Index i) {
    if (measured.tracks.contains(i)) call.set(i, 0, 0);
  });

  const std::size_t room = padded(event.particles.size());
  const std::array<float*, 2> shares = {call.arena.take<float>(room), call.arena.take<float>(room)};
  NetworkRunner runner(event.simd, model.of(Stage::second), shares);
  Recorder recorder(runner, call.evidence);
  Judge judge(model, event, measured, call.shares, call.arena);
  const Indices candidates = judge.feed(Stage::second, recorder);
  for (std::size_t k = 0; k < candidates.size(); ++k) {
    const Index i = candidates[k];
    const double pt = learned::pt_of(event.particles[i]);
    for (std::size_t purpose = 0; purpose < 2; ++purpose) {
      if (call.weights[purpose] == nullptr) continue;
      call.weights[purpose][i] =
          learned::weight_of_share(shares[purpose][k], call.shares[i], pt, model.thresholds);
    }
    call.shares[i] = shares[call.explained][k];
  }
  // Another warning names the cause better.
  if (call.warnings.empty() && judge.is_outside_training()) {
    add_warning(Warning::outside_training, call.warnings);
  }
  return candidates;
}

PUPPI_DETAIL_COMPILED_ONCE void weigh_with_named_inputs(const ModelParameters& model,
                                                        const ModelCall& call) {
  const Measurements none;
  const MeasuredEvent measured(call.event, model.reads_measurements() ? call.measurements : none,
                               model.version, call.arena);
  Indices candidates;
  if (measured.shows_pileup()) {
    candidates = weigh_candidates(model, measured, call);
  } else {
    call.keep_all();
  }
  call.protect_hardest();
  if (call.evidence) record_weights(call, candidates);
}

}  // namespace puppi::detail
