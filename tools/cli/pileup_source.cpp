#include "cli/pileup_source.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "io/collisions.hpp"

namespace puppi::cli {
namespace {

void require_single_collision(const io::EventReader& reader, const io::Event& event) {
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

}  // namespace

PileupSource::PileupSource(const SimulationOptions& options, std::size_t block_particles)
    : reader_(io::open_events(options.pileup_file)),
      config_{options.collisions, options.poisson, options.seed},
      block_particles_(block_particles) {
  read_block();
}

sim::OverlaidEvent PileupSource::add_to(const sim::Collision& hard) {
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

void PileupSource::read_block() {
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

}  // namespace puppi::cli
