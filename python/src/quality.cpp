// The quality of jets and of missing energy, and the inputs of the networks that tell it.
#include <nanobind/nanobind.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "bindings.hpp"
#include "events.hpp"
#include "puppi/learned/quality.hpp"

namespace puppi::python {
namespace {

using Numbers = FlatArray<const std::int64_t>;

/// For training, on request: a row of all the named features, compressed, for each jet or event.
struct InputRows {
  InputRows(nb::dict& outputs, std::size_t size)
      : features(add_output<float>(outputs, "features", size * detail::n_named_features)),
        shows_pileup(add_output<bool>(outputs, "shows_pileup", size)) {}

  void add(const detail::FeatureBlock& block, const Result& result) {
    *shows_pileup++ = result.evidence.shows_pileup;
    for (std::size_t f = 0; f < detail::n_named_features; ++f) {
      const double value = detail::compressed(block.values[f][0], detail::named_features[f].scale);
      *features++ = static_cast<float>(value);
    }
  }

  float* features;
  bool* shows_pileup;
};

/// The three arrays are Python's Members.
nb::dict of_jets(const Evidence& evidence, const Numbers& event, const Numbers& offsets,
                 const Numbers& indices, bool with_inputs) {
  if (offsets.size() != event.size() + 1) throw InputError("offsets", "have the wrong length");
  Outputs<double, double, bool, bool, bool> outputs(event.size(), "pileup_probability", "pt_error",
                                                    "passes_loose", "passes_medium",
                                                    "passes_tight");
  std::optional<InputRows> rows;
  if (with_inputs) rows.emplace(outputs.arrays, event.size());
  for (std::size_t j = 0; j < event.size(); ++j) {
    const std::size_t end = Selection::within(offsets(j + 1), indices.size() + 1);
    const std::size_t begin = Selection::within(offsets(j), end + 1);
    const Result& result = evidence.results[Selection::within(event(j), evidence.results.size())];
    const detail::Constituents jet = detail::constituents_of(
        Span<std::int64_t>(indices.data() + begin, end - begin), result.evidence);
    const auto [probability, error, loose, medium, tight] =
        detail::quality_of(jet, detail::evidence_of(result));
    outputs.set(j, probability, error, loose, medium, tight);
    if (rows) rows->add(detail::features_of_jet(jet, result.evidence), result);
  }
  return outputs.arrays;
}

nb::dict of_missing_energy(const Evidence& evidence, bool with_inputs) {
  const std::size_t size = evidence.results.size();
  Outputs<double, double, double, double> outputs(size, "cov_xx", "cov_xy", "cov_yy",
                                                  "significance");
  for (std::size_t e = 0; e < size; ++e) {
    const auto [xx, xy, yy, significance] = missing_energy_quality(evidence.results[e]);
    outputs.set(e, xx, xy, yy, significance);
  }
  if (!with_inputs) return outputs.arrays;
  InputRows rows(outputs.arrays, size);
  auto* next = add_output<double>(outputs.arrays, "doubts", 9 * size);
  for (const Result& result : evidence.results) {
    detail::Doubts doubts;
    rows.add(detail::features_of_missing_energy(result.evidence, doubts), result);
    for (const auto& doubt : doubts) next = std::copy(doubt.begin(), doubt.end(), next);
  }
  return outputs.arrays;
}

}  // namespace

void bind_quality(nb::module_& module) {
  nb::class_<Evidence>(module, "Evidence")
      .def("of_jets", of_jets)
      .def("of_missing_energy", of_missing_energy);
}

}  // namespace puppi::python
