// The program's column spellings, text readers and configuration files, from tools/io.
#include <nanobind/nanobind.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <cstring>
#include <exception>
#include <memory>
#include <string>
#include <vector>

#include "bindings.hpp"
#include "io/configuration/config_file.hpp"
#include "io/formats/event_reader.hpp"
#include "io_events.hpp"
#include "puppi/detail/config_file/read.hpp"
#include "settings.hpp"

namespace puppi::python {
namespace {

/// Messages and names may quote a file in any encoding.
nb::object decoded(const std::string& text) {
  return nb::bytes(text.data(), text.size()).attr("decode")("utf-8", "replace");
}

void translate_file_error(const std::exception_ptr& thrown, void* /*payload*/) {
  const auto raise = [](const char* name, const char* message, const std::string& field) {
    const nb::object type = nb::module_::import_("puppi._base.errors").attr(name);
    PyErr_SetObject(type.ptr(), type(decoded(message), decoded(field)).ptr());
  };
  try {
    std::rethrow_exception(thrown);
  } catch (const detail::ConfigFileError& error) {
    raise("ConfigError", error.what(), error.field());
  } catch (const io::FileError& error) {
    raise("InputError", error.what(), "");
  }
}

nb::dict match_columns(const std::vector<std::string>& names,
                       const std::vector<std::string>& others) {
  const io::Columns columns = io::match_columns(names, {}, true);
  nb::dict found;
  const auto add = [&](const std::string& key, const io::Column& column) {
    if (column.position == io::npos) return;
    found[key.c_str()] = nb::make_tuple(column.position, column.scale, decoded(column.fault));
  };
  for (const std::string& other : others) {
    add(other, {io::find_column(names, columns.prefix, other)});
  }
  for (std::size_t q = 0; q < io::quantity_count; ++q) {
    add(io::usual_name(io::Quantity(q)), columns.by_quantity[q]);
  }
  return found;
}

/// Calls read(size) -> bytes, whose ValueError is a fault of the file.
class PythonSource : public io::ByteSource {
 public:
  explicit PythonSource(nb::callable read) : read_(std::move(read)) {}

 private:
  std::size_t produce(char* out, std::size_t capacity) override {
    const nb::gil_scoped_acquire locked;
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    try {
      const auto bytes = nb::cast<nb::bytes>(read_(capacity));
      const std::size_t size = std::min(bytes.size(), capacity);
      std::memcpy(out, bytes.c_str(), size);
      return size;
    } catch (const nb::python_error& error) {
      if (!error.matches(PyExc_ValueError)) throw;
      throw io::DataError(nb::str(error.value()).c_str());
    }
  }

  nb::callable read_;
};

nb::dict read_events(io::EventReader& reader, std::size_t most, double tracker_reach,
                     bool keep_invisible) {
  FlatEvents events(reader, tracker_reach, keep_invisible);
  {
    const nb::gil_scoped_release unlocked;
    while (events.counts.size() < most && events.read_next()) {
    }
  }
  const auto released = [](std::vector<double>& values) -> nb::object {
    const std::vector<double> owned = std::move(values);
    return nb::bytearray(owned.data(), sizeof(double) * owned.size());
  };
  nb::list notes;
  for (const std::string& note : reader.notes()) notes.append(decoded(reader.name() + ": " + note));
  nb::dict particles;
  for (FlatEvents::Column& column : events.columns) {
    const nb::object name = decoded(column.name);
    if (particles.contains(name)) continue;
    if (column.words == 0) {
      particles[name] = column.has_long_integer ? decoded(column.text) : released(column.values);
    } else if (std::count_if(column.values.begin(), column.values.end(), is_measured) >
               static_cast<std::ptrdiff_t>(column.words)) {
      notes.append(decoded(column.first_word + ", so the column is left out"));
    }
  }
  nb::dict labels;
  const std::vector<std::string> names = events.values_of(reader.layout().event_columns);
  for (std::size_t i = 0; i < names.size(); ++i) {
    nb::list cells;
    for (const auto& row : events.labels) cells.append(decoded(row.at(i)));
    labels[decoded(names[i])] = cells;
  }
  nb::dict result;
  result["particles"] = particles;
  result["counts"] = released(events.counts);
  result["n_pileup"] = released(events.n_pileup);
  result["labels"] = labels;
  result["format"] = to_string(reader.layout().format);
  result["notes"] = notes;
  return result;
}

detail::Setting to_setting(nb::handle value, std::string key, int depth) {
  detail::Setting setting{std::move(key)};
  if (depth > detail::Setting::max_depth) return setting;
  if (nb::isinstance<nb::dict>(value)) {
    auto& entries = setting.value.emplace<detail::Setting::Table>().entries;
    for (const auto [name, entry] : nb::borrow<nb::dict>(value)) {
      entries.push_back(to_setting(entry, nb::cast<std::string>(name), depth + 1));
    }
  } else if (nb::isinstance<nb::list>(value)) {
    auto& entries = setting.value.emplace<detail::Setting::List>();
    for (const nb::handle entry : value) entries.push_back(to_setting(entry, "", depth + 1));
  } else if (nb::isinstance<nb::bool_>(value)) {
    setting.value = nb::cast<bool>(value);
  } else if (nb::isinstance<nb::str>(value)) {
    setting.value = nb::cast<std::string>(value);
  } else if (double number = 0; nb::try_cast(value, number)) {
    setting.value = number;
  }
  return setting;
}

}  // namespace

void bind_io(nb::module_& module) {
  nb::register_exception_translator(translate_file_error);
  module.def("match_columns", match_columns);
  module.def("is_invisible", sim::is_invisible);

  nb::class_<io::EventReader>(module, "EventReader")
      .def("__init__",
           [](io::EventReader* self, nb::callable read, const nb::bytes& name,
              const io::ChosenColumns& columns, bool needs_tracks, bool keeps_extra) {
             io::check_chosen(columns);
             io::ReadOptions options{keeps_extra ? io::KeepColumns::extra : io::KeepColumns::none,
                                     columns};
             options.needs_tracks = needs_tracks;
             options.needs_measurements = true;
             options.caller = io::Caller::python;
             new (self) io::EventReader(std::make_unique<PythonSource>(std::move(read)),
                                        name.c_str(), options);
           })
      .def("read", read_events);

  module.def("config_text", [](nb::callable read, const nb::bytes& name) {
    PythonSource bytes(std::move(read));
    return io::config_text(bytes, name.c_str());
  });
  module.def("config_from_document", [](const nb::dict& document, const nb::bytes& name) {
    const std::string file = name.c_str();
    return write_settings(detail::ConfigReader(file).read(to_setting(document, "", 0)));
  });
  module.def("config_to_toml", [](nb::handle settings) {
    const auto config = read_settings<Config>(settings);
    validate(config);
    return io::config_to_toml(config);
  });
}

}  // namespace puppi::python
