// The events of one setting: hard collisions, the pileup on top of them and the detector.
#pragma once

#include <cstddef>
#include <vector>

#include "puppi/sim.hpp"

namespace puppi::study {

struct Simulation {
  std::vector<sim::Collision> hard{};
  const sim::Overlay* overlay = nullptr;
  std::size_t n_pileup = 0;
  sim::Detector detector{};

  sim::DetectedEvent without_pileup(std::size_t event) const {
    return detector(hard[event], event);
  }
  sim::DetectedEvent with_pileup(std::size_t event) const { return overlaid(hard[event], event); }
  sim::DetectedEvent only_pileup(std::size_t event) const { return overlaid({}, event); }

 private:
  sim::DetectedEvent overlaid(const sim::Collision& collision, std::size_t event) const {
    return detector((*overlay)(collision, event, n_pileup).particles, event);
  }
};

}  // namespace puppi::study
