// Lists with a particle on each line, in two dialects:
//   PU14     "px py pz m pdg_id [vertex]", with "end" after each event and perhaps "weight W"
//   before FastJet  "px py pz E [pdg_id [charge]]", with "#SUBSTART" before each collision, the
//   hard one
//            first, and "#END" after each event. A file with no such marker is one event.
// Their lines look alike, so the first marker decides.
#include <algorithm>
#include <cmath>

#include "io/formats/parser.hpp"
#include "io/text.hpp"

namespace puppi::io {
namespace {

class MomentumListParser : public Parser {
 public:
  using Parser::Parser;

  bool read(Event& event) override {
    rows_.clear();
    collisions_ = 0;
    weight_.clear();
    const bool closed = gather(event);
    if (event.line == 0) return false;
    if (!closed && (dialect_ || !is_bare_list())) {
      throw DataError(
          dialect_ == Format::contrib
              ? "the event from line " + std::to_string(event.line) +
                    " has no '#END': the file is truncated"
              : "the PU14 event from line " + std::to_string(event.line) +
                    " has no 'end': the file is truncated, or is a table without a header");
    }
    layout.format = dialect_.value_or(Format::contrib);
    layout.has_charges = columns_ != 4;
    layout.format == Format::pu14 ? add_pu14(event) : add_fastjet(event);
    is_first_ = false;
    return true;
  }

 private:
  struct Row {
    /// `e` holds the fourth value, whatever it is.
    CartesianParticle p;
    double sixth;
    int collision;
    std::size_t line;
  };

  // False if the file ends before the event's closing line.
  bool gather(Event& event) {
    while (const auto line = lines_.next()) {
      const std::size_t comment = line->find('#');
      split_words(line->substr(0, comment), words_);
      if (words_.empty() && comment != npos) split_words(line->substr(comment), words_);
      if (words_.empty()) continue;
      const std::string word = is_digit(words_[0].back()) ? "" : to_lower(words_[0]);
      const bool is_fastjets = dialect_ != Format::pu14 &&
                               (word == "#substart" || word == "#end" || word == "#ptrapphi");
      const bool is_pu14s =
          dialect_ != Format::contrib &&
          ((word == "end" && words_.size() == 1) || (word == "weight" && words_.size() > 1));
      if (words_[0][0] == '#' && !is_fastjets) continue;
      if (event.line == 0) event.line = lines_.line_number();
      if (!is_fastjets && !is_pu14s) {
        add_row(*line);
        continue;
      }
      dialect_ = is_pu14s ? Format::pu14 : Format::contrib;
      if (word == "end" || word == "#end") return true;
      if (word == "#ptrapphi") throw DataError("only px py pz E can be read, not #PTRAPPHI");
      if (word == "weight") {
        if (!weight_.empty()) throw DataError("the event has a second weight: an 'end' is missing");
        append_number(weight_, finite_number(words_[1], "the weight"));
      } else if (collisions_ == 0 && !rows_.empty()) {
        throw DataError("particles come before the event's first #SUBSTART");
      } else {
        check_event_size(static_cast<std::size_t>(++collisions_), 0);
      }
    }
    return false;
  }

  void add_row(std::string_view line) {
    if (columns_ == 0 && words_.size() >= 4 && words_.size() <= 6) columns_ = words_.size();
    if (words_.size() != columns_) {
      throw DataError("every line must be 'px py pz m pdg_id [vertex]' (PU14) or 'px py pz E " +
                      std::string("[pdg_id [charge]]' (FastJet) alike, but this one is ") +
                      quote(trim(line)));
    }
    check_event_size(rows_.size() + 1, 0);
    rows_.push_back({four_vector(4, 0),
                     columns_ > 5 ? finite_number(words_[5], "the sixth value") : 0,
                     std::max(collisions_ - 1, leading_vertex), lines_.line_number()});
  }

  // The margin is far beyond rounding.
  static bool could_hold_energy(const Row& row) {
    return row.p.e >= 0.9 * std::hypot(row.p.px, row.p.py, row.p.pz) - 0.01;
  }

  // As opposed to the start of a PU14 file. There a slow hadron's mass, too, exceeds its momentum.
  bool is_bare_list() const {
    const auto above_hadron_masses = [](const Row& row) { return row.p.e > 1; };
    return columns_ == 4 ||
           (std::all_of(rows_.begin(), rows_.end(), could_hold_energy) &&
            (columns_ == 6 || std::any_of(rows_.begin(), rows_.end(), above_hadron_masses)));
  }

  void add_pu14(Event& event) {
    if (is_first_ && !weight_.empty()) layout.event_columns += "event_weight,";
    if (ends_with(layout.event_columns, "weight,")) event.event_cells += weight_ + ',';
    if (rows_.size() >= 10 && std::all_of(rows_.begin(), rows_.end(), could_hold_energy)) {
      note(
          "the fourth value is read as a mass, as in PU14, but looks like an energy; if it is, "
          "close each event with '#END' instead of 'end'");
    }
    for (const Row& row : rows_) {
      const std::optional<int> vertex = to_integer(row.sixth);
      if (columns_ == 4 || !vertex) {
        throw FileError(lines_.name(), row.line,
                        "a PU14 line is 'px py pz m pdg_id', and perhaps a whole vertex number");
      }
      if (*vertex < 0) {
        note("lines with a negative vertex (JetToyHI's partons and dummies) are left out");
      } else {
        add_particle(event, with_mass(row.p, row.p.e), {row.line, *vertex});
      }
    }
    event.pileup_collisions = count_pileup_vertices(event);
  }

  void add_fastjet(Event& event) const {
    for (const Row& row : rows_) {
      if (!could_hold_energy(row)) {
        throw FileError(lines_.name(), row.line,
                        "E is less than the momentum, so the columns are not px py pz E; a table "
                        "needs a first line that names its columns");
      }
      ParticleSource source{row.line, row.collision};
      if (columns_ > 5) source.charged = row.sixth != 0;
      add_particle(event, to_particle(row.p), source);
    }
    if (collisions_ > 0) event.pileup_collisions = collisions_ - 1;
  }

  std::optional<Format> dialect_;
  std::size_t columns_ = 0;
  bool is_first_ = true;
  std::vector<Row> rows_;
  int collisions_ = 0;
  std::string weight_;
};

}  // namespace

std::unique_ptr<Parser> momentum_list_parser(LineReader& lines) {
  return std::make_unique<MomentumListParser>(lines);
}

}  // namespace puppi::io
