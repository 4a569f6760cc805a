// The extension module puppi._core. Users meet only the typed Python layer above it.
#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>

#include <exception>
#include <string>

#include "bindings.hpp"
#include "event_loop.hpp"
#include "puppi/errors.hpp"
#include "puppi/learned/model_error.hpp"
#include "puppi/presets.hpp"
#include "puppi/result.hpp"
#include "puppi/version.hpp"
#include "settings.hpp"

namespace puppi::python {
namespace {

template <class... Arguments>
void raise_error(const char* maker, const Arguments&... arguments) {
  const nb::object error = nb::module_::import_("puppi._base.errors").attr(maker)(arguments...);
  PyErr_SetObject(error.type().ptr(), error.ptr());
}

void translate_error(const std::exception_ptr& thrown, void* /*payload*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const EventError& error) {
    raise_error("input_error", error.field(), error.problem(), error.event, error.index());
  } catch (const InputError& error) {
    raise_error("input_error", error.field(), error.problem(), nb::none(), error.index());
  } catch (const ConfigError& error) {
    raise_error("ConfigError", error.what(), error.field());
  } catch (const ModelError& error) {
    // The message may quote a damaged file.
    raise_error("ModelError", nb::bytes(error.what()).attr("decode")("utf-8", "replace"));
  }
}

/// Numbered from 0 without gaps, so the first value with no name ends the list.
template <class Enum>
nb::dict enumerators() {
  nb::dict values;
  for (int value = 0; to_string(static_cast<Enum>(value)) != std::string("invalid"); ++value) {
    values[to_string(static_cast<Enum>(value))] = value;
  }
  return values;
}

void bind_settings(nb::module_& module) {
  module.attr("preset_names") = to_tuple(presets::names);
  module.def("preset",
             [](const std::string& name) { return write_settings(presets::by_name(name)); });
  module.def("without_vertices", [](nb::handle config) {
    return write_settings(without_vertices(read_settings<Config>(config)));
  });
  module.def("for_clusters_and_tracks", [](nb::handle config) {
    return write_settings(for_clusters_and_tracks(read_settings<Config>(config)));
  });

  // The tests hold the Python layer's defaults to these.
  module.def("defaults", [] {
    nb::dict defaults;
    defaults["Config"] = write_settings(Config{});
    defaults["Region"] = write_settings(Region{});
    defaults["RapidityFactor"] = write_settings(RapidityFactor{});
    defaults["OriginRules"] = write_settings(OriginRules{});
    defaults["TrackCounting"] = write_settings(TrackCounting{});
    defaults["Detector"] = write_settings(sim::DetectorConfig{});
    return defaults;
  });
  module.attr("origins") = enumerators<Origin>();
  module.attr("reasons") = enumerators<Reason>();
  module.attr("calibration_statuses") = enumerators<CalibrationStatus>();
}

}  // namespace
}  // namespace puppi::python

NB_MODULE(_core, module) {
  using namespace puppi::python;
  // Dask's caches hold models until the interpreter is gone, which is no leak.
  nanobind::set_leak_warnings(false);
  nanobind::register_exception_translator(translate_error);
  module.attr("version") = puppi::version;
  bind_settings(module);
  bind_weights(module);
  bind_quality(module);
  bind_analysis(module);
  bind_io(module);
  bind_sim(module);
  bind_study(module);
  bind_training(module);
}
