// Vector code of features.hpp: the sums over a block's cones, one set for each origin of neighbour.
// Every kernel fades to zero at its edge. A sharp cone would make a weight jump as a ring of
// calorimeter cells crossed it.

struct Separation {
  PUPPI_DETAIL_INLINE Separation(Floats eta_units, Floats phi_units)
      : eta(eta_units * splat(static_cast<float>(unit))),
        phi(phi_units * splat(static_cast<float>(unit))),
        squared(mul_add(eta, eta, phi * phi)) {}

  /// (1 - dR^2 / radius^2)^2 within the radius.
  PUPPI_DETAIL_INLINE Floats kernel(float radius) const {
    const Floats u = max(mul_add(squared, splat(-1 / (radius * radius)), splat(1.0F)), splat(0.0F));
    return u * u;
  }

  /// `amount` / dR^2, the shape of collinear radiation, levelled off at dR = 0.02.
  PUPPI_DETAIL_INLINE Floats collinear(Floats amount) const {
    return amount / (squared + splat(4e-4F));
  }

  Floats eta;
  Floats phi;
  Floats squared;
};

PUPPI_DETAIL_INLINE void accumulate(Floats& sum, Floats kernel, Floats amount) {
  sum = mul_add(kernel, amount, sum);
}

struct LeadingSums {
  static constexpr double radius = radii::widest;

  PUPPI_DETAIL_INLINE void add(const Source& source, Floats delta_eta, Floats delta_phi) {
    const Separation d(delta_eta, delta_phi);
    const Floats pt = splat(source.strength);
    const Floats count = min(pt * splat(1 / full_count_pt), splat(1.0F));
    const Floats core = d.kernel(radii::core);
    const Floats jet = d.kernel(radii::jet);
    const Floats widest = d.kernel(radii::widest);
    const Floats collinear = d.collinear(widest);
    accumulate(pt_touching, d.kernel(radii::touching), pt);
    accumulate(pt_close, d.kernel(radii::close), pt);
    accumulate(pt_core, core, pt);
    accumulate(pt_jet, jet, pt);
    accumulate(pt_widest, widest, pt);
    accumulate(count_core, core, count);
    accumulate(count_jet, jet, count);
    accumulate(count_widest, widest, count);
    accumulate(count_collinear, collinear, count);
    accumulate(pt_collinear, collinear, pt);
    accumulate(pt2_collinear, collinear * pt, pt);
    accumulate(moment_eta, widest * pt, d.eta);
    accumulate(moment_phi, widest * pt, d.phi);
  }
  void end_run() {}

  Floats pt_touching, pt_close, pt_core, pt_jet, pt_widest;
  Floats count_core, count_jet, count_widest;
  Floats count_collinear, pt_collinear, pt2_collinear;
  Floats moment_eta, moment_phi;
};

struct PileupSums {
  static constexpr double radius = radii::jet;

  PUPPI_DETAIL_INLINE void add(const Source& source, Floats delta_eta, Floats delta_phi) {
    const Separation d(delta_eta, delta_phi);
    const Floats pt = splat(source.strength);
    const Floats core = d.kernel(radii::core) * pt;
    accumulate(pt_close, d.kernel(radii::close), pt);
    pt_core = pt_core + core;
    accumulate(pt_jet, d.kernel(radii::jet), pt);
    accumulate(pt2_core, core, pt);
  }
  void end_run() {}

  Floats pt_close, pt_core, pt_jet, pt2_core;
};

struct UnknownSums {
  static constexpr double radius = radii::wide;

  PUPPI_DETAIL_INLINE void add(const Source& source, Floats delta_eta, Floats delta_phi) {
    const Separation d(delta_eta, delta_phi);
    // Leaves out the target itself, without a jump for a neighbour in the same place.
    const Floats apart = min(d.squared * splat(4e4F), splat(1.0F));
    const Floats pt = apart * splat(source.strength);
    const Floats hard = apart * splat(hard_parts[source.index]);
    const Floats close = d.kernel(radii::close);
    const Floats core = d.kernel(radii::core);
    const Floats wide = d.kernel(radii::wide);
    const Floats wide_hard = wide * hard;
    const Floats wide_hard2 = wide_hard * hard;
    accumulate(pt_close, close, pt);
    accumulate(pt_core, core, pt);
    accumulate(pt_wide, wide, pt);
    accumulate(hard_close, close, hard);
    accumulate(hard_core, core, hard);
    hard_wide = hard_wide + wide_hard;
    hard_collinear = hard_collinear + d.collinear(wide_hard);
    hard2_wide = hard2_wide + wide_hard2;
    accumulate(moment_eta, wide_hard2, d.eta);
    accumulate(moment_phi, wide_hard2, d.phi);
  }
  void end_run() {}

  Floats pt_close, pt_core, pt_wide;
  Floats hard_close, hard_core, hard_wide, hard_collinear, hard2_wide;
  Floats moment_eta, moment_phi;
  const float* hard_parts;
};
