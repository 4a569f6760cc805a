// The program's column spellings, text readers and configuration files, from tools/io.
#include <nanobind/nanobind.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <cstring>
#include <exception>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "bindings.hpp"
#include "events.hpp"
#include "io/configuration/config_file.hpp"
#include "io/formats/event_reader.hpp"
#include "io/tables/meaning.hpp"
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
  } catch (const io::ScatteredRows& error) {
    raise("InputError", error.what(), "event");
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

/// Calls read(is_label, kept), which gives None at the end, or else the rows' lines and, for each
/// column that is used, either its numbers or its codes and words.
class PythonRows : public io::RowSource {
 public:
  explicit PythonRows(nb::callable read) : read_(std::move(read)) {}

  bool read(const std::vector<io::CellType>& types, const std::vector<std::size_t>& kept,
            io::TypedRows& rows) override {
    const nb::gil_scoped_acquire locked;
    nb::dict is_label;
    for (std::size_t i = 0; i < types.size(); ++i) {
      if (types[i] != io::CellType::unused) is_label[nb::int_(i)] = types[i] == io::CellType::label;
    }
    const nb::object given = read_(is_label, kept);
    if (given.is_none()) return false;
    copy<std::int64_t>(given[0], rows.lines);
    for (const auto [position, cells] : nb::cast<nb::dict>(given[1])) {
      io::TypedColumn& column = rows.columns.at(nb::cast<std::size_t>(position));
      if (nb::isinstance<nb::tuple>(cells)) {
        copy<std::int32_t>(cells[0], column.codes);
        column.words = nb::cast<std::vector<std::string>>(cells[1]);
      } else {
        copy<double>(cells, column.numbers);
      }
      if (!nb::cast<bool>(is_label[position]))
        column.numbers.resize(rows.lines.size(), io::not_a_number);
    }
    return true;
  }

 private:
  template <class Stored, class T>
  static void copy(nb::handle given, std::vector<T>& values) {
    const auto array = nb::cast<FlatArray<const Stored>>(given);
    values.assign(array.data(), array.data() + array.size());
  }

  nb::callable read_;
};

template <class T>
nb::object copied(const std::vector<T>& values) {
  nb::dict fresh;
  std::copy(values.begin(), values.end(), add_output<T>(fresh, "values", values.size()));
  return fresh["values"];
}

nb::list decoded(const std::vector<std::string>& texts) {
  nb::list list;
  for (const std::string& text : texts) list.append(decoded(text));
  return list;
}

/// `names` are those of a table that is not text, whose rows `read` then gives. A frame has no
/// `name`.
void make_reader(io::EventReader* self, nb::callable read, const nb::bytes& name,
                 const std::optional<std::vector<std::string>>& names,
                 const io::ChosenColumns& columns, bool needs_tracks, bool scattered_rows) {
  io::check_chosen(columns);
  io::ReadOptions options{io::KeepColumns::extra, columns};
  const bool is_frame = name.size() == 0;
  options.needs_tracks = needs_tracks;
  options.needs_measurements = !is_frame;
  options.allow_bad_particles = is_frame;  // The weighter deals with those.
  options.scattered_rows = scattered_rows;
  options.caller = is_frame ? io::Caller::frame : io::Caller::python;
  if (names) {
    new (self) io::EventReader(std::make_unique<PythonRows>(std::move(read)), *names,
                               is_frame ? "row" : name.c_str(), options);
  } else {
    new (self)
        io::EventReader(std::make_unique<PythonSource>(std::move(read)), name.c_str(), options);
  }
}

nb::dict read_events(io::EventReader& reader, std::size_t most, double tracker_reach,
                     bool keep_invisible, std::size_t expected_rows) {
  FlatEvents events(reader, tracker_reach, keep_invisible, expected_rows);
  {
    const nb::gil_scoped_release unlocked;
    while (events.counts.size() < most && events.read_next()) {
    }
  }
  const io::Layout& layout = reader.layout();
  nb::dict particles;
  for (const auto [name, array] : events.particles) particles[name] = array[nb::slice(events.size)];
  nb::list texts;
  for (const auto& [m, line, text] : events.texts) {
    texts.append(nb::make_tuple(measurement_columns[m].name.data(), line, decoded(text)));
  }
  nb::dict others;
  nb::list dropped;
  for (FlatEvents::Column& column : events.others) {
    const nb::object name = decoded(column.name);
    if (others.contains(name)) continue;
    if (column.words == 0) {
      others[name] = column.has_long_integer ? decoded(column.text) : copied(column.values);
    } else if (std::count_if(column.values.begin(), column.values.end(), is_measured) >
               static_cast<std::ptrdiff_t>(column.words)) {
      dropped.append(decoded(column.first_word + ", so the column is left out"));
    }
  }
  nb::dict labels;
  const std::vector<std::string> names = events.values_of(layout.event_columns);
  for (std::size_t i = 0; i < names.size(); ++i) {
    nb::list cells;
    for (const auto& row : events.labels) cells.append(decoded(row.at(i)));
    labels[decoded(names[i])] = cells;
  }
  nb::dict result;
  result["particles"] = particles;
  result["counts"] = copied(events.counts);
  result["n_pileup"] = copied(events.n_pileup);
  result["labels"] = labels;
  result["others"] = others;
  result["lines"] = particles.attr("pop")("line", nb::none());
  result["texts"] = texts;
  result["header"] = decoded(layout.header);
  result["is_scattered"] = layout.is_scattered;
  result["origins_from_dz"] = layout.origins_from_dz;
  result["format"] = to_string(layout.format);
  result["notes"] = decoded(reader.notes());
  result["dropped"] = dropped;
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
  using namespace nb::literals;
  nb::register_exception_translator(translate_file_error);
  module.def("match_columns", match_columns);
  module.def("is_invisible", sim::is_invisible);

  nb::class_<io::EventReader>(module, "EventReader")
      .def("__init__", make_reader, "read"_a, "name"_a, "names"_a.none(), "columns"_a,
           "needs_tracks"_a, "scattered_rows"_a)
      .def("read", read_events);
  module.attr("error_marks") = nb::make_tuple(io::error_marks[0], io::error_marks[1]);
  module.def("origin_code",
             [](const std::string& word) { return io::value_of(io::Quantity::origin, word); });
  module.def("tracker_reach", [](nb::handle config, double otherwise) {
    return io::tracker_reach(read_settings<Config>(config), otherwise);
  });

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
