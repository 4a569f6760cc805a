// The final state of HepMC2 and HepMC3 text. The vertex graph serves only to tell collisions apart,
// so its flaws do no harm, and the counts that a file announces only to notice missing particles.
#include <algorithm>
#include <cstdlib>

#include "io/formats/collision_graph.hpp"
#include "io/formats/parser.hpp"
#include "io/text.hpp"

namespace puppi::io {
namespace {

class HepMCParser : public Parser {
 public:
  explicit HepMCParser(LineReader& lines) : Parser(lines) {
    layout.event_columns = "event,hepmc_event,hepmc_weight,";
  }

  bool read(Event& event) override {
    record_ = {};
    bool closed = false;
    while (next_words()) {
      const std::string_view key = words_[0];
      const bool is_marker = starts_with(key, "HepMC::");
      const bool opens_event = key == "E" && (words_.size() == 1 || to_number(words_[1]));
      if (event.line != 0 && (is_marker || opens_event)) {
        closed = opens_event || ends_with(key, "END_EVENT_LISTING");
        lines_.put_back();
        break;
      }
      if (is_marker) {
        read_marker(key);
      } else if (opens_event) {
        event.line = lines_.line_number();
        read_opening();
      } else if (listing_open_) {  // Outside the listing is the generator's log.
        read_line(event);
      }
    }
    if (event.line == 0) {
      if (listing_open_ && !is_archive()) note_open_listing();
      return false;
    }
    check_complete(event, closed);
    find_collisions(event);
    event.event_cells += record_.number + ',' + record_.weight + ',';
    return true;
  }

 private:
  struct Record {
    std::string number;
    std::string weight;
    double to_gev = 1;
    int particles = 0;
    /// Announced and not yet seen: HepMC3 announces an event's particles, and HepMC2 its vertices
    /// and those that leave each.
    int particles_due = 0;
    int vertices_due = 0;
    std::optional<int> vertex;
    bool has_stray_line = false;
    double to_mm = 1;
    /// Of the whole event, which its vertices have unless they give their own.
    CollisionGraph::Position position{};
    CollisionGraph graph;
  };

  bool is_v3() const { return layout.format == Format::hepmc3; }

  void read_marker(std::string_view marker) {
    if (marker.find("_EVENT_LISTING") == npos) return;
    if (!starts_with(marker, "HepMC::Asciiv3") && !starts_with(marker, "HepMC::IO_GenEvent")) {
      throw DataError(quote(marker) + " is a HepMC format that cannot be read; the two that can " +
                      "are Asciiv3 (HepMC3) and IO_GenEvent (HepMC2)");
    }
    const bool ends = ends_with(marker, "END_EVENT_LISTING");
    if (listing_open_ && !ends) note_open_listing();
    listing_open_ = !ends;
  }

  // One that was cut off does not unpack. So the writer of a whole one merely left the line out.
  bool is_archive() const {
    constexpr std::array endings = {".gz", ".zst", ".xz", ".bz2"};
    return std::any_of(endings.begin(), endings.end(),
                       [&](const char* ending) { return ends_with(lines_.name(), ending); });
  }

  void note_open_listing() {
    note("no END_EVENT_LISTING line, so later events may have been cut off");
  }

  // HepMC3: E number vertices particles [@ x y z t]
  // HepMC2: E number mpi scale alpha_s alpha process vertex vertices beam beam n states n weights
  // This line tells the version, as early HepMC3 wrote the header of HepMC2.
  void read_opening() {
    listing_open_ = true;
    layout.format = words_.size() <= 4 || words_[4] == "@" ? Format::hepmc3 : Format::hepmc2;
    record_.number = word(1);
    if (is_v3()) {
      record_.particles_due = count(3, "the number of particles");
      record_.position = position_at(5);
      return;
    }
    record_.graph.signal_vertex = node_at(7);
    record_.vertices_due = count(8, "the number of vertices");
    const std::size_t weights = 12 + static_cast<std::size_t>(count(11, "the number of states"));
    if (count(weights, "the number of weights") > 0) set_weight(word(weights + 1));
  }

  void read_line(Event& event) {
    const std::string_view key = words_[0];
    if (key.size() != 1 || key[0] < 'A' || key[0] > 'Z') {
      record_.has_stray_line = true;
      note("lines that are not HepMC, such as a generator's log, were skipped");
    } else if (event.line == 0) {
      if (key == "U" || key == "V" || key == "P") {
        throw DataError("the line comes before its event's E line");
      }
    } else if (key == "P") {
      read_particle(event);
    } else if (key == "U") {
      read_units();
    } else if (key == "V") {
      is_v3() ? read_vertex3() : read_vertex2();
    } else if (key == "A" && words_.size() > 3 && words_[2] == "signal_process_vertex") {
      record_.graph.signal_vertex = node_at(3);
    } else if (key == "W" && is_v3() && words_.size() > 1) {
      set_weight(words_[1]);
    }
  }

  void read_units() {
    if (word(1) != "GEV" && word(1) != "MEV") {
      throw DataError("the momentum unit is " + quote(word(1)) + ", not GEV or MEV");
    }
    if (record_.particles > 0) throw DataError("the units come after the event's first particle");
    record_.to_gev = word(1) == "MEV" ? 1e-3 : 1;
    record_.to_mm = words_.back() == "CM" ? 10 : 1;
  }

  void find_collisions(Event& event) {
    event.pileup_collisions = record_.graph.label(event);
    if (event.pileup_collisions > 0U) {
      note(
          "events hold several collisions, each with its own beams. The one with the signal "
          "vertex, or else the first, is taken as the hard collision, and the others as pileup");
    } else if (record_.graph.is_spread_along_beam(record_.to_mm)) {
      note_merged_collisions();
    }
  }

  // V id status [incoming,...] [@ x y z t]
  void read_vertex3() {
    const int vertex = node_at(1);
    std::size_t at = 3;
    for (; at < words_.size() && words_[at] != "@"; ++at) {
      for (std::string_view list = words_[at]; !list.empty();) {
        const std::size_t end = std::min(list.find_first_of("[,]"), list.size() - 1);
        record_.graph.connect(vertex, to_node(list));
        list.remove_prefix(end + 1);
      }
    }
    if (!record_.graph.needs_position(vertex)) return;
    const auto position = at < words_.size() ? position_at(at + 1) : record_.position;
    record_.graph.vertices.emplace_back(vertex, position);
  }

  // V barcode status x y z t orphans outgoing ...
  void read_vertex2() {
    if (record_.particles_due > 0) {
      throw DataError("the vertex above has fewer particles than it announces");
    }
    record_.vertex = whole_number(word(1), "the vertex id");
    if (record_.graph.needs_position(*record_.vertex)) {
      record_.graph.vertices.emplace_back(*record_.vertex, position_at(3));
    }
    record_.particles_due = count(8, "the number of outgoing particles");
    check_event_size(static_cast<std::size_t>(std::abs(--record_.vertices_due)), 0);
  }

  // HepMC3: P id mother pdg_id px py pz E m status
  // HepMC2: P barcode pdg_id px py pz E m status theta phi end_vertex ...
  void read_particle(Event& event) {
    check_event_size(static_cast<std::size_t>(++record_.particles), 0);
    const std::size_t id = is_v3() ? 3 : 2;
    const int status = whole_number(word(id + 6), "the status");
    const int end_vertex = is_v3() ? 0 : whole_number(word(11), "the end vertex");
    const bool enters_vertex = !is_v3() && end_vertex == record_.vertex;
    if (!enters_vertex) --record_.particles_due;

    const int particle = node_at(1);
    const int parent = is_v3() ? node_at(2) : enters_vertex ? 0 : record_.vertex.value_or(0);
    record_.graph.connect(particle, parent);
    record_.graph.connect(particle, end_vertex);
    if (parent == 0 && is_beam(status, id, id + 1)) record_.graph.beams.push_back(particle);
    if (status != final_status) return;
    record_.graph.finals.push_back(particle);
    add_particle(event, to_particle(four_vector(id, id + 1, record_.to_gev)),
                 {lines_.line_number()});
  }

  // An event is closed if the next one, or the end of the listing, follows it.
  void check_complete(const Event& event, bool closed) {
    const auto fail = [&](const std::string& cause) {
      throw FileError(lines_.name(), event.line, cause + ": the file is truncated or damaged");
    };
    const int due = record_.particles_due;
    if (is_v3() && due != 0) {
      fail("the event has " + std::to_string(record_.particles) + " particles but announces " +
           std::to_string(record_.particles + due));
    }
    if (due > 0 || (!closed && record_.particles == 0)) fail("the event lacks particles");
    if (record_.vertices_due == 0) return;
    if (!closed || record_.has_stray_line) fail("the event has not the vertices that it announces");
    note("some events have not the vertices that they announce; the particles listed were read");
  }

  void set_weight(std::string_view text) {
    record_.weight.clear();
    if (const auto weight = to_number(text)) append_number(record_.weight, *weight);
  }

  Record record_;
  bool listing_open_ = false;
};

}  // namespace

std::unique_ptr<Parser> hepmc_parser(LineReader& lines) {
  return std::make_unique<HepMCParser>(lines);
}

}  // namespace puppi::io
