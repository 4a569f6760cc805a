// What the reader of each format provides, and what they share.
#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "io/bytes/line_reader.hpp"
#include "io/error.hpp"
#include "io/event.hpp"
#include "io/limits.hpp"
#include "io/tables/typed_rows.hpp"
#include "io/text.hpp"
#include "puppi/detail/base/numbers.hpp"

namespace puppi::io {

class Parser : public EventSource {
 public:
  explicit Parser(LineReader& lines) : lines_(lines) {}

 protected:
  static constexpr int final_status = 1;

  void note_merged_collisions() {
    note(
        "events seem to hold several collisions, but all were taken as the hard one. To mark the "
        "pileup, write HepMC in which each keeps its beams, or a table with a vertex column");
  }

  /// Fills words_ from the next line that is neither blank nor a comment. False at the end.
  bool next_words() {
    while (const auto line = lines_.next()) {
      split_words(*line, words_);
      if (!words_.empty() && words_[0][0] != '#') return true;
    }
    return false;
  }

  /// These throw if the line is too short.
  std::string_view word(std::size_t at) const {
    if (at < words_.size()) return words_[at];
    throw DataError("the line has " + std::to_string(words_.size()) + " fields but needs " +
                    std::to_string(at + 1) + ": the file is truncated or damaged");
  }

  int count(std::size_t at, const char* name) const {
    const int value = whole_number(word(at), name);
    if (value < 0) throw DataError(std::string(name) + " is negative");
    check_event_size(static_cast<std::size_t>(value), 0);
    return value;
  }

  CartesianParticle four_vector(std::size_t pdg_id_at, std::size_t px_at, double to_gev = 1) const {
    return {to_gev * finite_number(word(px_at), "px"),
            to_gev * finite_number(word(px_at + 1), "py"),
            to_gev * finite_number(word(px_at + 2), "pz"),
            to_gev * finite_number(word(px_at + 3), "the energy or mass"),
            Origin::unknown,
            pdg_id_at < words_.size() ? whole_number(words_[pdg_id_at], "pdg_id") : 0};
  }

  /// For a CollisionGraph, whose flaws are no error: these give 0 for what they cannot read.
  static int to_node(std::string_view text) {
    int node = 0;
    std::from_chars(text.data(), text.data() + text.size(), node);
    return node;
  }

  int node_at(std::size_t at) const { return at < words_.size() ? to_node(words_[at]) : 0; }

  std::array<double, 3> position_at(std::size_t x_at) const {
    std::array<double, 3> position{};
    for (std::size_t i = 0; i < position.size() && x_at + i < words_.size(); ++i) {
      const double value = to_number(words_[x_at + i]).value_or(0);
      if (detail::is_finite(value)) position[i] = value;
    }
    return position;
  }

  /// Whether the line's particle, which has no parent, is a beam. Older generators give beams other
  /// codes than 4, and incoming partons also run along the axis.
  bool is_beam(int status, std::size_t pdg_id_at, std::size_t px_at) const {
    constexpr int beam_status = 4;
    const auto [px, py, pz] = position_at(px_at);
    const int id = node_at(pdg_id_at);
    const bool is_proton_or_ion = id == 2212 || id == -2212 || id > 1'000'000'000;
    return status == beam_status ||
           (status != final_status && is_proton_or_ion && px == 0 && py == 0);
  }

  LineReader& lines_;
  std::vector<std::string_view> words_;
};

struct TextHeader : TableHeader {
  char delimiter = ',';
  bool in_comment = false;
};

/// Each takes over at the reader's next line.
std::unique_ptr<Parser> momentum_list_parser(LineReader& lines);
std::unique_ptr<Parser> hepmc_parser(LineReader& lines);
std::unique_ptr<Parser> hepevt_parser(LineReader& lines);
std::unique_ptr<Parser> les_houches_parser(LineReader& lines);
std::unique_ptr<EventSource> table_parser(LineReader& lines, const TextHeader& header,
                                          const ReadOptions& options);

/// Whether the stream opens as a .pileup file of Delphes, which has no signature.
bool is_delphes_pileup(ByteSource& bytes);
std::unique_ptr<Parser> delphes_pileup_parser(LineReader& lines);

/// Reads as far as it takes to tell the format.
std::unique_ptr<EventSource> recognise_format(LineReader& lines, const ReadOptions& options);

inline void add_particle(Event& event, const Particle& particle, ParticleSource source) {
  check_event_size(event.particles.size() + 1, event.row_text.size());
  source.row_end = event.row_text.size();
  event.particles.push_back(particle);
  event.sources.push_back(source);
}

}  // namespace puppi::io
