// Vector code of background.hpp.

/// A block's targets, and the densities at their eta. The spare lanes repeat the first.
struct LocalBackground {
  Floats pt, abs_eta, is_photon, is_charged, heaviness;
  /// By DensityProfile's fields: of unknown particles of the target's kind, of those of the other
  /// kind, and of the tracks.
  Floats like[4], unlike[3], pileup[3], leading[2];
};

PUPPI_DETAIL_INLINE Floats one_if(Ints a, std::int32_t wanted) {
  return to_floats(splat(1) - min_unsigned(a ^ splat(wanted), splat(1)));
}

PUPPI_DETAIL_OUT_OF_LINE inline void read_targets(const Event& event, const TargetBlock& block,
                                                  LocalBackground& here) {
  float pt[lanes];
  float mass[lanes];
  std::int32_t ids[lanes];
  for (std::size_t k = 0; k < lanes; ++k) {
    const Index i = block.index[k < block.count ? k : 0];
    pt[k] = event.columns.pt[i];
    mass[k] = static_cast<float>(learned::heaviness(event.particles[i]));
    ids[k] = event.particles[i].pdg_id;
  }
  const Ints id = load(ids);
  const Ints abs_id = max(id, splat(0) - id);
  here.pt = min(load(pt), splat(static_cast<float>(learned::max_feature_pt)));
  here.heaviness = load(mass);
  here.is_photon = here.is_charged = splat(0.0F);
  for (const int photon : photon_ids) here.is_photon = here.is_photon + one_if(id, photon);
  for (const int charged : charged_ids) here.is_charged = here.is_charged + one_if(abs_id, charged);
}

/// A block lies in one row, and so between few nodes.
PUPPI_DETAIL_OUT_OF_LINE inline void read_densities(const Background& background,
                                                    const TargetBlock& block,
                                                    LocalBackground& here) {
  const Ints eta = load(block.eta) + splat(block.centre_y);
  const Floats one = splat(1.0F);
  here.abs_eta = abs(to_floats(eta)) * splat(static_cast<float>(unit));
  const Floats from_middle =
      min(max(to_floats(eta) * splat(nodes_per_unit), splat(-middle_node)), splat(middle_node));
  for (Floats& value : here.like) value = splat(0.0F);
  for (std::size_t f = 0; f < 3; ++f) here.unlike[f] = here.pileup[f] = splat(0.0F);
  for (Floats& value : here.leading) value = splat(0.0F);

  const std::int32_t last = NodePlace(largest(eta)).node + 1;
  for (std::int32_t node = NodePlace(smallest(eta)).node; node <= last; ++node) {
    const Floats nearness =
        positive_part(one - abs(from_middle - splat(static_cast<float>(node) - middle_node)));
    const Floats if_photon = nearness * here.is_photon;
    const Floats if_other = nearness - if_photon;
    for (std::size_t f = 0; f < 4; ++f) {
      const Floats others = splat(background.unknown[0].at(node, f));
      const Floats photons = splat(background.unknown[1].at(node, f));
      here.like[f] = mul_add(if_photon, photons, mul_add(if_other, others, here.like[f]));
      if (f == DensityProfile::usual_pt) break;
      here.unlike[f] = mul_add(if_photon, others, mul_add(if_other, photons, here.unlike[f]));
      accumulate(here.pileup[f], nearness, splat(background.pileup.at(node, f)));
      if (f < 2) accumulate(here.leading[f], nearness, splat(background.leading.at(node, f)));
    }
  }
}
