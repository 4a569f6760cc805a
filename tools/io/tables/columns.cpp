#include "io/tables/columns.hpp"

#include <algorithm>
#include <set>
#include <stdexcept>
#include <utility>

#include "puppi/detail/base/numbers.hpp"

namespace puppi::io {
namespace {

struct Spellings {
  std::string usual;
  // As `simplify` leaves them. If a table has several, the earliest wins.
  std::string accepted;
};

// Lower case, without the spaces and punctuation in which "p_T", "pT" and "$p_{T}$" differ.
std::string simplify(std::string_view name) {
  std::string simple = to_lower(name);
  const auto is_punctuation = [](char c) {
    return std::string_view(" _-.$\\{}'#").find(c) != npos;
  };
  simple.erase(std::remove_if(simple.begin(), simple.end(), is_punctuation), simple.end());
  return simple;
}

const Spellings& spellings(Quantity quantity) {
  static const std::vector<Spellings> table = [] {
    // In the order of Quantity. A bare "id" is left out, as it is as often a row number. ET is
    // the pT of a calorimeter tower, which has no mass.
    std::vector<Spellings> all = {
        {"pt", " pt perp pperp transversemomentum et "},
        {"eta", " eta \u03b7 pseudorapidity "},
        {"phi", " phi \u03c6 \u03d5 \u03a6 varphi azimuth azimuthalangle "},
        {"px", " px momentumx "},
        {"py", " py momentumy "},
        {"pz", " pz momentumz "},
        {"energy", " energy e "},
        {"mass", " mass m "},
        {"charge", " charge q charged "},
        {"npu", " npu npileup numpu numpileup npv npvs npvsgood pvnpvsgood nvtx nvertices "},
        {"pdg_id", " pdgid pdg pdgcode pid "},
        {"vertex", " vertex vertexid vertexindex vertexnumber vtx vtxid ivtx collision "},
        {"origin", " origin "},
        {"run", " run runnumber "},
        {"lumi", " lumi luminosityblock lumiblock "},
        {"event",
         " event eventid eventnumber eventnum eventno eventnr eventindex eventidx evt evtid evtnum"
         " evtno evtnr evno evnum evid ievent ievt iev ev entry nevent nevt "},
    };

    for (const MeasurementColumn& column : measurement_columns) {
      const std::string simple = simplify(column.name);
      std::string accepted = ' ' + simple + ' ';
      if (ends_with(simple, "error")) accepted += simple.substr(0, simple.size() - 2) + ' ';
      accepted += "trk" + simple + ' ';  // As in CMS's scouting.
      all.push_back({std::string(column.name), accepted});
    }
    return all;
  }();
  return table.at(static_cast<std::size_t>(quantity));
}

struct Unit {
  std::string_view name;
  double size;
  /// The library's unit of the same dimension.
  std::string_view of;
};

constexpr double degree = detail::pi / 180;
constexpr std::array<Unit, 16> units = {{
    {"keV", 1e-6, "GeV"},
    {"MeV", 1e-3, "GeV"},
    {"GeV", 1, "GeV"},
    {"TeV", 1e3, "GeV"},
    {"rad", 1, "rad"},
    {"radians", 1, "rad"},
    {"mrad", 1e-3, "rad"},
    {"deg", degree, "rad"},
    {"degrees", degree, "rad"},
    {"\u00b0", degree, "rad"},
    {"um", 1e-4, "cm"},
    {"\u00b5m", 1e-4, "cm"},
    {"mm", 0.1, "cm"},
    {"cm", 1, "cm"},
    {"ps", 1e-3, "ns"},
    {"ns", 1, "ns"},
}};

// Empty for a pure number.
std::string_view library_unit(Quantity quantity) {
  for (std::size_t i = 0; i < measurement_columns.size(); ++i) {
    if (quantity == measurement(i)) return measurement_columns[i].unit;
  }
  if (quantity == Quantity::eta || quantity > Quantity::mass) return "";
  return quantity == Quantity::phi ? "rad" : "GeV";
}

const Unit* find_unit(std::string_view simple) {
  for (const Unit& unit : units) {
    const std::string_view name = unit.of == "GeV" ? simple.substr(0, simple.find("/c")) : simple;
    if (name == to_lower(unit.name)) return &unit;
  }
  return nullptr;
}

bool names_measurement(const std::string& simple) {
  return std::any_of(measurement_columns.begin(), measurement_columns.end(),
                     [&](const auto& column) { return simple.find(column.name) != npos; });
}

struct Name {
  std::string simple;
  std::string unit;
};

// Takes the unit off "pt [GeV]", "pt (GeV/c)", "pt/GeV" and "pt_GeV".
Name split_name(std::string_view name) {
  const std::size_t bracket = name.find_first_of("[(");
  if (bracket != npos && (name.back() == ']' || name.back() == ')')) {
    return {simplify(trim(name.substr(0, bracket))),
            simplify(name.substr(bracket + 1, name.size() - bracket - 2))};
  }
  const std::size_t separator = name.find_last_of("_ /", name.rfind("/c") - 1);
  if (separator != npos) {
    std::string unit = simplify(name.substr(separator + 1));
    std::string stem = simplify(name.substr(0, name.find_last_not_of("_ /", separator) + 1));
    // The cm of pt_cm is the centre of mass, and no unit.
    const Unit* const known = find_unit(unit);
    if (known != nullptr && (known->of == "GeV" || known->of == "rad" || names_measurement(stem))) {
      return {std::move(stem), std::move(unit)};
    }
  }
  return {simplify(name), ""};
}

// The prefixes under which so many of a momentum's components are given, such as "pfcands" of
// "PFCands_pt".
std::set<std::string> momentum_prefixes(const std::vector<Name>& names, std::size_t components) {
  std::set<std::string_view> all;
  for (const Name& name : names) all.insert(name.simple);
  std::set<std::string> prefixes;
  for (const std::string_view name : all) {
    const bool polar = ends_with(name, "pt") || ends_with(name, "et");
    if (!polar && !ends_with(name, "px")) continue;
    const std::string prefix(name.substr(0, name.size() - 2));
    const std::size_t others =
        all.count(prefix + (polar ? "eta" : "py")) + all.count(prefix + (polar ? "phi" : "pz"));
    if (1 + others >= components) prefixes.insert(prefix);
  }
  return prefixes;
}

class ColumnMatcher {
 public:
  ColumnMatcher(const std::vector<std::string>& names, bool records)
      : written_(names), records_(records) {
    for (const std::string& name : names) names_.push_back(split_name(name));
  }

  Columns match(const ChosenColumns& chosen) {
    std::vector<Quantity> open;
    for (std::size_t q = 0; q < quantity_count; ++q) {
      const auto choice = chosen.find(usual_name(Quantity(q)));
      if (choice == chosen.end()) {
        open.push_back(Quantity(q));
      } else if (!choice->second.empty()) {
        match_chosen(Quantity(q), choice->second);
      }
    }
    const std::string& prefix = columns_.prefix = choose_prefix();
    for (const Quantity quantity : open) {
      if (!prefix.empty()) match_spellings(quantity, prefix);
      if (!columns_.has(quantity)) match_spellings(quantity, "");
    }
    // Beside px, py and pz, ET is not needed to stand in for pT.
    if (columns_.has_cartesian() && columns_.has(Quantity::pt) && chosen.count("pt") == 0 &&
        ends_with(names_[columns_[Quantity::pt].position].simple, "et")) {
      columns_[Quantity::pt] = {};
    }
    return columns_;
  }

 private:
  void match_chosen(Quantity quantity, const std::string& name) {
    const auto found = std::find(written_.begin(), written_.end(), name);
    if (found == written_.end()) {
      columns_[quantity].fault = "there is no column " + quote(name);
    } else {
      assign(static_cast<std::size_t>(found - written_.begin()), quantity);
    }
  }

  std::string choose_prefix() {
    std::set<std::string> prefixes = momentum_prefixes(names_, 3);
    if (prefixes.empty() && records_) prefixes = momentum_prefixes(names_, 2);
    for (const Quantity chosen : {Quantity::pt, Quantity::px}) {
      if (!columns_.has(chosen)) continue;
      const std::string& name = names_[columns_[chosen].position].simple;
      const std::string prefix = name.substr(0, name.size() - 2);
      return prefixes.count(prefix) != 0 ? prefix : "";
    }
    if (prefixes.empty() || prefixes.count("") != 0) return "";
    if (prefixes.size() > 1) {
      columns_[Quantity::pt].fault = columns_[Quantity::px].fault =
          "there are momenta under both " + quote(*prefixes.begin()) + " and " +
          quote(*prefixes.rbegin());
    }
    return *prefixes.begin();
  }

  // The lower the better, and npos if it is no spelling of the quantity.
  std::size_t rank(std::size_t i, const Spellings& known, const std::string& prefix) const {
    const std::string& name = names_[i].simple;
    if (name.empty() || !starts_with(name, prefix)) return npos;
    if (records_ && written_[i] == known.usual) return 0;
    const std::size_t at = known.accepted.find(' ' + name.substr(prefix.size()) + ' ');
    if (at == npos) return npos;
    return 2 * at + (records_ && written_[i] == name ? 1 : 2);
  }

  void match_spellings(Quantity quantity, const std::string& prefix) {
    const Spellings& known = spellings(quantity);
    std::vector<std::pair<std::size_t, std::size_t>> ranked;
    for (std::size_t i = 0; i < names_.size(); ++i) {
      const std::size_t its_rank = rank(i, known, prefix);
      if (its_rank == npos || columns_.quantity_at(i) != Quantity::unused) continue;
      ranked.emplace_back(its_rank, i);
    }
    if (ranked.empty()) return;
    std::sort(ranked.begin(), ranked.end());
    assign(ranked[0].second, quantity);
    if (ranked.size() == 1 || ranked[1].first != ranked[0].first) return;
    columns_[quantity].fault = "both " + quote(written_[ranked[0].second]) + " and " +
                               quote(written_[ranked[1].second]) + " could be the " + known.usual +
                               " column";
  }

  void assign(std::size_t i, Quantity quantity) {
    Column& column = columns_[quantity];
    column.position = i;
    const std::string_view wanted = library_unit(quantity);
    if (wanted.empty() || names_[i].unit.empty()) return;
    if (const Unit* const unit = find_unit(names_[i].unit); unit != nullptr && unit->of == wanted) {
      column.scale = unit->size;
      return;
    }
    std::vector<std::string_view> known;
    for (const Unit& unit : units) {
      if (unit.of == wanted) known.push_back(unit.name);
    }
    column.fault = "the unit of " + quote(written_[i]) + " is none of " + join(known);
  }

  const std::vector<std::string>& written_;
  bool records_;
  std::vector<Name> names_;
  Columns columns_;
};

}  // namespace

const std::string& usual_name(Quantity quantity) { return spellings(quantity).usual; }

void check_chosen(const ChosenColumns& chosen) {
  std::vector<std::string> known;
  for (std::size_t q = 0; q < quantity_count; ++q) known.push_back(usual_name(Quantity(q)));
  for (const auto& [quantity, name] : chosen) {
    if (std::find(known.begin(), known.end(), quantity) != known.end()) continue;
    throw std::invalid_argument("the quantity " + quote(quantity) + " is none of " + join(known));
  }
}

Quantity Columns::quantity_at(std::size_t position) const {
  std::size_t q = 0;
  while (q < quantity_count && by_quantity[q].position != position) ++q;
  return Quantity(q);
}

std::size_t Columns::count() const {
  std::size_t found = 0;
  for (const Column& column : by_quantity) found += column.position != npos ? 1U : 0U;
  return found;
}

Columns match_columns(const std::vector<std::string>& names, const ChosenColumns& chosen,
                      bool records) {
  return ColumnMatcher(names, records).match(chosen);
}

std::size_t find_column(const std::vector<std::string>& names, const std::string& prefix,
                        const std::string& wanted) {
  for (const std::string& simple : {prefix + simplify(wanted), simplify(wanted)}) {
    std::size_t found = npos;
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (simplify(names[i]) == simple && (found == npos || names[i] == wanted)) found = i;
    }
    if (found != npos) return found;
  }
  return npos;
}

}  // namespace puppi::io
