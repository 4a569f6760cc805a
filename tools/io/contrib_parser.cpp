// The text format of FastJet contrib's examples: "px py pz E [pdg_id [charge]]" on each line.
// "#SUBSTART" opens each collision, the hard one first, and "#END" closes the event.
#include <cmath>

#include "io/parser.hpp"
#include "io/text.hpp"

namespace puppi::io {
namespace {

class ContribParser : public Parser {
 public:
  explicit ContribParser(LineReader& lines) : Parser(lines) { layout.format = Format::contrib; }

  bool read(Event& event) override {
    std::size_t collisions = 0;
    while (const auto line = lines_.next()) {
      split_words(*line, words_);
      if (words_.empty()) continue;
      const std::string marker = words_[0][0] == '#' ? to_lower(words_[0]) : "";
      if (marker == "#ptrapphi") throw DataError("only px py pz E can be read, not #PTRAPPHI");
      if (!marker.empty() && marker != "#substart" && marker != "#end") continue;

      if (event.line == 0) event.line = lines_.line_number();
      has_markers_ = has_markers_ || !marker.empty();
      if (marker == "#end") {
        if (collisions > 0) event.pileup_collisions = collisions - 1;
        return true;
      }
      if (marker == "#substart") {
        if (collisions == 0 && !event.particles.empty()) {
          throw DataError("particles come before the event's first #SUBSTART");
        }
        check_event_size(++collisions, 0);
      } else {
        split_words(line->substr(0, line->find('#')), words_);
        add_line(event, collisions == 0 ? leading_vertex : static_cast<int>(collisions - 1));
      }
    }
    // A bare list of particles, with no marker at all, is one event.
    if (event.line == 0 || !has_markers_) return event.line != 0;
    throw DataError("the event from line " + std::to_string(event.line) +
                    " has no '#END': the file is truncated");
  }

 private:
  void add_line(Event& event, int vertex) {
    if (columns_ == 0 && words_.size() >= 4 && words_.size() <= 6) {
      columns_ = words_.size();
      layout.has_charges = columns_ > 4;
    }
    if (columns_ == 0 || words_.size() != columns_) {
      throw DataError("every line must be 'px py pz E', 'px py pz E pdg_id' or " +
                      std::string("'px py pz E pdg_id charge' alike, but this one has ") +
                      std::to_string(words_.size()) + " values");
    }
    const CartesianParticle p{finite_number(words_[0], "px"),
                              finite_number(words_[1], "py"),
                              finite_number(words_[2], "pz"),
                              finite_number(words_[3], "E"),
                              Origin::unknown,
                              columns_ > 4 ? whole_number(words_[4], "pdg_id") : 0};
    // Far beyond rounding. It catches a list of pT, eta, phi or masses that has no header.
    if (p.e < 0.9 * std::hypot(p.px, p.py, p.pz) - 0.01) {
      throw DataError("E is less than the momentum, so the columns are not px py pz E; " +
                      std::string("a table needs a first line that names its columns"));
    }
    ParticleSource source{lines_.line_number(), vertex};
    if (columns_ > 5) source.charged = finite_number(words_[5], "charge") != 0;
    add_particle(event, to_particle(p), source);
  }

  std::vector<std::string_view> words_;
  std::size_t columns_ = 0;
  bool has_markers_ = false;
};

}  // namespace

std::unique_ptr<Parser> contrib_parser(LineReader& lines) {
  return std::make_unique<ContribParser>(lines);
}

}  // namespace puppi::io
