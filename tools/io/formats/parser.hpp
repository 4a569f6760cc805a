// What the reader of each format provides, and what they share.
#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "io/bytes/line_reader.hpp"
#include "io/error.hpp"
#include "io/event.hpp"
#include "io/formats/columns.hpp"
#include "io/limits.hpp"

namespace puppi::io {

class Parser {
 public:
  explicit Parser(LineReader& lines) : lines_(lines) {}
  Parser(const Parser&) = delete;
  Parser& operator=(const Parser&) = delete;
  virtual ~Parser() = default;

  /// Fills a fresh event, whose event_cells hold its number, or returns false at the end of the
  /// file. A DataError is a fault of the line read last.
  virtual bool read(Event& event) = 0;

  /// Adds to the notes, unless it is among them.
  void note(const std::string& text);

  Layout layout;
  std::vector<std::string> notes;

 protected:
  static constexpr int final_status = 1;

  void note_merged_collisions();
  /// Fills words_ from the next line that is neither blank nor a comment. False at the end.
  bool next_words();
  /// These throw if the line is too short.
  std::string_view word(std::size_t at) const;
  int count(std::size_t at, const char* name) const;
  CartesianParticle four_vector(std::size_t pdg_id_at, std::size_t px_at, double to_gev = 1) const;
  /// For a CollisionGraph, whose flaws are no error: these give 0 for what they cannot read.
  static int to_node(std::string_view text);
  int node_at(std::size_t at) const { return at < words_.size() ? to_node(words_[at]) : 0; }
  std::array<double, 3> position_at(std::size_t x_at) const;
  /// Whether the line's particle, which has no parent, is a beam.
  bool is_beam(int status, std::size_t pdg_id_at, std::size_t px_at) const;

  LineReader& lines_;
  std::vector<std::string_view> words_;
};

struct TableHeader {
  char delimiter = ',';
  std::vector<std::string> names{};
  Columns columns{};
  std::size_t line = 0;
  bool in_comment = false;
};

/// Each takes over at the reader's next line.
std::unique_ptr<Parser> momentum_list_parser(LineReader& lines);
std::unique_ptr<Parser> hepmc_parser(LineReader& lines);
std::unique_ptr<Parser> hepevt_parser(LineReader& lines);
std::unique_ptr<Parser> les_houches_parser(LineReader& lines);
std::unique_ptr<Parser> table_parser(LineReader& lines, TableHeader header,
                                     const ReadOptions& options);

/// Whether the stream opens as a .pileup file of Delphes, which has no signature.
bool is_delphes_pileup(ByteSource& bytes);
std::unique_ptr<Parser> delphes_pileup_parser(LineReader& lines);

/// Throws a FileError for the first column that cannot be used.
void check_columns(const TableHeader& header, const std::string& file, const ReadOptions& options);

/// Reads as far as it takes to tell the format.
std::unique_ptr<Parser> recognise_format(LineReader& lines, const ReadOptions& options);

void check_event_size(std::size_t particles, std::size_t bytes);
void add_particle(Event& event, const Particle& particle, ParticleSource source);
std::size_t count_pileup_vertices(const Event& event);

/// The mass is kept as given: going through the energy would cost it digits.
Particle with_mass(const CartesianParticle& momentum, double mass);

}  // namespace puppi::io
