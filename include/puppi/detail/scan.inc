// Vector code of scan.hpp.

/// Fills lists[origin]. `takes_part` is null to take every particle.
inline Scan scan_particles(Path /*path*/, Span<Particle> particles,
                           const std::array<Index*, 4>& lists, const bool* takes_part) {
  Scan scan;
  Ints lowest = splat(Scan::infinity - 1);
  Ints highest = splat(0);
  Index* unknown = lists[0];
  Index* pileup = lists[2];
  for (Index i = 0; i < particles.size(); ++i) {
    if (takes_part != nullptr && !takes_part[i]) continue;
    const Ints words = load_bits(&particles[i]);
    lowest = min(lowest, words);
    highest = max(highest, words & splat(0x7fffffff));

    // Nearly all are of the two even origins, which are told apart without a branch.
    const auto origin = static_cast<unsigned>(particles[i].origin);
    if ((origin & ~2U) == 0) {
      *unknown = i;
      *pileup = i;
      pileup += origin / 2;
      unknown += 1 - origin / 2;
    } else if (origin < 4) {
      lists[origin][scan.counts[origin]++] = i;
    } else {
      scan.origins_valid = false;
    }
  }
  scan.counts[0] = static_cast<std::size_t>(unknown - lists[0]);
  scan.counts[2] = static_cast<std::size_t>(pileup - lists[2]);

  std::int32_t words[lanes];
  const std::int32_t* upper = words + upper_word();
  store(words, lowest);
  scan.min_pt = upper[0];
  store(words, highest);
  scan.max_pt = upper[0];
  scan.max_abs_eta = upper[2];
  scan.max_abs_phi = upper[4];
  scan.max_abs_mass = upper[6];
  return scan;
}
