// The learned weighter's features and parameters, so that training sees what inference will.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/string_view.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <string>
#include <string_view>
#include <vector>

#include "bindings.hpp"
#include "puppi/columns.hpp"
#include "puppi/learned.hpp"
#include "puppi/learned/detail/judge.hpp"

namespace puppi::python {
namespace {

namespace nb = nanobind;
using detail::Stage;

template <class T>
Span<T> column(const nb::dict& event, std::string_view name) {
  using Array = nb::ndarray<const T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
  const auto array = nb::cast<Array>(event[nb::cast(name)], /*convert=*/false);
  return {array.data(), array.size()};
}

template <class T>
nb::object to_array(const std::vector<T>& values) {
  return nb::ndarray<nb::numpy, const T>(values.data(), {values.size()}).cast(nb::rv_policy::copy);
}

/// A row of a network's inputs, compressed but not yet held in range, for each particle.
struct FeatureTable final : detail::FeatureSink {
  explicit FeatureTable(const detail::Network& network) : inputs(network.inputs) {}

  void begin(const detail::FeatureBlock& shared, std::size_t first, std::size_t end) override {
    for (std::size_t k = 0; k < inputs.size(); ++k) {
      row.push_back(value(shared, k, 0));
      if (inputs[k].feature >= first && inputs[k].feature < end) varying.push_back(k);
    }
  }

  void add(detail::Indices targets, const detail::FeatureBlock& features) override {
    for (std::size_t lane = 0; lane < targets.size(); ++lane) {
      for (const std::size_t k : varying) row[k] = value(features, k, lane);
      indices.push_back(targets[lane]);
      rows.insert(rows.end(), row.begin(), row.end());
    }
  }

  void finish() override {}

  float value(const detail::FeatureBlock& block, std::size_t k, std::size_t lane) const {
    return static_cast<float>(
        detail::compressed(block.values[inputs[k].feature][lane], inputs[k].scale));
  }

  const std::vector<detail::NetworkInput>& inputs;
  std::vector<std::size_t> varying;
  std::vector<std::int64_t> indices;
  std::vector<float> row, rows;
};

Stage stage_named(std::string_view name) {
  const auto* const found =
      std::find(std::begin(detail::stage_names), std::end(detail::stage_names), name);
  if (found == std::end(detail::stage_names)) throw nb::value_error("there is no such network");
  return static_cast<Stage>(found - std::begin(detail::stage_names));
}

/// What one network of the model is given for one event, whose columns have been checked.
nb::dict learned_features(const nb::dict& given, const LearnedModel& model,
                          std::string_view network) {
  const detail::ModelParameters& parameters = detail::data_of(model).parameters;
  if (parameters.version == 1) throw ModelError("a version 1 model has no named inputs");
  std::vector<Particle> particles;
  for (const Particle p : columns(column<double>(given, "pt"), column<double>(given, "eta"),
                                  column<double>(given, "phi"), column<int>(given, "origin"),
                                  column<double>(given, "mass"), column<int>(given, "pdg_id"))) {
    particles.push_back(p);
  }
  Measurements measurements;
  for (const MeasurementColumn& known : measurement_columns) {
    if (!parameters.reads_measurements() || !given.contains(nb::cast(known.name))) continue;
    measurements.*known.values = column<double>(given, known.name);
    if ((measurements.*known.values).size() != particles.size()) {
      throw InputError(std::string(known.name), "must be as long as pt");
    }
  }

  detail::Arena arena;
  const detail::Event event = detail::read_event(particles, BadParticles::error, arena);
  const detail::MeasuredEvent measured(event, measurements, parameters.version, arena);
  const Stage stage = stage_named(network);
  if (stage > Stage::second) throw nb::value_error("that network does not judge particles");
  FeatureTable table(parameters.of(stage));
  std::vector<float> shares(particles.size());
  if (measured.shows_pileup()) {
    detail::Judge(parameters, event, measured, shares.data(), arena).feed(stage, table);
  }

  std::vector<std::int64_t> with_dz;
  measured.tracks.for_each([&](detail::Index i) { with_dz.push_back(i); });
  std::vector<double> candidacies;
  for (const std::int64_t index : table.indices) {
    const auto i = static_cast<std::size_t>(index);
    const double pt = detail::learned::pt_of(particles[i]);
    candidacies.push_back(detail::learned::candidacy(shares[i], pt, parameters.thresholds));
  }
  nb::dict outputs;
  outputs["candidacy"] = to_array(candidacies);
  outputs["index"] = to_array(table.indices);
  outputs["features"] =
      to_array(table.rows).attr("reshape")(table.indices.size(), table.inputs.size());
  outputs["first_share"] = to_array(shares);
  outputs["with_dz"] = to_array(with_dz);
  return outputs;
}

/// A layer has a row for each output: its bias, and then its weights.
nb::dict learned_parameters(const LearnedModel& model) {
  const detail::ModelParameters& parameters = detail::data_of(model).parameters;
  nb::dict outputs;
  outputs["version"] = parameters.version;
  outputs["trained_on"] = to_array(parameters.trained_on);
  outputs["thresholds"] =
      nb::make_tuple(parameters.thresholds.estimated, parameters.thresholds.weighted);
  for (const std::string_view name : detail::stage_names) {
    const detail::Network& network = parameters.of(stage_named(name));
    nb::list inputs;
    for (const detail::NetworkInput& input : network.inputs) {
      inputs.append(
          nb::make_tuple(detail::named_features[input.feature].name, input.low, input.high));
    }
    nb::list layers;
    for (const detail::DenseLayer& layer : network.layers) {
      layers.append(to_array(layer.parameters).attr("reshape")(layer.outputs, 1 + layer.inputs));
    }
    outputs[nb::cast(name)] = nb::make_tuple(inputs, layers);
  }
  return outputs;
}

nb::dict learned_constants() {
  nb::dict known_inputs;
  for (const std::string_view name : detail::stage_names) {
    nb::dict places;
    for (std::size_t f = 0; f < detail::n_named_features; ++f) {
      if (!detail::is_known_at(stage_named(name), f, detail::newest_model_version)) continue;
      places[nb::cast(detail::named_features[f].name)] = f;
    }
    known_inputs[nb::cast(name)] = places;
  }
  nb::dict constants;
  constants["known_inputs"] = known_inputs;
  constants["for_weights"] =
      nb::make_tuple(detail::stage_names[0], detail::stage_names[1], detail::stage_names[2]);
  constants["n_features"] = detail::n_named_features;
  constants["worth_of_presence"] = detail::learned::worth_of_presence;
  constants["max_removed_pt"] = detail::learned::max_removed_pt;
  constants["max_feature_pt"] = detail::learned::max_feature_pt;
  constants["max_parameter"] = detail::max_network_parameter;
  constants["file_unit"] = detail::model_file_unit;
  constants["max_fingerprints"] = detail::max_model_fingerprints;
  return constants;
}

}  // namespace

void bind_training(nb::module_& module) {
  module.def("learned_features", learned_features);
  module.def("learned_parameters", learned_parameters);
  module.attr("learned_constants") = learned_constants();
}

}  // namespace puppi::python
