// Events from CSV tables, plain or compressed.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "weigh.hpp"

namespace puppi::test {

struct ReferenceEvent {
  double n_pileup = 0;
  Particles particles;
  std::vector<double> expected;  // Negative where unspecified.
};

// Keyed by the first column. Without `npu` the count is 0.
std::map<std::string, ReferenceEvent> read_events(const std::string& path,
                                                  const std::string& weight_column = "");

}  // namespace puppi::test
