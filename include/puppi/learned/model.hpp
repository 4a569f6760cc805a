// A trained model for LearnedWeighter: one compiled in, or one that `python -m puppi.train` made.
#pragma once

#include <cstddef>
#include <cstdio>
#include <fstream>
#include <ios>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

#include "puppi/detail/base/hints.hpp"
#include "puppi/learned/detail/models/parameters.hpp"
#include "puppi/learned/detail/models/reader.hpp"
#include "puppi/learned/model_error.hpp"

#if !defined(PUPPI_COMPILED)
#include "puppi/learned/detail/v1/weights.hpp"
#include "puppi/learned/detail/weights.hpp"
#endif

namespace puppi {

class LearnedModel;

namespace detail {

PUPPI_DETAIL_COMPILED_ONCE void weigh_with_v1(const ModelParameters& model, const ModelCall& call);
/// For every version from 2 on.
PUPPI_DETAIL_COMPILED_ONCE void weigh_with_named_inputs(const ModelParameters& model,
                                                        const ModelCall& call);

struct ModelData {
  ModelParameters parameters;
  std::string text;
  /// A pointer, so that a program which uses only the default model compiles only its version.
  decltype(&weigh_with_named_inputs) weigh;
};

const ModelData& data_of(const LearnedModel& model);
/// They live on after the model.
std::shared_ptr<const ModelParameters> parameters_of(const LearnedModel& model);

}  // namespace detail

/// Immutable, and cheap to copy.
class LearnedModel {
 public:
  /// The newest model, trained in simulation only.
  static LearnedModel built_in() { return built_in_v4(); }

  /// The first to keep displaced jets, and to tell the quality of jets and of missing energy.
  static LearnedModel built_in_v4() {
    static const LearnedModel model{read(
#include "puppi/learned/detail/models/v4_model.inc"
        )};
    return model;
  }

  /// The third release's default, and the first to read dz and times. With dz it drops displaced
  /// jets.
  static LearnedModel built_in_v3() {
    static const LearnedModel model{read(
#include "puppi/learned/detail/models/v3_model.inc"
        )};
    return model;
  }

  /// The second release's default, which reads neither dz nor times.
  static LearnedModel built_in_v2() {
    static const LearnedModel model = parse(
#include "puppi/learned/detail/models/v2_model.inc"
    );
    return model;
  }

  /// The first release's default, trained on the toy detector only.
  static LearnedModel built_in_v1() {
    static const LearnedModel model = parse(
#include "puppi/learned/detail/models/v1_model.inc"
    );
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
    return of_any_version(text, path);
  }

  /// From the contents of a model file. Throws ModelError, naming the line and the cause.
  static LearnedModel parse(std::string_view text) { return of_any_version(text, "model"); }

  /// The contents of its model file.
  const std::string& text() const { return data_->text; }
  /// How it was trained, in one line.
  const std::string& description() const { return data_->parameters.description; }
  /// Eight hexadecimal digits that tell it from other models, for an analysis to record.
  std::string checksum() const {
    char digits[9];
    std::snprintf(digits, sizeof digits, "%08x", static_cast<unsigned>(data_->parameters.checksum));
    return digits;
  }

  // Declaring these turns a move into a copy, so that no model is ever left empty.
  LearnedModel(const LearnedModel&) = default;
  LearnedModel& operator=(const LearnedModel&) = default;

 private:
  explicit LearnedModel(detail::ModelData data)
      : data_(std::make_shared<const detail::ModelData>(std::move(data))) {}

  PUPPI_DETAIL_COLD static detail::ModelData read(std::string_view text,
                                                  std::string name = "model") {
    return {detail::ModelReader{text, std::move(name)}.read(), std::string(text),
            detail::weigh_with_named_inputs};
  }

  static LearnedModel of_any_version(std::string_view text, std::string name) {
    detail::ModelData data = read(text, std::move(name));
    if (data.parameters.version == 1) data.weigh = detail::weigh_with_v1;
    return LearnedModel{std::move(data)};
  }

  friend const detail::ModelData& detail::data_of(const LearnedModel& model);
  friend std::shared_ptr<const detail::ModelParameters> detail::parameters_of(
      const LearnedModel& model);

  std::shared_ptr<const detail::ModelData> data_;
};

inline const detail::ModelData& detail::data_of(const LearnedModel& model) { return *model.data_; }

inline std::shared_ptr<const detail::ModelParameters> detail::parameters_of(
    const LearnedModel& model) {
  return {model.data_, &model.data_->parameters};
}

}  // namespace puppi
