// Vector code of fast_features.hpp. The features are in the order of names.hpp.

/// The points whose new strength is above 0. `strengths` is padded as the points are.
inline Points those_with_strength(const Points& points, const float* strengths, Arena& arena) {
  const std::size_t size = points.indices.size();
  auto* const indices = arena.take<Index>(padded(size));
  Points chosen = points;
  chosen.y = chosen.eta = arena.take<std::int32_t>(padded(size));
  chosen.phi = arena.take<std::int32_t>(padded(size));
  chosen.strength = arena.take<float>(padded(size));
  const auto copy = [&](std::size_t from, std::size_t to) {
    indices[to] = points.indices[from];
    chosen.y[to] = points.y[from];
    chosen.phi[to] = points.phi[from];
    chosen.strength[to] = strengths[from];
  };
  std::size_t count = 0;
  std::size_t last = 0;
  for (std::size_t first = 0; first < size; first += lanes) {
    const Ints used = lane_numbers() < splat(static_cast<std::int32_t>(size - first));
    unsigned above = lane_bits(used & (splat(0.0F) < load(strengths + first)));
    for (; above != 0; above &= above - 1) copy(last = first + trailing_zeros(above), count++);
  }
  for (std::size_t k = count; k < padded(count); ++k) copy(last, k);
  chosen.indices = {indices, count};
  return chosen;
}

/// The cone sums hold the target itself, and rounding may leave less than nothing without it.
PUPPI_DETAIL_INLINE Floats without(Floats own_pt, Floats sum) {
  return positive_part(sum - own_pt);
}

PUPPI_DETAIL_INLINE void write_pair(const ConePair& pair, Floats own_pt, FeatureWriter& out) {
  out.add(without(own_pt, pair.outer));
  out.add(without(own_pt, pair.inner));
}

PUPPI_DETAIL_OUT_OF_LINE inline void write_own_features(const PreparedEvent& prepared,
                                                        const TargetBlock& block,
                                                        LocalBackground& here,
                                                        FeatureBlock& features) {
  read_targets(prepared.event, block, here);
  read_densities(prepared.background, block, here);
  const Floats pileup_pt = here.pileup[DensityProfile::pt];
  FeatureWriter out{features, particle_features};
  out.add(here.pt);
  out.add(here.pt);
  out.add(here.pt / (here.pt + here.like[DensityProfile::usual_pt]));
  out.add(min(here.abs_eta, splat(5.0F)));
  out.add(here.is_photon);
  out.add(here.is_charged);
  out.add(here.heaviness);
  out.add(here.like[DensityProfile::count]);
  out.add(here.like[DensityProfile::pt]);
  out.add(here.like[DensityProfile::usual_pt]);
  out.add(here.unlike[DensityProfile::pt]);
  out.add(pileup_pt / (pileup_pt + splat(prepared.background.central_pileup_pt + 0.1F)));
  out.add(here.leading[DensityProfile::count]);
  out.add(here.leading[DensityProfile::pt]);
}

inline SourceGrid grid_of_prominent(const PreparedEvent& prepared, Arena& arena) {
  const Points& unknown = prepared.unknown;
  auto* const prominence = arena.take_zeroed<float>(padded(unknown.indices.size()));
  for (std::size_t k = 0; k < unknown.indices.size(); ++k) {
    const Particle& p = prepared.event.particles[unknown.indices[k]];
    const DensityProfile& like = prepared.background.unknown[Background::kind(p)];
    prominence[k] =
        unknown.strength[k] - like.at(NodePlace(unknown.eta[k]), DensityProfile::usual_pt);
  }
  return prepared.grid_of(those_with_strength(unknown, prominence, arena),
                          learned::prominent_pair_radius, arena);
}

/// Gives the sink each unknown particle that takes part. `features` has those of the whole event.
inline void make_first_features(Path /*path*/, const PreparedEvent& prepared,
                                FeatureBlock& features, Arena& arena, FeatureSink& sink) {
  const Arena::Scope scope(arena);
  const SourceGrid prominent = grid_of_prominent(prepared, arena);
  const TargetGrid targets = make_target_grid(prepared.event.simd, prepared.unknown,
                                              learned::prominent_pair_radius, arena);
  sink.begin(features, first_only_features, candidate_features);
  for (TargetBlock block{}; next_block(targets, block);) {
    LocalBackground here;
    write_own_features(prepared, block, here, features);
    ConePair tracks;
    ConePair neutrals;
    sum_cone_pair(prepared.leading_grid, block, learned::track_pair_radius, tracks);
    sum_cone_pair(prominent, block, learned::prominent_pair_radius, neutrals);
    FeatureWriter out{features, first_only_features};
    write_pair(tracks, splat(0.0F), out);
    write_pair(neutrals, positive_part(here.pt - here.like[DensityProfile::usual_pt]), out);
    sink.add({block.index, block.count}, features);
  }
  sink.finish();
}

/// learned::SortedEvent::estimate.
PUPPI_DETAIL_INLINE Floats estimated_pt(Floats share, Floats pt, float least_worth) {
  const Floats worth = share * (pt + splat(static_cast<float>(learned::worth_of_presence)));
  const Floats rise = mul_add(worth, splat(1 / least_worth), splat(-1.0F));
  return min(positive_part(rise), splat(1.0F)) * share * pt;
}

/// Turns the unknown particles' logits in `shares`, which is by input index, into shares.
inline FirstEstimates first_estimates(Path /*path*/, const PreparedEvent& prepared, float* shares,
                                      Arena& arena) {
  const Points& unknown = prepared.unknown;
  const std::size_t size = unknown.indices.size();
  auto* const in_order = arena.take_zeroed<float>(padded(size));
  auto* const estimates = arena.take<float>(padded(size));
  for (std::size_t k = 0; k < size; ++k) in_order[k] = shares[unknown.indices[k]];
  RemovedMomentum removed{};
  for (std::size_t k = 0; k < prepared.pileup.indices.size(); k += lanes) {
    removed.add(pt_from(prepared.pileup, k), direction_of(load(prepared.pileup.phi + k)));
  }
  const learned::Momentum tracks = removed.total();
  for (std::size_t k = 0; k < size; k += lanes) {
    const Floats pt = pt_from(unknown, k);
    // The min is for -ffast-math, whose quotient may be a little too large.
    const Floats share = min(sigmoid(load(in_order + k)), splat(1.0F));
    removed.add(pt - share * pt, direction_of(load(unknown.phi + k)));
    store(in_order + k, share);
    store(estimates + k, estimated_pt(share, pt, prepared.least_worth));
  }
  for (std::size_t k = 0; k < size; ++k) shares[unknown.indices[k]] = in_order[k];
  const learned::Momentum all = removed.total();
  return {those_with_strength(unknown, estimates, arena),
          {all, tracks, missing_in_holes(unknown, all)}};
}

PUPPI_DETAIL_INLINE void write_jet_shape(const JetShape& sums, Floats own_pt, FeatureWriter& out) {
  out.add(without(own_pt, sums.pt_touching));
  out.add(without(own_pt, sums.pt_close));
  out.add(without(own_pt, sums.pt_core));
  out.add(without(own_pt, sums.pt_jet));
  out.add(without(own_pt, sums.pt_wide));
  out.add(sums.count_core);
  out.add(sums.count_wide);
  out.add(sums.pt2_wide);
  out.add(without(own_pt, sums.collinear));
}

struct SecondSums {
  JetShape tracks;
  JetShape estimates;
  ConePair pileup;
  ConePair unknown;
};

/// learned::excess.
PUPPI_DETAIL_INLINE Floats excess(Floats sum, double radius, Floats pt_density,
                                  Floats pt2_density) {
  const auto area = static_cast<float>(pi * radius * radius);
  const Floats sigma = sqrt(mul_add(pt2_density, splat(area / 5), splat(0.25F)));
  return mul_add(pt_density, splat(-area / 3), sum) / sigma;
}

PUPPI_DETAIL_INLINE Floats length2(Floats eta, Floats phi) { return mul_add(eta, eta, phi * phi); }

inline void write_combinations(const LocalBackground& here, const SecondSums& sums,
                               FeatureWriter& out) {
  const auto& [tracks, estimates, pileup, unknown] = sums;
  const Floats unknown_pt = here.like[DensityProfile::pt] + here.unlike[DensityProfile::pt];
  const Floats unknown_pt2 = here.like[DensityProfile::pt2] + here.unlike[DensityProfile::pt2];
  out.add(excess(pileup.outer, learned::pileup_pair_radius, here.pileup[DensityProfile::pt],
                 here.pileup[DensityProfile::pt2]));
  out.add(excess(unknown.outer, learned::unknown_pair_radius, unknown_pt, unknown_pt2));
  out.add(excess(unknown.inner, learned::unknown_pair_radius / 3, unknown_pt, unknown_pt2));

  const Floats half = splat(0.5F);
  const Floats jet_pt = tracks.pt_jet + estimates.pt_jet;
  out.add(tracks.pt_core / (tracks.pt_core + pileup.outer + half));
  out.add(tracks.pt_jet / (jet_pt + half));
  out.add(jet_pt);

  const Floats radians = splat(static_cast<float>(unit));
  const Floats per_track_pt = radians / (tracks.pt_wide + half);
  const Floats per_estimated_pt = radians / (estimates.pt_wide + half);
  const Floats per_pt2 = radians / (tracks.pt2_wide + estimates.pt2_wide + half);
  const Floats track_eta = tracks.moment_eta * per_track_pt;
  const Floats track_phi = tracks.moment_phi * per_track_pt;
  const Floats neutral_eta = estimates.moment_eta * per_estimated_pt;
  const Floats neutral_phi = estimates.moment_phi * per_estimated_pt;
  out.add(length2(track_eta, track_phi));
  out.add(length2(neutral_eta, neutral_phi));
  out.add(length2(track_eta - neutral_eta, track_phi - neutral_phi));
  out.add(length2((tracks.hard_moment_eta + estimates.hard_moment_eta) * per_pt2,
                  (tracks.hard_moment_phi + estimates.hard_moment_phi) * per_pt2));
}

/// Gives the sink the `candidates`, whose first shares are in `shares` by input index.
inline void make_second_features(Path /*path*/, const PreparedEvent& prepared,
                                 const FirstEstimates& first, const Points& candidates,
                                 const float* shares, FeatureBlock& features, Arena& arena,
                                 FeatureSink& sink) {
  const Arena::Scope scope(arena);
  const SourceGrid estimates = prepared.grid_of(first.candidates, learned::wide_radius, arena);
  const SourceGrid pileup = prepared.grid_of(prepared.pileup, learned::pileup_pair_radius, arena);
  const SourceGrid unknown =
      prepared.grid_of(prepared.unknown, learned::unknown_pair_radius, arena);
  const TargetGrid targets =
      make_target_grid(prepared.event.simd, candidates, learned::unknown_pair_radius, arena);
  const MeasuredEvent& measured = prepared.measured;
  const double scale = learned::imbalance_scale(first.imbalances[0]);

  sink.begin(features, particle_features,
             measured.has_any() ? track_only_features : measured_features);
  for (TargetBlock block{}; next_block(targets, block);) {
    const Indices members(block.index, block.count);
    LocalBackground here;
    write_own_features(prepared, block, here, features);
    if (measured.has_any()) measured.write_features(members, features);
    float own_shares[lanes];
    for (std::size_t k = 0; k < lanes; ++k)
      own_shares[k] = shares[members[k < block.count ? k : 0]];
    SecondSums sums;
    sum_jet_shape(prepared.leading_grid, block, sums.tracks);
    sum_jet_shape(estimates, block, sums.estimates);
    sum_cone_pair(pileup, block, learned::pileup_pair_radius, sums.pileup);
    sum_cone_pair(unknown, block, learned::unknown_pair_radius, sums.unknown);

    constexpr std::size_t has_dz_feature = feature_named("has_dz");
    const Floats has_dz = load(features.values[has_dz_feature]);
    const Floats lacks_dz = splat(1.0F) - has_dz;
    const Floats share = load(own_shares);
    const Floats estimate = estimated_pt(share, here.pt, prepared.least_worth);
    const Direction direction = direction_of(load(block.phi));
    FeatureWriter out{features, candidate_features};
    out.add(here.heaviness / (here.heaviness + here.pt));
    out.add(here.unlike[DensityProfile::count]);
    out.add(share);
    out.add(splat(1.0F) - share);
    for (const learned::Momentum& imbalance : first.imbalances) {
      out.add(direction.x * splat(static_cast<float>(scale * imbalance.x)) +
              direction.y * splat(static_cast<float>(scale * imbalance.y)));
    }
    write_jet_shape(sums.tracks, has_dz * estimate, out);
    write_jet_shape(sums.estimates, lacks_dz * estimate, out);
    write_pair(sums.pileup, has_dz * (here.pt - estimate), out);
    write_pair(sums.unknown, lacks_dz * here.pt, out);
    write_combinations(here, sums, out);
    sink.add(members, features);
  }
  sink.finish();
}
