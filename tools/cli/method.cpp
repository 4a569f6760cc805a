#include "cli/method.hpp"

#include <utility>

#include "io/bytes/input_file.hpp"
#include "io/collisions.hpp"
#include "io/configuration/config_file.hpp"
#include "puppi/learned.hpp"
#include "puppi/presets.hpp"
#include "puppi/toml.hpp"
#include "puppi/weighter.hpp"

namespace puppi::cli {
namespace {

template <class Weighter>
auto weigh_with(Weighter weighter, const MethodOptions& options) {
  return [weighter = std::move(weighter), options](const PreparedEvent& event) -> const Result& {
    CallOptions call{options.explain};
    call.with_met_weights = options.with_met_weights;
    for (std::size_t i = 0; i < measurement_columns.size(); ++i) {
      call.measurements.*measurement_columns[i].values = event.measured[i];
    }
    thread_local Workspace workspace;
    return weighter(event.particles, event.n_pileup.value_or(0), workspace, call);
  };
}

}  // namespace

std::vector<std::string_view> method_names(bool with_learned) {
  std::vector<std::string_view> names(presets::names.begin(), presets::names.end());
  if (with_learned) names.insert(names.end(), learned_names.begin(), learned_names.end());
  return names;
}

Method make_method(const MethodOptions& options) {
  Method method;
  method.name = options.preset;
  if (is_learned_name(options.preset)) {
    LearnedWeighter weighter = LearnedWeighter::by_name(options.preset);
    if (!options.model_file.empty()) {
      method.name = options.model_file;
      weighter = LearnedWeighter{LearnedModel::load(options.model_file), weighter.config()};
    }
    method.name += ", checksum " + weighter.model().checksum();
    const detail::ModelParameters& model = detail::data_of(weighter.model()).parameters;
    method.reads_measurements = model.reads_measurements();
    method.tells_jet_quality =
        model.tells_quality() && weighter.config().purpose == LearnedPurpose::jets;
    method.weigh = weigh_with(weighter, options);
    return method;
  }

  Config config;
  if (options.config_file.empty()) {
    config = presets::by_name(options.preset);
  } else {
    method.name = io::input_name(options.config_file);
    const std::string text = io::config_text(*io::open_input(options.config_file), method.name);
    config = detail::parse_config(text, method.name);
  }
  if (options.no_vertices) {
    config = without_vertices(config);
    method.tracker_reach = 0;
  }
  method.tracker_reach = io::tracker_reach(config, method.tracker_reach);
  method.weigh = weigh_with(PuppiWeighter{config}, options);
  method.config = std::move(config);
  return method;
}

}  // namespace puppi::cli
