// HepMC2 and HepMC3 text, through the HepMC3 library.
//
// Its stream readers alone will not do. They signal the last event, the end of the file and a
// fault in much the same way, know no line numbers, read a damaged number as 0 and an unknown unit
// as GeV, and index arrays by the file's ids unchecked. So each event's lines are gathered and
// checked here, and the library gets one sound event at a time.
#include <HepMC3/GenEvent.h>
#include <HepMC3/GenParticle.h>
#include <HepMC3/ReaderAscii.h>
#include <HepMC3/ReaderAsciiHepMC2.h>
#include <HepMC3/Setup.h>

#include <algorithm>
#include <sstream>
#include <utility>

#include "io/parser.hpp"
#include "io/text.hpp"

namespace puppi::io {
namespace {

constexpr int final_state = 1;

// One event's E, U, V and P lines. Attributes and run information change no momentum.
struct Record {
  std::string text;
  std::string number;
  std::string weight;
  int announced_vertices = 0;
  int announced_particles = 0;  // HepMC2 announces those of each vertex in turn.
  int vertices = 0;
  int particles = 0;
  std::size_t final_particles = 0;
};

class HepMCParser : public Parser {
 public:
  HepMCParser(LineReader& lines, Format format) : Parser(lines), v3_(format == Format::hepmc3) {
    layout.format = format;
    layout.event_columns = "event,hepmc_event,hepmc_weight,";
    HepMC3::Setup::set_print_errors(false);
    HepMC3::Setup::set_print_warnings(false);
    HepMC3::Setup::set_debug_level(0);
  }

  bool read(Event& event) override {
    Record record;
    event.line = gather(record);
    if (event.line == 0) return false;
    event.pileup_collisions = 0;
    event.event_cells += record.number + ',' + record.weight + ',';
    try {
      check_counts(record);
      add_final_particles(record, event);
    } catch (const DataError& error) {
      throw FileError(lines_.name(), event.line, error.what());
    }
    return true;
  }

 private:
  // Returns the event's first line, or 0 if there is no further event.
  std::size_t gather(Record& record) {
    std::size_t first_line = 0;
    while (const auto line = lines_.next()) {
      split_words(*line, words_);
      if (words_.empty() || words_[0][0] == '#') continue;
      const std::string_view key = words_[0];
      const bool is_marker = starts_with(key, "HepMC::");
      if (first_line != 0 && (is_marker || key == "E")) {
        lines_.put_back();
        return first_line;
      }
      if (is_marker) {
        read_marker(key);
      } else if (key.size() != 1 || key[0] < 'A' || key[0] > 'Z') {
        throw DataError(quote(trim(*line)) + " is not a line of a HepMC file");
      } else if (key == "E") {
        first_line = lines_.line_number();
        listing_open_ = true;
        add_line(record);
      } else if (key == "U" || key == "V" || key == "P") {
        if (first_line == 0) throw DataError("the line comes before its event's E line");
        add_line(record);
      } else if (key == "W" && v3_ && first_line != 0 && words_.size() > 1) {
        set_weight(record, words_[1]);
      }
    }
    if (std::exchange(listing_open_, false)) {
      notes.emplace_back("no END_EVENT_LISTING line, so later events may have been cut off");
    }
    return first_line;
  }

  void read_marker(std::string_view marker) {
    if (starts_with(marker, "HepMC::Version")) return;
    if (!starts_with(marker, v3_ ? "HepMC::Asciiv3" : "HepMC::IO_GenEvent")) {
      throw DataError("the format changes within the file, to " + quote(marker));
    }
    if (ends_with(marker, "END_EVENT_LISTING")) listing_open_ = false;
  }

  void add_line(Record& record) {
    switch (words_[0][0]) {
      case 'E':
        v3_ ? read_event_v3(record) : read_event_v2(record);
        break;
      case 'U':
        check_units(record);
        break;
      case 'V':
        v3_ ? check_vertex_v3(record) : read_vertex_v2(record);
        ++record.vertices;
        break;
      default:
        read_particle(record);
    }
    // The library splits at single spaces.
    for (const std::string_view word : words_) record.text.append(word) += ' ';
    record.text.back() = '\n';
    check_event_size(static_cast<std::size_t>(std::max(record.particles, record.vertices)),
                     record.text.size());
  }

  // E number vertices particles
  void read_event_v3(Record& record) {
    record.announced_vertices = count(2, "the number of vertices");
    record.announced_particles = count(3, "the number of particles");
    set_number(record);
    words_.resize(4);
  }

  // E number mpi scale alpha_s alpha process vertex vertices beam beam n states... n weights...
  void read_event_v2(Record& record) {
    record.announced_vertices = count(8, "the number of vertices");
    const std::size_t weights = skip_list(11, "the number of random states");
    if (skip_list(weights, "the number of weights") > weights + 1) {
      set_weight(record, words_[weights + 1]);
    }
    set_number(record);
  }

  void check_units(const Record& record) const {
    require_words(3);
    if (words_[1] != "GEV" && words_[1] != "MEV") {
      throw DataError("the momentum unit is " + quote(words_[1]) + ", not GEV or MEV");
    }
    if (record.particles > 0) throw DataError("the units come after the event's first particle");
  }

  // V id status [mother,mother,...]
  void check_vertex_v3(const Record& record) {
    require_words(4);
    integer(1, "the vertex id");
    std::string_view mothers = words_[3];
    if (!starts_with(mothers, "[") || !ends_with(mothers, "]")) {
      throw DataError(quote(mothers) + " is not a list of incoming particles such as [1,2]");
    }
    for (mothers.remove_prefix(1); mothers.size() > 1;) {
      const std::size_t end = std::min(mothers.find(','), mothers.size() - 1);
      const std::string_view mother = mothers.substr(0, end);
      if (plain_integer(mother, "an incoming particle") > record.announced_particles) {
        throw DataError("the event has no particle " + std::string(mother));
      }
      mothers.remove_prefix(end + 1);
    }
    words_.resize(4);
  }

  // V barcode status x y z t orphans outgoing n weights...
  void read_vertex_v2(Record& record) {
    if (record.particles < record.announced_particles) {
      throw DataError("the vertex above has fewer particles than it announces");
    }
    skip_list(9, "the number of weights");
    integer(1, "the vertex id");
    record.announced_particles = record.particles + count(8, "the number of outgoing particles");
    // The library crashes on the weights of a vertex that no particle enters.
    words_.resize(9);
    words_.emplace_back("0");
  }

  // HepMC3: P id mother pdg_id px py pz E m status
  // HepMC2: P barcode pdg_id px py pz E m status theta phi end_vertex n flows...
  void read_particle(Record& record) const {
    ++record.particles;
    if (v3_) {
      require_words(10);
      if (integer(1, "the particle id") != record.particles) {
        throw DataError("particle " + std::to_string(record.particles) + " was expected here");
      }
      integer(2, "the mother");
    } else {
      if (record.vertices == 0) throw DataError("the particle comes before any vertex");
      skip_list(12, "the number of flows", 2);
      integer(11, "the end vertex");
    }
    std::size_t at = v3_ ? 3 : 2;
    integer(at++, "the PDG id");
    const bool is_final = integer(at + 5, "the status") == final_state;
    if (!is_final) return;
    ++record.final_particles;
    for (const char* name : {"px", "py", "pz", "E"}) {
      const std::string_view word = words_[at++];
      finite_number(word, name);
      require_characters(word, "0123456789+-.eE", name);
    }
  }

  void check_counts(const Record& record) const {
    const auto mismatch = [](const char* what, int found, int announced) {
      return DataError("the event has " + std::to_string(found) + " " + what + " but announces " +
                       std::to_string(announced) + ": the file is truncated or damaged");
    };
    // HepMC3 leaves out vertices with one mother, and HepMC2 does not announce the beams.
    if (!v3_ && record.vertices != record.announced_vertices) {
      throw mismatch("vertices", record.vertices, record.announced_vertices);
    }
    if (v3_ ? record.particles != record.announced_particles
            : record.particles < record.announced_particles) {
      throw mismatch("particles", record.particles, record.announced_particles);
    }
  }

  void add_final_particles(const Record& record, Event& event) const {
    if (record.final_particles == 0) return;
    // With the next event's opening in sight, every version of the library reports success.
    std::istringstream text(record.text + "E");
    HepMC3::GenEvent parsed(HepMC3::Units::GEV, HepMC3::Units::MM);
    if (!(v3_ ? HepMC3::ReaderAscii(text).read_event(parsed)
              : HepMC3::ReaderAsciiHepMC2(text).read_event(parsed))) {
      throw DataError("the event's vertices do not match what its E line announces");
    }
    parsed.set_units(HepMC3::Units::GEV, HepMC3::Units::MM);
    for (const auto& particle : parsed.particles()) {
      if (particle->status() != final_state) continue;
      const HepMC3::FourVector& p = particle->momentum();
      add_particle(event,
                   to_particle({p.px(), p.py(), p.pz(), p.e(), Origin::unknown, particle->pid()}),
                   {event.line});
    }
    if (event.particles.size() != record.final_particles) {
      throw DataError("some final-state particles leave a vertex that no particle enters, " +
                      std::string("and HepMC would lose them"));
    }
  }

  void set_number(Record& record) const {
    finite_number(words_[1], "the event number");
    record.number = words_[1];
  }

  static void set_weight(Record& record, std::string_view word) {
    record.weight.clear();
    if (const auto weight = to_number(word)) append_number(record.weight, *weight);
  }

  void require_words(std::size_t needed) const {
    if (words_.size() >= needed) return;
    throw DataError("the " + std::string(words_[0]) + " line has " + std::to_string(words_.size()) +
                    " fields but needs " + std::to_string(needed) +
                    ": the file is truncated or damaged");
  }

  // The library would stop without a word at the exponent of 1D3, or at the point of 1.0e1.
  static void require_characters(std::string_view word, const char* allowed, const char* name) {
    if (word.find_first_not_of(allowed) == std::string_view::npos) return;
    throw DataError(std::string(name) + " is " + quote(word) + ", which HepMC cannot read");
  }

  static int plain_integer(std::string_view word, const char* name) {
    require_characters(word, "0123456789+-", name);
    return whole_number(word, name);
  }

  int integer(std::size_t at, const char* name) const {
    require_words(at + 1);
    return plain_integer(words_[at], name);
  }

  int count(std::size_t at, const char* name) const {
    const int value = integer(at, name);
    if (value < 0) throw DataError(std::string(name) + " is negative");
    check_event_size(static_cast<std::size_t>(value), 0);
    return value;
  }

  // Checks a list that starts with its length, and returns the position after it.
  std::size_t skip_list(std::size_t at, const char* name, std::size_t entry_size = 1) const {
    const std::size_t end = at + 1 + entry_size * static_cast<std::size_t>(count(at, name));
    require_words(end);
    return end;
  }

  bool v3_;
  bool listing_open_ = false;
  std::vector<std::string_view> words_;
};

}  // namespace

std::unique_ptr<Parser> hepmc_parser(LineReader& lines, Format format) {
  return std::make_unique<HepMCParser>(lines, format);
}

}  // namespace puppi::io
