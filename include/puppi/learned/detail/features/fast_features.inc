// Vector code of fast_features.hpp.

/// The cone sums hold the target itself, and rounding may leave less than nothing without it.
PUPPI_DETAIL_INLINE Floats without(Floats own_pt, Floats sum) {
  return positive_part(sum - own_pt);
}

template <const std::string_view& Sources>
PUPPI_DETAIL_INLINE void write_pair(const ConePair& pair, Floats own_pt, FeatureBlock& out) {
  put<feature_named(Sources, "_outer")>(out, without(own_pt, pair.outer));
  put<feature_named(Sources, "_inner")>(out, without(own_pt, pair.inner));
}

PUPPI_DETAIL_OUT_OF_LINE inline void write_own_features(const PreparedEvent& prepared,
                                                        const SortedPoints& targets,
                                                        const TargetBlock& block,
                                                        LocalBackground& here, FeatureBlock& out) {
  read_targets(targets, prepared.background, block, here);
  const Floats pileup_pt = here.pileup[DensityProfile::pt];
  put<feature_named("soft_pt")>(out, here.pt);
  put<feature_named("hard_pt")>(out, here.pt);
  put<feature_named("relative_pt")>(out, here.pt / (here.pt + here.like[DensityProfile::usual_pt]));
  put<feature_named("abs_eta")>(out, min(here.abs_eta, splat(5.0F)));
  put<feature_named("is_photon")>(out, here.is_photon);
  put<feature_named("is_charged")>(out, here.is_charged);
  put<feature_named("heaviness")>(out, here.heaviness);
  put<feature_named("like_count")>(out, here.like[DensityProfile::count]);
  put<feature_named("like_pt")>(out, here.like[DensityProfile::pt]);
  put<feature_named("like_usual_pt")>(out, here.like[DensityProfile::usual_pt]);
  put<feature_named("unlike_pt")>(out, here.unlike[DensityProfile::pt]);
  put<feature_named("tracker_coverage")>(
      out, pileup_pt / (pileup_pt + splat(prepared.background.central_pileup_pt + 0.1F)));
  put<feature_named("leading_count")>(out, here.leading[DensityProfile::count]);
  put<feature_named("leading_pt")>(out, here.leading[DensityProfile::pt]);
}

inline SourceGrid grid_of_prominent(const PreparedEvent& prepared, Arena& arena) {
  const Points& unknown = prepared.unknown;
  auto* const prominence = arena.take_zeroed<float>(padded(unknown.indices.size()));
  const auto [nodes, fractions] = prepared.background.places;
  for (std::size_t k = 0; k < unknown.indices.size(); ++k) {
    const float lower = prepared.background.unknown.at(nodes[k], DensityProfile::usual_pt);
    const float upper = prepared.background.unknown.at(nodes[k] + 1, DensityProfile::usual_pt);
    prominence[k] = unknown.strength[k] - (lower + fractions[k] * (upper - lower));
  }
  return prepared.grid_of(those_with_strength(Path{}, unknown, prominence, arena),
                          learned::prominent_pair_radius, arena);
}

template <std::size_t Feature>
PUPPI_DETAIL_INLINE Floats get(const FeatureBlock& features) {
  return load(features.values[Feature]);
}

/// learned::prospect.
PUPPI_DETAIL_INLINE Floats prospect(const FeatureBlock& f, float pileup_tracks_pt) {
  const Floats pt = get<feature_named("hard_pt")>(f);
  const Floats about = mul_add(get<feature_named("tracks_outer")>(f), splat(4.0F),
                               get<feature_named("prominent_outer")>(f));
  const Floats signs = pt * (mul_add(pt, splat(1 / 3.0F), splat(1.0F)) + about);
  const Floats density = get<feature_named("like_pt")>(f) + get<feature_named("unlike_pt")>(f);
  const Floats part = mul_add(get<feature_named("tracker_coverage")>(f), splat(0.3F), splat(0.04F));
  const Floats ratio =
      signs / mul_add(min(density, splat(2 * pileup_tracks_pt)), part, splat(1e-4F));
  return min(positive_part(mul_add(ratio, splat(2.0F), splat(-2.0F))), splat(1.0F));
}

/// Gives the sink each unknown particle that has a prospect. `features` has those of the whole
/// event.
PUPPI_DETAIL_OUT_OF_LINE inline Prospects make_first_features(Path /*path*/,
                                                              const PreparedEvent& prepared,
                                                              FeatureBlock& features, Arena& arena,
                                                              FeatureSink& sink) {
  const std::size_t room = prepared.unknown.indices.size() + lanes;
  Prospects prospects{0, arena.take<Index>(room), arena.take<float>(room)};
  const Arena::Scope scope(arena);
  const SourceGrid prominent = grid_of_prominent(prepared, arena);
  sink.begin(features, first_only_features, candidate_features);
  for (TargetBlock block{}; next_block(prepared.unknown.grid, block);) {
    LocalBackground here;
    write_own_features(prepared, prepared.unknown, block, here, features);
    ConePair tracks;
    ConePair neutrals;
    sum_cone_pair(prepared.leading_grid, block, learned::track_pair_radius, tracks);
    sum_cone_pair(prominent, block, learned::prominent_pair_radius, neutrals);
    const Floats prominence = positive_part(here.pt - here.like[DensityProfile::usual_pt]);
    write_pair<sources::tracks>(tracks, splat(0.0F), features);
    write_pair<sources::prominent>(neutrals, prominence, features);

    const Floats factors =
        prepared.sieves ? prospect(features, prepared.background.central_pileup_pt) : splat(1.0F);
    const unsigned chosen = lane_bits(splat(0.0F) < factors) & first_lanes(block.count);
    if (chosen == 0) continue;
    for (std::size_t f = first_only_features; f < candidate_features; ++f) {
      store_chosen(features.values[f], load_bits(features.values[f]), chosen);
    }
    Index members[lanes];
    const std::size_t count = store_chosen(members, load_bits(block.index), chosen);
    store_chosen(prospects.places + prospects.count, counting_from(block.first), chosen);
    store_chosen(prospects.factors + prospects.count, as_ints(factors), chosen);
    prospects.count += count;
    sink.add({members, count}, features);
  }
  sink.finish();
  return prospects;
}

/// learned::SortedEvent::estimate.
PUPPI_DETAIL_INLINE Floats estimated_pt(Floats share, Floats pt, float least_worth) {
  const Floats worth = share * (pt + splat(static_cast<float>(learned::worth_of_presence)));
  const Floats rise = mul_add(worth, splat(1 / least_worth), splat(-1.0F));
  return min(positive_part(rise), splat(1.0F)) * share * pt;
}

/// learned::HoleFinder::add for each point.
PUPPI_DETAIL_OUT_OF_LINE inline learned::Momentum missing_in_holes(
    const Points& points, const learned::Momentum& removed) {
  using learned::HoleFinder;
  const double start = std::atan2(removed.y, removed.x);
  const Ints turn = splat(to_units(pi + start));
  HoleFinder holes(start);
  Floats pt = splat(0.0F);
  for (std::size_t k = 0; k < points.indices.size(); k += lanes) {
    constexpr float middle = HoleFinder::middle;
    const Floats x =
        min(positive_part(mul_add(to_floats(load(points.eta + k)),
                                  splat(static_cast<float>(unit) / HoleFinder::ring_spacing),
                                  splat(middle))),
            splat(2 * middle));
    const Floats y = to_floats((load(points.phi + k) - turn) & splat(full_turn - 1)) *
                     splat(float{HoleFinder::slots} / full_turn);
    const Ints ring = whole_part(x);
    const Ints slot = whole_part(y);
    const Floats own_pt = pt_from(points, k);
    std::int32_t cells[lanes];
    float uppers[lanes], laters[lanes], counts[lanes];
    store(cells, ring * splat(HoleFinder::slots) + (slot & splat(HoleFinder::slots - 1)));
    store(uppers, x - to_floats(ring));
    store(laters, y - to_floats(slot));
    store(counts, soft_count(own_pt));
    for (std::size_t j = 0; j < lanes; ++j) {
      holes.add_in(cells[j], uppers[j], laters[j], counts[j], j);
    }
    pt = pt + min(own_pt, splat(static_cast<float>(learned::max_background_pt)));
  }
  holes.add_pt(sum_of_lanes(pt));
  return holes.missing();
}

/// From the unknown particles' first shares, in their order.
PUPPI_DETAIL_OUT_OF_LINE inline FirstEstimates first_estimates(Path /*path*/,
                                                               const PreparedEvent& prepared,
                                                               const float* shares, bool with_holes,
                                                               Arena& arena) {
  const Points& unknown = prepared.unknown;
  const std::size_t size = unknown.indices.size();
  auto* const estimates = arena.take<float>(padded(size));
  RemovedMomentum removed{};
  for (std::size_t k = 0; k < prepared.pileup.indices.size(); k += lanes) {
    removed.add(pt_from(prepared.pileup, k), direction_of(load(prepared.pileup.phi + k)));
  }
  const learned::Momentum tracks = removed.total();
  for (std::size_t k = 0; k < size; k += lanes) {
    const Floats pt = pt_from(unknown, k);
    const Floats share = load(shares + k);
    removed.add(pt - share * pt, direction_of(load(unknown.phi + k)));
    store(estimates + k, estimated_pt(share, pt, prepared.least_worth));
  }
  const learned::Momentum all = removed.total();
  return {those_with_strength(Path{}, unknown, estimates, arena), all, tracks,
          with_holes ? missing_in_holes(unknown, all) : learned::Momentum{}};
}

template <const std::string_view& Sources>
PUPPI_DETAIL_INLINE void write_jet_shape(const JetShape& sums, Floats own_pt, FeatureBlock& out) {
  put<feature_named(Sources, "_touching")>(out, without(own_pt, sums.pt_touching));
  put<feature_named(Sources, "_close")>(out, without(own_pt, sums.pt_close));
  put<feature_named(Sources, "_core")>(out, without(own_pt, sums.pt_core));
  put<feature_named(Sources, "_jet")>(out, without(own_pt, sums.pt_jet));
  put<feature_named(Sources, "_wide")>(out, without(own_pt, sums.pt_wide));
  put<feature_named(Sources, "_core_count")>(out, sums.count_core);
  put<feature_named(Sources, "_wide_count")>(out, sums.count_wide);
  put<feature_named(Sources, "_wide_pt2")>(out, sums.pt2_wide);
  put<feature_named(Sources, "_collinear")>(out, without(own_pt, sums.collinear));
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

PUPPI_DETAIL_INLINE Floats along(Direction direction, const learned::Momentum& sum, double scale) {
  return direction.x * splat(static_cast<float>(scale * sum.x)) +
         direction.y * splat(static_cast<float>(scale * sum.y));
}

PUPPI_DETAIL_OUT_OF_LINE inline void write_combinations(const LocalBackground& here,
                                                        const SecondSums& sums, FeatureBlock& out) {
  const auto& [tracks, estimates, pileup, unknown] = sums;
  const Floats unknown_pt = here.like[DensityProfile::pt] + here.unlike[DensityProfile::pt];
  const Floats unknown_pt2 = here.like[DensityProfile::pt2] + here.unlike[DensityProfile::pt2];
  put<feature_named("pileup_excess")>(
      out, excess(pileup.outer, learned::pileup_pair_radius, here.pileup[DensityProfile::pt],
                  here.pileup[DensityProfile::pt2]));
  put<feature_named("unknown_outer_excess")>(
      out, excess(unknown.outer, learned::unknown_pair_radius, unknown_pt, unknown_pt2));
  put<feature_named("unknown_inner_excess")>(
      out, excess(unknown.inner, learned::unknown_pair_radius / 3, unknown_pt, unknown_pt2));

  const Floats half = splat(0.5F);
  const Floats jet_pt = tracks.pt_jet + estimates.pt_jet;
  put<feature_named("leading_share_of_tracks")>(
      out, tracks.pt_core / (tracks.pt_core + pileup.outer + half));
  put<feature_named("tracks_share_of_jet")>(out, tracks.pt_jet / (jet_pt + half));
  put<feature_named("jet_pt")>(out, jet_pt);

  const Floats radians = splat(static_cast<float>(unit));
  const Floats per_track_pt = radians / (tracks.pt_wide + half);
  const Floats per_estimated_pt = radians / (estimates.pt_wide + half);
  const Floats per_pt2 = radians / (tracks.pt2_wide + estimates.pt2_wide + half);
  const Floats track_eta = tracks.moment_eta * per_track_pt;
  const Floats track_phi = tracks.moment_phi * per_track_pt;
  const Floats neutral_eta = estimates.moment_eta * per_estimated_pt;
  const Floats neutral_phi = estimates.moment_phi * per_estimated_pt;
  put<feature_named("from_tracks_axis")>(out, length2(track_eta, track_phi));
  put<feature_named("from_estimates_axis")>(out, length2(neutral_eta, neutral_phi));
  put<feature_named("between_axes")>(out,
                                     length2(track_eta - neutral_eta, track_phi - neutral_phi));
  put<feature_named("from_hard_axis")>(
      out, length2((tracks.hard_moment_eta + estimates.hard_moment_eta) * per_pt2,
                   (tracks.hard_moment_phi + estimates.hard_moment_phi) * per_pt2));
}

/// Gives the sink the candidates, whose first shares are in `shares` by input index.
PUPPI_DETAIL_OUT_OF_LINE inline void make_second_features(
    Path /*path*/, const PreparedEvent& prepared, const FirstEstimates& first,
    const SortedPoints& targets, const float* shares, FeatureBlock& features, Arena& arena,
    FeatureSink& sink) {
  const Arena::Scope scope(arena);
  const SourceGrid estimates = prepared.grid_of(first.points, learned::wide_radius, arena);
  const SourceGrid pileup = prepared.grid_of(prepared.pileup, learned::pileup_pair_radius, arena);
  const SourceGrid unknown =
      prepared.grid_of(prepared.unknown, learned::unknown_pair_radius, arena);
  const MeasuredEvent& measured = prepared.measured;
  const double scale = learned::imbalance_scale(first.removed);

  sink.begin(features, particle_features,
             measured.has_any() ? track_only_features : measured_features);
  for (TargetBlock block{}; next_block(targets.grid, block);) {
    const Indices members(block.index, block.count);
    LocalBackground here;
    write_own_features(prepared, targets, block, here, features);
    if (measured.has_any()) measured.write_features(members, features);
    float own_shares[lanes];
    for (std::size_t k = 0; k < lanes; ++k)
      own_shares[k] = shares[members[k < block.count ? k : 0]];
    SecondSums sums;
    sum_jet_shape(prepared.leading_grid, block, sums.tracks);
    sum_jet_shape(estimates, block, sums.estimates);
    sum_cone_pair(pileup, block, learned::pileup_pair_radius, sums.pileup);
    sum_cone_pair(unknown, block, learned::unknown_pair_radius, sums.unknown);

    const Floats has_dz = get<feature_named("has_dz")>(features);
    const Floats lacks_dz = splat(1.0F) - has_dz;
    const Floats share = load(own_shares);
    const Floats estimate = estimated_pt(share, here.pt, prepared.least_worth);
    const Direction direction = direction_of(load(block.phi));
    put<feature_named("slowness")>(features, here.heaviness / (here.heaviness + here.pt));
    put<feature_named("unlike_count")>(features, here.unlike[DensityProfile::count]);
    put<feature_named("first_share")>(features, share);
    put<feature_named("first_doubt")>(features, splat(1.0F) - share);
    put<feature_named("imbalance")>(features, along(direction, first.removed, scale));
    put<feature_named("tracks_imbalance")>(features, along(direction, first.pileup_tracks, scale));
    put<feature_named("hole_imbalance")>(features, along(direction, first.in_holes, scale));
    write_jet_shape<sources::tracks>(sums.tracks, has_dz * estimate, features);
    write_jet_shape<sources::estimates>(sums.estimates, lacks_dz * estimate, features);
    write_pair<sources::pileup>(sums.pileup, has_dz * (here.pt - estimate), features);
    write_pair<sources::unknown>(sums.unknown, lacks_dz * here.pt, features);
    write_combinations(here, sums, features);
    sink.add(members, features);
  }
  sink.finish();
}
