// Text dumps of the Fortran generators' two event records, HEPEVT and Les Houches. Both open an
// event with its number of particles, and give the momenta in GeV.
#include <cstdlib>

#include "io/formats/parser.hpp"
#include "io/text.hpp"

namespace puppi::io {
namespace {

// An event opens with "[E] [number] particles", and a particle is one of
//   status pdg_id mother mother daughter daughter px py pz E m [x y z t]
//   status pdg_id daughter daughter px py pz m
// where x y z t may also have a line of their own. Sherpa writes the first kind on three lines:
// a running number and the six integers, the momentum, and the position.
class HepevtParser : public Parser {
 public:
  explicit HepevtParser(LineReader& lines) : Parser(lines) { layout.format = Format::hepevt; }

  bool read(Event& event) override {
    if (!next_record()) return false;
    event.line = lines_.line_number();
    event.pileup_collisions = 0;
    if (opening_size_ == 0) opening_size_ = words_.size();
    if (words_.size() != opening_size_ || words_[0].find('.') != npos) {
      throw DataError("a HEPEVT event should open here: the file is truncated or damaged");
    }
    beams_ = 0;
    for (int due = count(opening_size_ - 1, "the number of particles"); due > 0; --due) {
      next_particle();
      read_particle(event);
    }
    // Writers reorder this record and give mothers as ranges, so it cannot tell whose a particle
    // is.
    if (beams_ >= 4) note_merged_collisions();
    return true;
  }

 private:
  bool next_record() {
    const bool after_long_line = words_.size() == 11;
    return next_words() && (!after_long_line || words_.size() != 4 || next_words());
  }

  void next_particle() {
    const auto require = [](bool found) {
      if (!found) throw DataError("the HEPEVT event lacks particles: it is truncated");
    };
    require(next_record());
    if (words_.size() != 7) return;
    joined_.assign(words_[1].data(), words_[6].data() + words_[6].size());
    for (int i = 0; i < 2; ++i) {
      require(next_words());
      (joined_ += ' ').append(words_[0].data(), words_.back().data() + words_.back().size());
    }
    split_words(joined_, words_);
  }

  void read_particle(Event& event) {
    const std::size_t size = words_.size();
    if (particle_size_ == 0 && (size == 8 || size == 11 || size == 15)) particle_size_ = size;
    if (size != particle_size_) {
      throw DataError("the particles of HEPEVT text must have 8, 11 or 15 values alike, but this " +
                      ("one has " + std::to_string(size)));
    }
    const int status = whole_number(words_[0], "the status");
    if (size > 8 && node_at(2) == 0 && is_beam(status, 1, 6)) ++beams_;
    if (status != final_status) return;
    const CartesianParticle p = four_vector(1, size == 8 ? 4 : 6);
    add_particle(event, size == 8 ? with_mass(p, p.e) : to_particle(p), {lines_.line_number()});
  }

  std::string joined_;
  int beams_ = 0;
  std::size_t opening_size_ = 0;
  std::size_t particle_size_ = 0;
};

// Within <event> come "particles process weight ..." and then, for each particle,
//   pdg_id status mother mother colour colour px py pz E m lifetime spin
class LesHouchesParser : public Parser {
 public:
  explicit LesHouchesParser(LineReader& lines) : Parser(lines) {
    layout.format = Format::lhe;
    layout.event_columns = "event,event_weight,";
  }

  bool read(Event& event) override {
    if (!find_event()) return false;
    event.line = lines_.line_number();
    event.pileup_collisions = 0;
    next_in_event();
    append_number(event.event_cells, finite_number(word(2), "the weight"));
    event.event_cells += ',';
    for (int due = count(0, "the number of particles"); due > 0; --due) {
      next_in_event();
      if (whole_number(word(1), "the status") != final_status) continue;
      const CartesianParticle p = four_vector(0, 6);
      if (std::abs(p.pdg_id) <= 6 || p.pdg_id == 21) {
        note("this Les Houches (LHE) file holds partons; PUPPI is meant for showered events");
      }
      add_particle(event, to_particle(p), {lines_.line_number()});
    }
    do {
      next_in_event();
      if (opens_event()) throw DataError("the event above has no </event>: the file is damaged");
    } while (words_.back().find("</event>") == npos);
    return true;
  }

 private:
  bool opens_event() const { return words_[0] == "<event>" || words_[0] == "<event"; }

  bool find_event() {
    bool file_closed = false;
    while (next_words()) {
      if (opens_event()) return true;
      file_closed = file_closed || words_[0] == "</LesHouchesEvents>";
    }
    if (!file_closed) note("no </LesHouchesEvents> line, so later events may have been cut off");
    return false;
  }

  void next_in_event() {
    if (!next_words()) throw DataError("the Les Houches event has no </event>: it is truncated");
  }
};

}  // namespace

std::unique_ptr<Parser> hepevt_parser(LineReader& lines) {
  return std::make_unique<HepevtParser>(lines);
}

std::unique_ptr<Parser> les_houches_parser(LineReader& lines) {
  return std::make_unique<LesHouchesParser>(lines);
}

}  // namespace puppi::io
