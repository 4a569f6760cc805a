// Small model files for the tests.
#pragma once

#include <string>

#include "puppi/learned/detail/model_reader.hpp"

namespace puppi::test {

inline std::string with_checksum(const std::string& body) {
  const std::string text = body + "checksum";
  return text + " " + std::to_string(detail::model_checksum(text)) + "\n";
}

// One layer that ignores its features: the same logit for all, and no use of the momentum balance.
inline std::string constant_model_body(int logit) {
  std::string zeros;
  for (std::size_t i = 0; i < detail::n_learned_features; ++i) zeros += " 0";
  return "puppi-model 1\ndescription constant\nlayers 1\nlayer 48 2\n" +
         std::to_string(4096 * logit) + zeros + "\n" + std::to_string(4096 * -30) + zeros + "\n";
}

}  // namespace puppi::test
