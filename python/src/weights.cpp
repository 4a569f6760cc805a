// Weights, and the reasons for them, for many events.
#include <nanobind/nanobind.h>
#include <nanobind/stl/string.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "bindings.hpp"
#include "event_loop.hpp"
#include "events.hpp"
#include "particles.hpp"
#include "puppi/call_options.hpp"
#include "puppi/learned.hpp"
#include "puppi/result.hpp"
#include "puppi/warnings.hpp"
#include "puppi/weighter.hpp"
#include "settings.hpp"

namespace puppi::python {
namespace {

/// The columns that go into CallOptions. Like a Column, it serves one thread.
class OptionsReader {
 public:
  explicit OptionsReader(const Events& events)
      : chi2_(events.column<double>("extra_chi2.chi2")),
        ndf_(events.column<int>("extra_chi2.ndf")) {
    for (const MeasurementColumn& column : measurement_columns) {
      measurements_.push_back(events.column<double>(column.name.data()));
    }
  }

  /// Valid until the next call.
  CallOptions operator()(const Event& event, CallOptions options) {
    for (std::size_t i = 0; i < measurements_.size(); ++i) {
      if (!measurements_[i].given()) continue;
      options.measurements.*measurement_columns[i].values = measurements_[i](event);
    }
    if (!chi2_.given()) return options;
    const Span<double> chi2 = chi2_(event);
    const Span<int> ndf = ndf_(event);
    terms_.resize(event.size);
    for (std::size_t i = 0; i < event.size; ++i) terms_[i] = {chi2[i], ndf[i]};
    options.extra_chi2 = terms_;
    return options;
  }

 private:
  Column<double> chi2_;
  Column<int> ndf_;
  std::vector<Chi2Term> terms_;
  std::vector<Column<double>> measurements_;
};

/// Result::particles and Result::regions as columns.
class DiagnosticsWriter {
 public:
  DiagnosticsWriter(const nb::dict& outputs, const Events& events, std::size_t n_regions)
      : n_regions_(n_regions),
        particles_(events.n_particles(), "alpha", "chi2", "ndf", "raw_weight", "region", "reason",
                   outputs),
        regions_(events.size() * n_regions, "status", "median", "sigma", "sample_size", outputs) {}

  void write(const Event& event, const Result& result) const {
    for (std::size_t i = 0; i < event.size; ++i) {
      const ParticleDiagnostics& p = result.particles.at(i);
      particles_.set(event.begin + i, p.alpha, p.chi2, p.ndf, p.raw_weight, p.region, p.reason);
    }
    for (std::size_t i = 0; i < n_regions_; ++i) {
      const RegionDiagnostics& r = result.regions.at(i);
      regions_.set(event.index * n_regions_ + i, r.status, r.median, r.sigma, r.sample_size);
    }
  }

 private:
  std::size_t n_regions_;
  Outputs<double, double, std::int32_t, double, std::int32_t, std::int8_t> particles_;
  Outputs<std::int8_t, double, double, std::int64_t> regions_;
};

/// Aligned so that no two threads write to one pair of cache lines.
struct alignas(128) ThreadMemory {
  ParticleReader particles;
  OptionsReader options;
  Workspace workspace;
};

std::int32_t as_bits(const std::vector<Warning>& warnings) {
  std::int32_t bits = 0;
  for (const Warning warning : warnings) bits |= 1 << static_cast<int>(warning);
  return bits;
}

/// `weighing` is Python's Weighing.
template <class Weighter>
nb::dict weigh(const Weighter& weighter, std::size_t n_regions, const Events& events,
               const FlatArray<const double>& n_pileup, nb::handle weighing) {
  if (n_pileup.size() != events.size()) throw InputError("n_pileup", "has the wrong length");
  CallOptions options;
  options.explain = nb::cast<bool>(weighing.attr("explain"));
  options.with_met_weights = nb::cast<bool>(weighing.attr("with_met_weights"));
  const auto threads = nb::cast<std::size_t>(weighing.attr("threads"));

  nb::dict outputs;
  std::optional<DiagnosticsWriter> diagnostics;
  if (options.explain) diagnostics.emplace(outputs, events, n_regions);
  double* const weights = add_output<double>(outputs, "weights", events.n_particles());
  double* const met_weights = options.with_met_weights
                                  ? add_output<double>(outputs, "met_weights", events.n_particles())
                                  : nullptr;
  auto* const warnings = add_output<std::int32_t>(outputs, "warnings", events.size());
  const bool with_evidence = nb::cast<bool>(weighing.attr("with_evidence"));
  Evidence evidence{std::vector<Result>(with_evidence ? events.size() : 0)};

  std::vector<ThreadMemory> memories;
  do {
    memories.push_back(
        {ParticleReader(events, weighter.config().bad_particles), OptionsReader(events), {}});
  } while (memories.size() < std::min(threads, events.size()));
  std::vector<Worker> workers;
  for (ThreadMemory& memory : memories) {
    workers.emplace_back([&](const Event& event) {
      const Result& result = weighter(memory.particles(event), n_pileup(event.index),
                                      memory.workspace, memory.options(event, options));
      std::copy(result.weights.begin(), result.weights.end(), weights + event.begin);
      if (met_weights != nullptr) {
        std::copy(result.met_weights.begin(), result.met_weights.end(), met_weights + event.begin);
      }
      warnings[event.index] = as_bits(result.warnings);
      if (diagnostics) diagnostics->write(event, result);
      if (with_evidence) evidence.results[event.index].evidence = result.evidence;
    });
  }
  for_each_event(events, workers);
  if (with_evidence) outputs["evidence"] = std::move(evidence);
  return outputs;
}

nb::dict puppi_weights(const Events& events, const FlatArray<const double>& n_pileup,
                       nb::handle weighing) {
  const PuppiWeighter weighter{read_settings<Config>(weighing.attr("config"))};
  return weigh(weighter, weighter.config().regions.size(), events, n_pileup, weighing);
}

nb::dict learned_weights(const Events& events, const FlatArray<const double>& n_pileup,
                         const LearnedModel& model, nb::handle weighing) {
  const nb::object settings = weighing.attr("config");
  const LearnedConfig config{
      read_settings<BadParticles>(settings.attr("bad_particles"), "bad_particles"),
      read_settings<Simd>(settings.attr("simd"), "simd"),
      read_settings<LearnedPurpose>(settings.attr("purpose"), "purpose")};
  return weigh(LearnedWeighter{model, config}, 0, events, n_pileup, weighing);
}

/// Paths and models cross as bytes, as neither need be valid UTF-8.
std::string from_bytes(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }
nb::bytes to_bytes(const std::string& text) { return nb::bytes(text.data(), text.size()); }

}  // namespace

void bind_weights(nb::module_& module) {
  module.def("puppi_weights", puppi_weights);
  module.def("learned_weights", learned_weights);
  module.def("learned", [](const std::string& name) {
    const auto weighter = LearnedWeighter::by_name(name);
    return nb::make_tuple(LearnedModel(weighter.model()),
                          write_settings(weighter.config().purpose));
  });
  module.attr("learned_names") = to_tuple(learned_names);
  nb::list measurements;
  for (const MeasurementColumn& column : measurement_columns)
    measurements.append(to_str(column.name));
  module.attr("measurement_names") = nb::tuple(measurements);
  nb::dict texts;  // In the order of their bits.
  for (const Warning warning : all_warnings) texts[to_string(warning)] = describe(warning);
  module.attr("warning_texts") = texts;
  nb::class_<LearnedModel>(module, "LearnedModel")
      .def_static("built_in", LearnedModel::built_in)
      .def_static("load",
                  [](const nb::bytes& path) { return LearnedModel::load(from_bytes(path)); })
      .def_static("parse",
                  [](const nb::bytes& text) { return LearnedModel::parse(from_bytes(text)); })
      .def("checksum", &LearnedModel::checksum)
      .def("tells_quality",
           [](const LearnedModel& model) {
             return detail::data_of(model).parameters.tells_quality();
           })
      .def("text", [](const LearnedModel& model) { return to_bytes(model.text()); })
      .def("description", [](const LearnedModel& model) { return to_bytes(model.description()); });
  module.def("describe", [](nb::handle config) {
    return nb::str(PuppiWeighter{read_settings<Config>(config)}.description().c_str());
  });
}

}  // namespace puppi::python
