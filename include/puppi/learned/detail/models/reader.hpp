// Reads the model file, whose format is in docs/training.md.
#pragma once

#include <algorithm>
#include <charconv>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

#include "puppi/detail/base/hints.hpp"
#include "puppi/learned/detail/features/names.hpp"
#include "puppi/learned/detail/models/parameters.hpp"
#include "puppi/learned/model_error.hpp"

namespace puppi::detail {

inline constexpr int newest_model_version = 4;
/// Parameters are stored as whole numbers of 1/4096, which read alike in every locale.
inline constexpr std::int64_t model_file_unit = 4096;
inline constexpr std::size_t max_model_fingerprints = 50'000;
inline constexpr std::size_t max_model_file_bytes = std::size_t{1} << 20;

/// Zlib's CRC-32 without the carriage returns, which an editor or git may add.
inline std::uint32_t model_checksum(std::string_view text) {
  std::uint32_t crc = 0xffff'ffff;
  for (const char c : text) {
    if (c == '\r') continue;
    crc ^= static_cast<unsigned char>(c);
    for (int bit = 0; bit < 8; ++bit) crc = (crc >> 1) ^ ((crc & 1) != 0 ? 0xedb8'8320 : 0);
  }
  return ~crc;
}

class ModelReader {
 public:
  /// `name` opens every error message.
  ModelReader(std::string_view text, std::string name) : text_(text), name_(std::move(name)) {}

  PUPPI_DETAIL_COLD ModelParameters read() {
    ModelParameters model;
    model.version = read_version();
    model.description = line_after("description");
    if (model.version == 1) {
      model.of(Stage::first).layers = read_layers(n_v1_features, 2);
    } else if (model.version == 2) {
      read_v2_network(model.of(Stage::first), v2_inputs_of_first, 1);
      read_v2_network(model.of(Stage::second), v2_inputs_of_second, 2);
    } else {
      read_record(model);
      const Stage last = model.version == 3 ? Stage::second : Stage::missing_energy;
      for (int stage = 0; stage <= static_cast<int>(last); ++stage) {
        read_network(model, static_cast<Stage>(stage));
      }
    }
    model.checksum = read_checksum();
    return model;
  }

 private:
  static constexpr std::string_view blanks = " \t\r\n";

  PUPPI_DETAIL_COLD int read_version() {
    if (text_.size() > max_model_file_bytes) {
      throw ModelError(name_ + ": is not a PUPPI model, as it is larger than 1 MiB");
    }
    if (word() != "puppi-model") {
      throw ModelError(name_ + ": is not a PUPPI model, as it does not begin with 'puppi-model'");
    }
    const std::int64_t version = number("the version", 0, 1'000'000);
    if (version < 1 || version > newest_model_version) {
      fail("the model has version " + std::to_string(version) +
           ", and this release reads versions 1 to " + std::to_string(newest_model_version));
    }
    return static_cast<int>(version);
  }

  PUPPI_DETAIL_COLD void read_record(ModelParameters& model) {
    // These three are for people.
    for (const std::string_view key : {"library", "seed", "data"}) line_after(key);
    expect("events");
    model.trained_on.resize(count("the number of fingerprints", 0, max_model_fingerprints));
    for (std::uint32_t& fingerprint : model.trained_on) {
      fingerprint = static_cast<std::uint32_t>(number("a fingerprint", 0, 0xffff'ffff));
    }
    expect("thresholds");
    for (double* threshold : {&model.thresholds.estimated, &model.thresholds.weighted}) {
      *threshold = static_cast<double>(number("a threshold in MeV", 1, 10'000)) / 1000;
    }
    model.thresholds.sieves = model.version >= 4;
  }

  /// The tracks' network may be absent, and then has no inputs.
  PUPPI_DETAIL_COLD void read_network(ModelParameters& model, Stage stage) {
    Network& network = model.of(stage);
    expect("network");
    expect(stage_names[static_cast<std::size_t>(stage)]);
    expect("inputs");
    network.inputs.resize(
        count("the number of inputs", stage == Stage::tracks ? 0 : 1, max_network_width));
    for (NetworkInput& input : network.inputs) {
      const std::string_view name = word();
      const std::size_t feature = feature_named(name);
      if (!is_known_at(stage, feature, model.version)) {
        unexpected("an input that this release has for this network", name);
      }
      input = {feature, named_features[feature].scale, parameter(), parameter()};
      if (input.low > input.high) fail("the input's range is empty");
    }
    if (network.inputs.empty()) return;
    network.layers =
        read_layers(network.inputs.size(), stage_outputs[static_cast<std::size_t>(stage)]);
  }

  PUPPI_DETAIL_COLD void read_v2_network(Network& network, std::string_view own,
                                         std::size_t outputs) {
    for (const std::string_view names : {v2_inputs_of_both, own}) {
      ModelReader list(names, name_);
      for (std::string_view name = list.word(); !name.empty(); name = list.word()) {
        const std::size_t feature = feature_named(name);
        network.inputs.push_back({feature, named_features[feature].scale});
      }
    }
    network.layers = read_layers(network.inputs.size(), outputs);
  }

  PUPPI_DETAIL_COLD std::vector<DenseLayer> read_layers(std::size_t inputs, std::size_t outputs) {
    expect("layers");
    std::vector<DenseLayer> network(count("the number of layers", 1, max_network_layers));
    for (DenseLayer& layer : network) {
      const bool is_last = &layer == &network.back();
      expect("layer");
      layer.inputs = count("the layer's number of inputs", inputs, inputs);
      layer.outputs = count("the layer's number of outputs", is_last ? outputs : 1,
                            is_last ? outputs : max_network_width);
      layer.parameters.resize(layer.outputs * (1 + layer.inputs));
      for (float& value : layer.parameters) value = parameter();
      inputs = layer.outputs;
    }
    return network;
  }

  std::uint32_t read_checksum() {
    expect("checksum");
    const std::uint32_t actual = model_checksum(text_.substr(0, position_));
    if (number("the checksum", 0, 0xffff'ffff) != actual) {
      fail("the checksum does not match: the file was damaged or edited");
    }
    if (!word().empty()) fail("there is text after the checksum");
    return actual;
  }

  /// Empty at the end of the text.
  std::string_view word() {
    const std::size_t begin = std::min(text_.find_first_not_of(blanks, position_), text_.size());
    position_ = std::min(text_.find_first_of(blanks, begin), text_.size());
    return text_.substr(begin, position_ - begin);
  }

  PUPPI_DETAIL_COLD std::string line_after(std::string_view keyword) {
    expect(keyword);
    const std::size_t begin = std::min(text_.find_first_not_of(' ', position_), text_.size());
    position_ = std::min(text_.find_first_of("\r\n", begin), text_.size());
    const std::string_view line = text_.substr(begin, position_ - begin);
    if (!std::all_of(line.begin(), line.end(), is_printable)) {
      fail("the " + std::string(keyword) + " must be printable ASCII");
    }
    return std::string(line);
  }

  PUPPI_DETAIL_COLD void expect(std::string_view keyword) {
    const std::string_view found = word();
    if (found != keyword) unexpected("'" + std::string(keyword) + "'", found);
  }

  PUPPI_DETAIL_COLD std::int64_t number(const char* what, std::int64_t low, std::int64_t high) {
    const std::string_view found = word();
    const char* const end = found.data() + found.size();
    std::int64_t value = 0;
    const auto [stop, error] = std::from_chars(found.data(), end, value);
    if (error != std::errc{} || stop != end || value < low || value > high) {
      const std::string upper = low == high ? "" : " to " + std::to_string(high);
      unexpected(std::string(what) + " (" + std::to_string(low) + upper + ")", found);
    }
    return value;
  }

  std::size_t count(const char* what, std::size_t low, std::size_t high) {
    return static_cast<std::size_t>(
        number(what, static_cast<std::int64_t>(low), static_cast<std::int64_t>(high)));
  }

  float parameter() {
    constexpr std::int64_t limit = max_network_parameter * model_file_unit;
    return static_cast<float>(number("a parameter", -limit, limit)) / model_file_unit;
  }

  static bool is_printable(char c) { return c >= ' ' && c <= '~'; }

  [[noreturn]] PUPPI_DETAIL_COLD void unexpected(const std::string& wanted,
                                                 std::string_view found) const {
    if (found.empty()) fail("the file is cut short: expected " + wanted);
    std::string shown(found.substr(0, 24));
    for (char& c : shown) c = is_printable(c) ? c : '?';
    fail("expected " + wanted + ", but found '" + shown + "'");
  }

  [[noreturn]] PUPPI_DETAIL_COLD void fail(const std::string& problem) const {
    const std::string_view before = text_.substr(0, position_);
    const auto line = 1 + std::count(before.begin(), before.end(), '\n');
    throw ModelError(name_ + ", line " + std::to_string(line) + ": " + problem);
  }

  std::string_view text_;
  std::string name_;
  std::size_t position_ = 0;
};

}  // namespace puppi::detail
