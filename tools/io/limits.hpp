// Sizes past which input is refused, so that a wrong or damaged file cannot exhaust the memory.
#pragma once

#include <cstddef>

namespace puppi::io {

inline constexpr std::size_t max_line_bytes = std::size_t{1} << 20;
/// An event with 200 pileup collisions has about 30000.
inline constexpr std::size_t max_particles_per_event = 1'000'000;
inline constexpr std::size_t max_event_bytes = std::size_t{512} << 20;
/// Lines above a table's header, not counting blank ones and comments.
inline constexpr std::size_t max_title_lines = 100;

}  // namespace puppi::io
