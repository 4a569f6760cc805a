// Vector code of features.hpp: from the cone sums and the activity to the network's inputs.

/// Appends one feature at a time, for all of a block's targets.
struct FeatureWriter {
  PUPPI_DETAIL_INLINE void plain(Floats value) {
    store(next, value);
    next += lanes;
  }

  /// Linear up to about `scale`, and logarithmic beyond.
  void compressed(Floats value, float scale) {
    plain(log(mul_add(value, splat(1 / scale), splat(1.0F))));
  }

  /// By how many standard deviations a cone's pT exceeds what the densities of pT and pT^2 predict.
  void excess(Floats sum, float radius, Floats pt_density, Floats pt2_density) {
    const float area = static_cast<float>(pi) * radius * radius;
    const Floats sigma = sqrt(mul_add(pt2_density, splat(area / 5), splat(0.25F)));
    const Floats z = mul_add(pt_density, splat(-area / 3), sum) / sigma;
    const Floats size = log(abs(z) + splat(1.0F));
    plain(select(z < splat(0.0F), splat(0.0F) - size, size));
  }

  void distance(Floats eta, Floats phi) { compressed(mul_add(eta, eta, phi * phi), 0.005F); }

  float* next;
};

inline void write_surroundings(const Surroundings& here, const Activity& activity,
                               FeatureWriter& out) {
  const Floats pt = load(here.pt);
  const Floats tracks = load(here.pileup_count_close);
  out.compressed(pt, 0.05F);
  out.compressed(pt, 2);
  out.plain(pt / (pt + load(here.hard_pt)));
  out.plain(load(here.abs_eta));
  out.compressed(load(here.unknown_pt_close), 1);
  out.compressed(load(here.unknown_pt_wide), 1);
  out.compressed(load(here.unknown_pt_mirrored), 1);
  out.compressed(load(here.unknown_pt2), 1);
  out.compressed(load(here.unknown_count), 1);
  out.plain(tracks / (tracks + splat(activity.central_pileup_pt + 0.1F)));
  out.compressed(load(here.pileup_pt), 1);
  out.compressed(load(here.soft_leading_count), 0.3F);
  out.compressed(splat(activity.central_pileup_pt), 0.3F);
  out.compressed(splat(activity.total_soft_leading_count), 3);
  out.compressed(splat(activity.total_leading_pt), 10);
}

inline void write_sums(const LeadingSums& leading, const PileupSums& pileup,
                       const UnknownSums& unknown, FeatureWriter& out) {
  out.compressed(leading.pt_touching, 0.5F);
  out.compressed(leading.pt_close, 0.5F);
  out.compressed(leading.pt_core, 0.5F);
  out.compressed(leading.pt_jet, 0.5F);
  out.compressed(leading.pt_widest, 0.5F);
  out.compressed(leading.count_core, 0.5F);
  out.compressed(leading.count_jet, 0.5F);
  out.compressed(leading.count_widest, 0.5F);
  out.compressed(leading.count_collinear, 1);
  out.compressed(leading.pt_collinear, 1);
  out.compressed(leading.pt2_collinear, 1);
  out.compressed(pileup.pt_close, 0.5F);
  out.compressed(pileup.pt_core, 1);
  out.compressed(pileup.pt_jet, 1);
  out.compressed(pileup.pt2_core, 1);
  out.compressed(unknown.pt_close, 0.5F);
  out.compressed(unknown.pt_core, 0.5F);
  out.compressed(unknown.pt_wide, 0.5F);
  out.compressed(unknown.hard_close, 0.5F);
  out.compressed(unknown.hard_core, 0.5F);
  out.compressed(unknown.hard_wide, 0.5F);
  out.compressed(unknown.hard_collinear, 5);
  out.compressed(unknown.hard2_wide, 1);
}

/// What a small network would be slow to work out from the sums.
inline void write_combinations(const Surroundings& here, const LeadingSums& leading,
                               const PileupSums& pileup, const UnknownSums& unknown,
                               FeatureWriter& out) {
  const Floats pt = load(here.pt);
  const Floats pt2_density = load(here.unknown_pt2);
  out.excess(unknown.pt_close + pt, radii::close, load(here.unknown_pt_close), pt2_density);
  out.excess(unknown.pt_core + pt, radii::core, load(here.unknown_pt_core), pt2_density);
  out.excess(unknown.pt_wide + pt, radii::wide, load(here.unknown_pt_wide), pt2_density);
  // A track's pT is about 1 GeV, so the one density serves as both.
  out.excess(pileup.pt_jet, radii::jet, load(here.pileup_pt), load(here.pileup_pt));
  out.plain(leading.pt_core / (leading.pt_core + unknown.pt_core + pt));
  out.plain(leading.pt_jet / (leading.pt_jet + pileup.pt_jet + splat(0.5F)));
  out.plain(pt / (pt + unknown.pt_close + leading.pt_close + pileup.pt_close));

  // How far the leading tracks' axis and the hard unknown particles' axis are, and how far apart.
  const Floats track_total = leading.pt_widest + splat(0.5F);
  const Floats hard_total = unknown.hard2_wide + mul_add(pt, pt, splat(1.0F));
  const Floats track_eta = leading.moment_eta / track_total;
  const Floats track_phi = leading.moment_phi / track_total;
  const Floats hard_eta = unknown.moment_eta / hard_total;
  const Floats hard_phi = unknown.moment_phi / hard_total;
  out.distance(track_eta, track_phi);
  out.distance(hard_eta, hard_phi);
  out.distance(track_eta - hard_eta, track_phi - hard_phi);
}

/// Works on a local copy, which the compiler can keep in registers.
template <class Sums>
Sums sum_cones(const SourceGrid& grid, const TargetBlock& block, const Sums& start) {
  Sums sums = start;
  visit_cones(grid, block, Sums::radius, sums);
  return Sums{sums};
}

inline SourceGrid make_neighbour_grid(const Event& event, Indices neighbours, Frame frame,
                                      double radius, Arena& arena) {
  const Points points = make_points(Path{}, event, neighbours, frame, arena);
  for (std::size_t k = 0; k < neighbours.size(); ++k) {
    points.strength[k] = std::min(points.strength[k], static_cast<float>(max_feature_pt));
  }
  // Cells for half the radius: these sums cost more for each neighbour than a visit to a row does.
  return make_source_grid(Path{}, points, radius / 2, arena);
}

template <class Take>
void visit_slab_features(Path path, const FeatureContext& context, const Neighbourhood& near,
                         Indices targets, Frame frame, Arena& arena, Take& take) {
  const Event& event = context.event;
  const auto leading = make_neighbour_grid(event, near.leading, frame, LeadingSums::radius, arena);
  const auto pileup = make_neighbour_grid(event, near.pileup, frame, PileupSums::radius, arena);
  const auto unknown = make_neighbour_grid(event, near.unknown, frame, UnknownSums::radius, arena);
  const TargetGrid grid =
      make_target_grid(path, make_points(path, event, targets, frame, arena), radii::core, arena);
  UnknownSums no_unknown{};
  no_unknown.hard_parts = context.hard_parts;

  for (TargetBlock block{}; next_block(grid, block);) {
    const Indices members(block.index, block.count);
    const LeadingSums leading_sums = sum_cones(leading, block, LeadingSums{});
    const PileupSums pileup_sums = sum_cones(pileup, block, PileupSums{});
    const UnknownSums unknown_sums = sum_cones(unknown, block, no_unknown);
    const Surroundings here(context, members);

    FeatureBlock features;
    FeatureWriter out{features.data()};
    write_surroundings(here, context.activity, out);
    write_sums(leading_sums, pileup_sums, unknown_sums, out);
    write_combinations(here, leading_sums, pileup_sums, unknown_sums, out);
    take(members, features);
  }
}
