// Vector code of features.hpp: the sums over a block's cones, one set for each kind of neighbour.
// Every kernel fades to zero at its edge. A sharp cone would make a weight jump as a ring of
// calorimeter cells crossed it.

/// As max(a, 0), but on the integer units, which these loops leave idle.
PUPPI_DETAIL_INLINE Floats positive_part(Floats a) { return as_floats(max(as_ints(a), splat(0))); }

/// In the grid's units.
struct Separation {
  static constexpr auto unit2 = static_cast<float>(unit * unit);

  /// (1 - dR^2 / radius^2)^2 within the radius.
  PUPPI_DETAIL_INLINE Floats kernel(float radius) const {
    const Floats u =
        positive_part(mul_add(squared, splat(-unit2 / (radius * radius)), splat(1.0F)));
    return u * u;
  }

  /// radius^2 - dR^2 within the radius. Its square is the kernel but for a factor, and is cheaper.
  PUPPI_DETAIL_INLINE Floats room(float radius) const {
    return positive_part(splat(radius * radius / unit2) - squared);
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
  static constexpr float pt_scale = 1;

  PUPPI_DETAIL_INLINE void add(const Pairs& pairs) {
    const Separation d{pairs.distance2};
    const Floats pt = pairs.strength;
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
    accumulate(moment_eta, widest * pt, pairs.delta_y);
    accumulate(moment_phi, widest * pt, pairs.delta_phi);
  }

  Floats pt_touching, pt_close, pt_core, pt_jet, pt_widest;
  Floats count_core, count_jet, count_widest;
  Floats count_collinear, pt_collinear, pt2_collinear;
  Floats moment_eta, moment_phi;
};

/// For the pileup tracks and for the unknown particles. They are many, so these cones are few
/// and narrow.
struct BulkSums {
  static constexpr double radius = radii::core;
  /// On the sources' pT. It takes the squared rooms out of the grid's units.
  static constexpr float pt_scale = Separation::unit2 * Separation::unit2;

  PUPPI_DETAIL_INLINE void add(const Pairs& pairs) {
    const Separation d{pairs.distance2};
    const Floats pt = pairs.strength;
    const Floats close = d.room(radii::close);
    const Floats core = d.room(radii::core);
    accumulate(pt_close, close, close * pt);
    accumulate(pt_core, core, core * pt);
  }

  BulkSums in_gev() const {
    return {pt_close * splat(inverse_fourth_power(radii::close)),
            pt_core * splat(inverse_fourth_power(radii::core))};
  }
  static constexpr float inverse_fourth_power(float x) { return 1 / (x * x * x * x); }

  Floats pt_close, pt_core;
};

/// For the unknown particles that stand out, each with the pT by which it does so.
struct HardSums {
  static constexpr double radius = radii::wide;

  PUPPI_DETAIL_INLINE void add(const Pairs& pairs) {
    const Separation d{pairs.distance2};
    const Floats pt = d.apart() * pairs.strength;
    const Floats wide = d.kernel(radii::wide) * pt;
    const Floats collinear = d.collinear(wide);
    accumulate(pt_close, d.kernel(radii::close), pt);
    accumulate(pt_core, d.kernel(radii::core), pt);
    pt_wide = pt_wide + wide;
    pt_collinear = pt_collinear + collinear;
    accumulate(pt2_collinear, collinear, pt);
    accumulate(pt2_wide, wide, pt);
    accumulate(moment_eta, wide * pt, pairs.delta_y);
    accumulate(moment_phi, wide * pt, pairs.delta_phi);
  }

  Floats pt_close, pt_core, pt_wide, pt_collinear, pt2_collinear, pt2_wide;
  Floats moment_eta, moment_phi;
};

struct ConeSums {
  LeadingSums leading;
  BulkSums pileup;
  BulkSums unknown;  ///< With the target itself.
  HardSums hard;
};
