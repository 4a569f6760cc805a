// Vector code of features.hpp: the sums over a block's cones, one set for each kind of neighbour.
// Every kernel fades to zero at its edge. A sharp cone would make a weight jump as a ring of
// calorimeter cells crossed it.

/// In the grid's units.
struct Separation {
  static constexpr auto unit2 = static_cast<float>(unit * unit);

  PUPPI_DETAIL_INLINE Separation(Floats eta, Floats phi) : squared(mul_add(eta, eta, phi * phi)) {}

  /// (1 - dR^2 / radius^2)^2 within the radius.
  PUPPI_DETAIL_INLINE Floats kernel(float radius) const {
    const Floats u = mul_add(squared, splat(-unit2 / (radius * radius)), splat(1.0F));
    return u * max(u, splat(0.0F));
  }

  /// `amount` / dR^2, the shape of collinear radiation, levelled off at dR = 0.02.
  PUPPI_DETAIL_INLINE Floats collinear(Floats amount) const {
    return amount / mul_add(squared, splat(unit2), splat(4e-4F));
  }

  /// 1, but fading to 0 below dR = 0.005: leaves out the target itself, without a jump.
  PUPPI_DETAIL_INLINE Floats apart() const {
    return min(squared * splat(4e4F * unit2), splat(1.0F));
  }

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
    accumulate(moment_eta, widest * pt, delta_eta);
    accumulate(moment_phi, widest * pt, delta_phi);
  }
  void end_run() {}

  Floats pt_touching, pt_close, pt_core, pt_jet, pt_widest;
  Floats count_core, count_jet, count_widest;
  Floats count_collinear, pt_collinear, pt2_collinear;
  Floats moment_eta, moment_phi;
};

/// For the pileup tracks and for the unknown particles. They are many, so these sums are few.
struct BulkSums {
  static constexpr double radius = radii::jet;

  PUPPI_DETAIL_INLINE void add(const Source& source, Floats delta_eta, Floats delta_phi) {
    const Separation d(delta_eta, delta_phi);
    const Floats pt = splat(source.strength);
    accumulate(pt_close, d.kernel(radii::close), pt);
    accumulate(pt_core, d.kernel(radii::core), pt);
    accumulate(pt_jet, d.kernel(radii::jet), pt);
  }
  void end_run() {}

  Floats pt_close, pt_core, pt_jet;
};

/// For the unknown particles that stand out, each with the pT by which it does so.
struct HardSums {
  static constexpr double radius = radii::wide;

  PUPPI_DETAIL_INLINE void add(const Source& source, Floats delta_eta, Floats delta_phi) {
    const Separation d(delta_eta, delta_phi);
    const Floats pt = d.apart() * splat(source.strength);
    const Floats wide = d.kernel(radii::wide) * pt;
    const Floats collinear = d.collinear(wide);
    accumulate(pt_close, d.kernel(radii::close), pt);
    accumulate(pt_core, d.kernel(radii::core), pt);
    pt_wide = pt_wide + wide;
    pt_collinear = pt_collinear + collinear;
    accumulate(pt2_collinear, collinear, pt);
    accumulate(pt2_wide, wide, pt);
    accumulate(moment_eta, wide * pt, delta_eta);
    accumulate(moment_phi, wide * pt, delta_phi);
  }
  void end_run() {}

  Floats pt_close, pt_core, pt_wide, pt_collinear, pt2_collinear, pt2_wide;
  Floats moment_eta, moment_phi;
};

struct ConeSums {
  LeadingSums leading;
  BulkSums pileup;
  BulkSums unknown;  ///< With the target itself.
  HardSums hard;
};
