// Small model files for the tests.
#pragma once

#include <cstddef>
#include <initializer_list>
#include <string>

#include "puppi/learned/detail/models/reader.hpp"

namespace puppi::test {

inline std::string with_checksum(const std::string& body) {
  const std::string text = body + "checksum";
  return text + " " + std::to_string(detail::model_checksum(text)) + "\n";
}

// One layer that ignores its features, and gives these logits.
inline std::string constant_network(std::size_t n_features, std::initializer_list<int> logits) {
  std::string text =
      "layers 1\nlayer " + std::to_string(n_features) + " " + std::to_string(logits.size()) + "\n";
  for (const int logit : logits) {
    text += std::to_string(4096 * logit);
    for (std::size_t i = 0; i < n_features; ++i) text += " 0";
    text += "\n";
  }
  return text;
}

// Version 1, with no use of the momentum balance.
inline std::string constant_model_body(int logit) {
  return "puppi-model 1\ndescription constant\n" + constant_network(48, {logit, -30});
}

inline std::string constant_model_body(int first, int for_jets, int for_missing_energy) {
  return "puppi-model 2\ndescription constant\n" + constant_network(18, {first}) +
         constant_network(53, {for_jets, for_missing_energy});
}

// Version 3. A track's logit is 4 - abs_dz as compressed. The second network's logits are
// abs_eta, held below 1, and twice has_dt.
inline std::string named_model_body() {
  return "puppi-model 3\ndescription named\nlibrary 1.0.0\nseed 1\ndata none\nevents 2\n7 9\n"
         "thresholds 30 70\n"
         "network tracks\ninputs 1\nabs_dz 0 40960\nlayers 1\nlayer 1 1\n16384 -4096\n"
         "network first\ninputs 1\nsoft_pt 0 4096\n" +
         constant_network(1, {0}) +
         "network second\ninputs 2\nabs_eta 0 4096\nhas_dt 0 4096\nlayers 1\nlayer 2 2\n"
         "0 4096 0\n0 0 8192\n";
}

inline std::string arbitrary_layer(int inputs, int outputs) {
  std::string text = "layer " + std::to_string(inputs) + " " + std::to_string(outputs) + "\n";
  for (int k = 0; k < outputs * (inputs + 1); ++k) {
    text += std::to_string((k * k * 37 + k * 11 + inputs) % 1201 - 600) + " ";
  }
  return text + "\n";
}

// Version 2, with every feature in use. Unlike the built-in model, it never changes.
inline std::string arbitrary_model() {
  return with_checksum("puppi-model 2\ndescription arbitrary\nlayers 2\n" + arbitrary_layer(18, 6) +
                       arbitrary_layer(6, 1) + "layers 2\n" + arbitrary_layer(53, 10) +
                       arbitrary_layer(10, 2));
}

}  // namespace puppi::test
