// Vector code of fast_features.hpp: from densities to the targets.

/// A block's targets, and the densities at their eta. The spare lanes mean nothing.
struct LocalBackground {
  Floats pt, abs_eta, is_photon, is_charged, heaviness;
  /// By DensityProfile's fields: of unknown particles of the target's kind, of those of the other
  /// kind, and of the tracks.
  Floats like[4], unlike[3], pileup[3], leading[2];
};

/// A block lies in one row, and so between few nodes.
PUPPI_DETAIL_INLINE void read_targets(const SortedPoints& targets, const Background& background,
                                      const TargetBlock& block, LocalBackground& here) {
  const Ints id = load(targets.ids + block.first);
  const Ints eta = load(block.eta) + splat(block.centre_y);
  here.pt = load(targets.strength + block.first);
  here.abs_eta = abs(to_floats(eta)) * splat(static_cast<float>(unit));
  here.is_photon = one_if_among(id, photon_ids);
  here.is_charged = one_if_among(max(id, splat(0) - id), charged_ids);
  here.heaviness = load(targets.heaviness + block.first);

  const Floats place = node_place(eta);
  Floats others[4]{}, photons[4]{}, pileup[3]{}, leading[2]{};
  for (std::int32_t node = node_below(block.centre_y - block.half_height),
                    last = node_below(block.centre_y + block.half_height) + 1;
       node <= last; ++node) {
    const Floats nearness =
        positive_part(splat(1.0F) - abs(place - splat(static_cast<float>(node))));
    PUPPI_DETAIL_UNROLL
    for (std::size_t f = 0; f < 4; ++f) {
      accumulate(others[f], nearness, splat(background.unknown.at(node, f)));
      accumulate(photons[f], nearness, splat(background.unknown.at(n_nodes + node, f)));
      if (f < 3) accumulate(pileup[f], nearness, splat(background.pileup.at(node, f)));
      if (f < 2) accumulate(leading[f], nearness, splat(background.leading.at(node, f)));
    }
  }
  const Ints if_photon = as_ints(splat(0.5F) - here.is_photon);
  PUPPI_DETAIL_UNROLL
  for (std::size_t f = 0; f < 4; ++f) {
    here.like[f] = select_by_sign(if_photon, photons[f], others[f]);
    if (f < 3) here.unlike[f] = select_by_sign(if_photon, others[f], photons[f]);
    if (f < 3) here.pileup[f] = pileup[f];
    if (f < 2) here.leading[f] = leading[f];
  }
}
