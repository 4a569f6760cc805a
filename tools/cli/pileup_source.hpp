// Feeds the overlay from a pileup file of any length, one block of collisions at a time.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "cli/options.hpp"
#include "io/collisions.hpp"
#include "io/formats/event_reader.hpp"
#include "puppi/sim/overlay.hpp"

namespace puppi::cli {

inline void require_single_collision(const io::EventReader& reader, const io::Event& event) {
  const auto fail = [&](const char* cause) {
    throw io::FileError(reader.name(), event.line, cause);
  };
  // JetToyHI labels all of a background event as vertex 1.
  const bool has_leading =
      std::any_of(event.sources.begin(), event.sources.end(),
                  [](const auto& source) { return source.vertex == io::leading_vertex; });
  if (event.stated_n_pileup.value_or(0) > 0 ||
      event.pileup_collisions.value_or(0) > (has_leading ? 0U : 1U)) {
    fail("each event of a pileup file must be one collision, but this one has pileup itself");
  }
  if (!reader.layout().has_charges && !reader.layout().has_origins) {
    fail("a pileup file needs charges or PDG ids, to tell which particles leave tracks");
  }
}

class PileupSource {
 public:
  /// A block of this many particles takes about 70 MB, and two are held at most.
  static constexpr std::size_t default_block_particles = 1'500'000;

  explicit PileupSource(const SimulationOptions& options,
                        std::size_t block_particles = default_block_particles)
      : reader_(io::open_events(options.pileup_file)),
        config_{options.collisions, options.poisson, options.seed},
        block_particles_(block_particles) {
    read_block();
  }

  /// No collision is used twice until the file runs out. From then on they are drawn from its
  /// last full block.
  sim::OverlaidEvent add_to(const sim::Collision& hard) {
    for (;;) {
      Block& block = tail_ ? *tail_ : *block_;
      sim::OverlaidEvent event = block.overlay(hard, block.events++);
      if (!event.pool_reused || (file_ended_ && !tail_)) return event;
      if (tail_) {
        tail_.reset();
      } else {
        read_block();
      }
    }
  }

  const io::EventReader& reader() const { return reader_; }
  /// The number of collisions that are drawn from once the file has run out.
  std::size_t pool_size() const { return block_->overlay.pool().size(); }

 private:
  struct Block {
    sim::Overlay overlay;
    std::uint64_t events = 0;
  };

  void read_block() {
    // Enough for one event, whatever its Poisson number.
    const auto fewest = static_cast<std::size_t>(2 * config_.n_pileup) + 30;
    std::vector<sim::Collision> pool;
    for (std::size_t size = 0; size < block_particles_ || pool.size() < fewest;) {
      const auto event = reader_.next();
      file_ended_ = !event;
      if (file_ended_) break;
      require_single_collision(reader_, *event);
      pool.push_back(io::to_collision(*event, reader_.layout()));
      size += pool.back().size() + 1;
    }
    if (pool.empty()) return;
    (file_ended_ && block_ ? tail_ : block_) = Block{sim::Overlay(std::move(pool), config_)};
    // An odd step of many bits, so that no block shares its draws with a nearby --seed.
    config_.seed += 0x9e3779b97f4a7c15;
  }

  io::EventReader reader_;
  sim::OverlayConfig config_;
  std::size_t block_particles_;
  std::optional<Block> block_;
  /// The file's last collisions, if they are too few to replace the block.
  std::optional<Block> tail_;
  bool file_ended_ = false;
};

}  // namespace puppi::cli
