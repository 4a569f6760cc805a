// Feeds the overlay from a pileup file of any length, one block of collisions at a time.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

#include "cli/options.hpp"
#include "io/formats/event_reader.hpp"
#include "puppi/sim/overlay.hpp"

namespace puppi::cli {

class PileupSource {
 public:
  /// A block of this many particles takes about 70 MB, and two are held at most.
  static constexpr std::size_t default_block_particles = 1'500'000;

  explicit PileupSource(const SimulationOptions& options,
                        std::size_t block_particles = default_block_particles);

  /// No collision is used twice until the file runs out. From then on they are drawn from its
  /// last full block.
  sim::OverlaidEvent add_to(const sim::Collision& hard);

  const io::EventReader& reader() const { return reader_; }
  /// The number of collisions that are drawn from once the file has run out.
  std::size_t pool_size() const { return block_->overlay.pool().size(); }

 private:
  struct Block {
    sim::Overlay overlay;
    std::uint64_t events = 0;
  };

  void read_block();

  io::EventReader reader_;
  sim::OverlayConfig config_;
  std::size_t block_particles_;
  std::optional<Block> block_;
  /// The file's last collisions, if they are too few to replace the block.
  std::optional<Block> tail_;
  bool file_ended_ = false;
};

}  // namespace puppi::cli
