// A trained model for LearnedWeighter: the one compiled in, or one that `python -m puppi.train`
// made.
#pragma once

#include <cstddef>
#include <fstream>
#include <ios>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

#include "puppi/learned/detail/model_reader.hpp"
#include "puppi/learned/detail/network.hpp"
#include "puppi/learned/model_error.hpp"

namespace puppi {

class LearnedModel;

namespace detail {
const Network& network_of(const LearnedModel& model);
}

/// Immutable, and cheap to copy.
class LearnedModel {
 public:
  /// The default model, trained in simulation only.
  static LearnedModel built_in() {
    static const LearnedModel model{
#include "puppi/learned/detail/default_model.inc"
        , "the built-in model"};
    return model;
  }

  /// Throws ModelError, naming the file, the line and the cause.
  static LearnedModel load(const std::string& path) {
    std::ifstream file(path, std::ios::binary);
    if (!file) throw ModelError(path + ": cannot open the model file");
    // One byte more than the limit, so that the reader can tell when it is passed.
    std::string text(detail::max_model_file_bytes + 1, '\0');
    file.read(text.data(), static_cast<std::streamsize>(text.size()));
    if (file.bad()) throw ModelError(path + ": cannot read the model file");
    text.resize(static_cast<std::size_t>(file.gcount()));
    return {text, path};
  }

  /// From the contents of a model file. Throws ModelError, naming the line and the cause.
  static LearnedModel parse(std::string_view text) { return {text, "model"}; }

  /// The contents of its model file.
  const std::string& text() const { return data_->text; }
  /// How it was trained, in one line.
  const std::string& description() const { return data_->network.description; }

  // Declaring these turns a move into a copy, so that no model is ever left empty.
  LearnedModel(const LearnedModel&) = default;
  LearnedModel& operator=(const LearnedModel&) = default;

 private:
  struct Data {
    detail::Network network;
    std::string text;
  };

  LearnedModel(std::string_view text, std::string name)
      : data_(std::make_shared<const Data>(
            Data{detail::ModelReader{text, std::move(name)}.read(), std::string(text)})) {}

  friend const detail::Network& detail::network_of(const LearnedModel& model);

  std::shared_ptr<const Data> data_;
};

inline const detail::Network& detail::network_of(const LearnedModel& model) {
  return model.data_->network;
}

}  // namespace puppi
