// The weighter that the options ask for.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "cli/events.hpp"
#include "cli/options.hpp"
#include "puppi/config.hpp"
#include "puppi/result.hpp"

namespace puppi::cli {

struct Method {
  /// With a model's checksum, as `learned` names another model in each release.
  std::string name;
  /// None for the learned weights, which need no pileup count.
  std::optional<Config> config;
  /// How far the tracker reaches in |eta|, if the user does not say.
  double tracker_reach = 2.5;
  bool reads_measurements = false;
  bool tells_jet_quality = false;
  /// The result is valid until the same thread's next call.
  std::function<const Result&(const PreparedEvent&)> weigh;
};

/// The presets, and if asked the learned weights after them.
std::vector<std::string_view> method_names(bool with_learned);

Method make_method(const MethodOptions& options);

}  // namespace puppi::cli
