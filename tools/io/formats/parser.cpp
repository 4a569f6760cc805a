#include "io/formats/parser.hpp"

#include <algorithm>
#include <charconv>
#include <set>

#include "io/text.hpp"
#include "puppi/detail/base/numbers.hpp"

namespace puppi::io {

void Parser::note(const std::string& text) {
  if (std::find(notes.begin(), notes.end(), text) == notes.end()) notes.push_back(text);
}

void Parser::note_merged_collisions() {
  note(
      "events seem to hold several collisions, but all were taken as the hard one. To mark the "
      "pileup, write HepMC in which each keeps its beams, or a table with a vertex column");
}

bool Parser::next_words() {
  while (const auto line = lines_.next()) {
    split_words(*line, words_);
    if (!words_.empty() && words_[0][0] != '#') return true;
  }
  return false;
}

std::string_view Parser::word(std::size_t at) const {
  if (at < words_.size()) return words_[at];
  throw DataError("the line has " + std::to_string(words_.size()) + " fields but needs " +
                  std::to_string(at + 1) + ": the file is truncated or damaged");
}

int Parser::count(std::size_t at, const char* name) const {
  const int value = whole_number(word(at), name);
  if (value < 0) throw DataError(std::string(name) + " is negative");
  check_event_size(static_cast<std::size_t>(value), 0);
  return value;
}

CartesianParticle Parser::four_vector(std::size_t pdg_id_at, std::size_t px_at,
                                      double to_gev) const {
  return {to_gev * finite_number(word(px_at), "px"),
          to_gev * finite_number(word(px_at + 1), "py"),
          to_gev * finite_number(word(px_at + 2), "pz"),
          to_gev * finite_number(word(px_at + 3), "the energy or mass"),
          Origin::unknown,
          pdg_id_at < words_.size() ? whole_number(words_[pdg_id_at], "pdg_id") : 0};
}

int Parser::to_node(std::string_view text) {
  int node = 0;
  std::from_chars(text.data(), text.data() + text.size(), node);
  return node;
}

std::array<double, 3> Parser::position_at(std::size_t x_at) const {
  std::array<double, 3> position{};
  for (std::size_t i = 0; i < position.size() && x_at + i < words_.size(); ++i) {
    const double value = to_number(words_[x_at + i]).value_or(0);
    if (detail::is_finite(value)) position[i] = value;
  }
  return position;
}

// Older generators give beams other codes than 4. Incoming partons also run along the axis.
bool Parser::is_beam(int status, std::size_t pdg_id_at, std::size_t px_at) const {
  constexpr int beam_status = 4;
  const auto [px, py, pz] = position_at(px_at);
  const int id = node_at(pdg_id_at);
  const bool is_proton_or_ion = id == 2212 || id == -2212 || id > 1'000'000'000;
  return status == beam_status ||
         (status != final_status && is_proton_or_ion && px == 0 && py == 0);
}

void check_columns(const TableHeader& header, const std::string& file, const ReadOptions& options) {
  for (std::size_t q = 0; q < quantity_count; ++q) {
    const std::string& fault = header.columns.by_quantity[q].fault;
    if (fault.empty()) continue;
    throw FileError(file, header.line,
                    fault + "; mend the header, or choose with " + options.naming(Quantity(q)));
  }
}

void check_event_size(std::size_t particles, std::size_t bytes) {
  if (particles > max_particles_per_event) {
    throw DataError("the event has more than the limit of " +
                    std::to_string(max_particles_per_event) + " particles");
  }
  if (bytes > max_event_bytes) {
    throw DataError("the event is longer than the limit of " + std::to_string(max_event_bytes) +
                    " bytes");
  }
}

void add_particle(Event& event, const Particle& particle, ParticleSource source) {
  check_event_size(event.particles.size() + 1, event.row_text.size());
  source.row_end = event.row_text.size();
  event.particles.push_back(particle);
  event.sources.push_back(source);
}

std::size_t count_pileup_vertices(const Event& event) {
  std::set<int> vertices;
  for (const ParticleSource& source : event.sources) {
    if (source.vertex > leading_vertex) vertices.insert(source.vertex);
  }
  return vertices.size();
}

Particle with_mass(const CartesianParticle& momentum, double mass) {
  Particle particle = to_particle(momentum);
  particle.mass = mass;
  return particle;
}

}  // namespace puppi::io
