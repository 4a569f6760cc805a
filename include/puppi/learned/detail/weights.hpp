// The weights of a model with named inputs, from its second network's logits.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "puppi/learned/detail/judge.hpp"
#include "puppi/learned/detail/models/parameters.hpp"
#include "puppi/learned/detail/record.hpp"

namespace puppi::detail {

inline void weigh_candidates(const ModelParameters& model, const MeasuredEvent& measured,
                             const ModelCall& call) {
  const Event& event = call.event;
  call.judged.add(measured.tracks);
  measured.tracks.for_each([&](Index i) { call.set(i, 0, 0); });

  auto* const logits = call.arena.take<float>(2 * event.particles.size());
  NetworkRunner runner(event.simd, model.of(Stage::second), logits);
  Recorder recorder(runner, call.evidence);
  Judge judge(model, event, measured, call.shares, call.arena);
  for (const Index i : judge.feed(Stage::second, recorder)) {
    const double pt = learned::pt_of(event.particles[i]);
    const double first_share = call.shares[i];
    for (std::size_t purpose = 0; purpose < 2; ++purpose) {
      if (call.weights[purpose] == nullptr) continue;
      const float share = std::min(1 / (1 + std::exp(-logits[2 * std::size_t{i} + purpose])), 1.0F);
      call.weights[purpose][i] = learned::weight_of_share(share, first_share, pt, model.thresholds);
      if (purpose == call.explained) call.shares[i] = share;
    }
  }
  // Another warning names the cause better.
  if (call.warnings.empty() && judge.is_outside_training()) {
    add_warning(Warning::outside_training, call.warnings);
  }
}

PUPPI_DETAIL_COMPILED_ONCE void weigh_with_named_inputs(const ModelParameters& model,
                                                        const ModelCall& call) {
  const Measurements none;
  const MeasuredEvent measured(call.event, model.reads_measurements() ? call.measurements : none,
                               model.version, call.arena);
  if (measured.shows_pileup()) {
    weigh_candidates(model, measured, call);
  } else {
    call.keep_all();
  }
  call.protect_hardest();
  if (call.evidence) record_weights(call);
}

}  // namespace puppi::detail
