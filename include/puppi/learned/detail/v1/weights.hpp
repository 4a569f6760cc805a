// The weights of a `puppi-model 1`. Its network gives a share's logit, and how far the balance of
// momentum may move it: pileup has almost no net momentum, so if what the shares remove points one
// way, each takes a part of the correction, as in a kinematic fit.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "puppi/learned/detail/models/parameters.hpp"
#include "puppi/learned/detail/v1/features.hpp"

namespace puppi::detail {

PUPPI_DETAIL_COMPILED_ONCE void weigh_with_v1(const ModelParameters& model, const ModelCall& call) {
  const Event& event = call.event;
  if (event.of(Origin::pileup).empty()) return call.keep_all();

  learned::Momentum removed;
  const auto remove = [&](double pt, double phi) {
    removed = removed + learned::Momentum{pt * std::cos(phi), pt * std::sin(phi), pt};
  };
  event.of(Origin::pileup).for_each([&](Index i) {
    remove(learned::pt_of(event.particles[i]), event.particles[i].phi);
  });
  const v1::Features features(event);
  std::vector<double> logits(event.particles.size());
  std::vector<double> levers(event.particles.size());
  double uncertainty = 0;
  call.judged.for_each([&](Index i) {
    const Particle& p = event.particles[i];
    const std::vector<double> outputs = evaluate(model.of(Stage::first).layers, features(p));
    const double pt = learned::pt_of(p);
    const double pileup_share = sigmoid(-outputs[0]);
    logits[i] = outputs[0];
    levers[i] = 4 * sigmoid(outputs[1]) * (1 + pt);
    remove(pt * pileup_share, p.phi);
    uncertainty += pt * pileup_share * (1 - pileup_share) * levers[i] / 2;
  });

  // Minimum-bias collisions have var(sum px) = 0.14 GeV * sum pT. An imbalance far beyond that has
  // another cause.
  const double noise = 0.14 * removed.scalar + 10;
  const double surprise = (removed.x * removed.x + removed.y * removed.y) / (30 * noise);
  const double gain = 1 / ((uncertainty + noise) * (1 + surprise * surprise));
  call.judged.for_each([&](Index i) {
    const double phi = event.particles[i].phi;
    const double shift = levers[i] * gain * (removed.x * std::cos(phi) + removed.y * std::sin(phi));
    const double share = static_cast<float>(sigmoid(logits[i] + std::clamp(shift, -3.0, 3.0)));
    call.set(i, share, std::clamp(2 * (share - 0.01), 0.0, share));
  });
  call.protect_hardest();
}

}  // namespace puppi::detail
