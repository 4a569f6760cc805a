// The 2014 pileup workshop's format: "px py pz m pdg_id" on each line, and "end" after each event.
#include "io/parser.hpp"
#include "io/text.hpp"

namespace puppi::io {
namespace {

class Pu14Parser : public Parser {
 public:
  explicit Pu14Parser(LineReader& lines) : Parser(lines) { layout.format = Format::pu14; }

  bool read(Event& event) override {
    event.pileup_collisions = 0;
    while (const auto line = lines_.next()) {
      split_words(line->substr(0, line->find('#')), words_);
      if (words_.empty()) continue;
      if (event.line == 0) event.line = lines_.line_number();
      if (words_.size() == 1 && to_lower(words_[0]) == "end") return true;
      if (words_.size() != 5) {
        throw DataError("a PU14 line is 'px py pz m pdg_id' or 'end', but this one is " +
                        quote(trim(*line)));
      }
      const double px = finite_number(words_[0], "px");
      const double py = finite_number(words_[1], "py");
      const double pz = finite_number(words_[2], "pz");
      const double mass = finite_number(words_[3], "m");
      const int pdg_id = whole_number(words_[4], "pdg_id");
      add_particle(event, from_momentum_and_mass(px, py, pz, mass, pdg_id), {lines_.line_number()});
    }
    if (event.line == 0) return false;
    throw DataError("the PU14 event from line " + std::to_string(event.line) +
                    " has no 'end': the file is truncated, or is a table without a header");
  }

 private:
  std::vector<std::string_view> words_;
};

}  // namespace

std::unique_ptr<Parser> pu14_parser(LineReader& lines) {
  return std::make_unique<Pu14Parser>(lines);
}

}  // namespace puppi::io
