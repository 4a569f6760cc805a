// The bridge to ROOT: weights and origins as RDataFrame columns, and ROOT's four-vectors as input.
#pragma once

#include <array>
#include <atomic>
#include <cmath>
#include <cstddef>
#include <initializer_list>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include <Math/Vector4D.h>
#include <TError.h>
#include <TLorentzVector.h>
#include <ROOT/RVec.hxx>

// The interpreter compiles part of this header at once, before ROOT would load RVec's library.
#if defined(__CLING__) && !defined(__ROOTCLING__)
#pragma cling load("libROOTVecOps")
#endif

#include "puppi/cms.hpp"
#include "puppi/learned.hpp"
#include "puppi/puppi.hpp"

namespace puppi {

/// A four-vector has no origin, so it is read as unknown: add origins with root::with_origins. Your
/// own ParticleAdaptor for one such type takes precedence.
template <class T>
struct ParticleAdaptor<T, std::enable_if_t<std::is_base_of_v<TLorentzVector, T>>> {
  static CartesianParticle get(const TLorentzVector& p) { return {p.Px(), p.Py(), p.Pz(), p.E()}; }
};

template <class Coordinates>
struct ParticleAdaptor<ROOT::Math::LorentzVector<Coordinates>> {
  static auto get(const ROOT::Math::LorentzVector<Coordinates>& p) {
    using Scalar = typename Coordinates::Scalar;
    // A stored eta is kept as it is, as rounding could move it across a region's edge.
    if constexpr (std::is_same_v<Coordinates, ROOT::Math::PtEtaPhiM4D<Scalar>> ||
                  std::is_same_v<Coordinates, ROOT::Math::PtEtaPhiE4D<Scalar>>) {
      const double squared_mass = p.M2();  // M() complains of a negative one.
      return Particle{p.Pt(), p.Eta(), p.Phi(),
                      std::copysign(std::sqrt(std::abs(squared_mass)), squared_mass)};
    } else {
      return CartesianParticle{p.Px(), p.Py(), p.Pz(), p.E()};
    }
  }
};

namespace detail {

/// A column has no room for Result::warnings, so each kind goes to ROOT's log, once per process.
inline void log_warnings(const Result& result) {
  static std::atomic<unsigned> logged{0};
  for (const Warning warning : result.warnings) {
    const unsigned bit = 1U << static_cast<unsigned>(warning);
    if ((logged.fetch_or(bit) & bit) == 0) ::Warning("puppi", "%s", describe(warning));
  }
}

template <class Real>
ROOT::RVec<Real> to_rvec(const std::vector<double>& weights) {
  return ROOT::RVec<Real>(weights.data(), weights.data() + weights.size());
}

/// RDataFrame compiles string expressions without inlining, where only a pointer is fast to index.
template <class Column>
auto pointer_to(const Column& column) {
  if constexpr (std::is_same_v<Column, ZeroColumn>) {
    return column;
  } else {
    return column.data();
  }
}

template <class... Columns>
std::vector<Particle> gather(std::size_t size, const Columns&... columns) {
  const ColumnRange<decltype(pointer_to(columns))...> rows{pointer_to(columns)...};
  std::vector<Particle> particles(size);
  Particle* const output = particles.data();
  PUPPI_DETAIL_UNROLL_IN_CLING
  for (std::size_t i = 0; i < size; ++i) output[i] = rows[i];
  return particles;
}

/// One of the `measurement_columns`, by name, with a copy of its values.
struct Measured {
  template <class Column>
  Measured(std::string_view name, const Column& column)
      : values(column.data(), column.data() + column.size()),
        place(measurement_column(name).values) {}

  std::vector<double> values;
  PerParticle<double> Measurements::*place;
};

template <class Weighter, class... Columns>
Result weigh_columns(const Weighter& weighter, double n_pileup, Span<Measured> measured,
                     bool with_met_weights, const Columns&... given) {
  const std::size_t size = columns(given...).size();  // Checks lengths.
  CallOptions options;
  options.with_met_weights = with_met_weights;
  for (const Measured& column : measured) options.measurements.*column.place = column.values;
  Result result = weighter(gather(size, given...), n_pileup, options);
  log_warnings(result);
  return result;
}

template <class Name, class Real>
using ColumnNamed = const ROOT::RVec<Real>&;

/// The entry of a column of codes, which some files store as floats, or `absent` without a column.
template <class Column>
int code_or(int absent, const Column& column, std::size_t index) {
  return std::is_same_v<Column, ZeroColumn> ? absent : static_cast<int>(column[index]);
}

}  // namespace detail

/// Nothing here keeps state between events, so all of it is safe under ROOT::EnableImplicitMT.
/// Columns are RVecs of any arithmetic type, and origins are Origin's codes, 0 to 3.
namespace root {

template <class Real>
struct BothWeights {
  ROOT::RVec<Real> weights;      ///< For jets.
  ROOT::RVec<Real> met_weights;  ///< For missing energy.
};

/// One weight per particle, in the precision of `pt`, from either weighter. `measured` is written
/// as {{"dz", PFCands_dz}, {"dz_error", PFCands_dzErr}}. Throws InputError.
template <class Weighter, class Real, class Eta, class Phi, class Origins,
          class Mass = detail::ZeroColumn, class PdgId = detail::ZeroColumn>
ROOT::RVec<Real> weights(const Weighter& weighter, const ROOT::RVec<Real>& pt, const Eta& eta,
                         const Phi& phi, const Origins& origin, double n_pileup,
                         const Mass& mass = {}, const PdgId& pdg_id = {},
                         std::initializer_list<detail::Measured> measured = {}) {
  static_assert(std::is_floating_point_v<Real>, "the pt column must hold float or double");
  return detail::to_rvec<Real>(
      detail::weigh_columns(weighter, n_pileup, measured, false, pt, eta, phi, origin, mass, pdg_id)
          .weights);
}

/// The whole Result of the same call, for jets_quality() and puppi::missing_energy_quality().
template <class Weighter, class Pt, class Eta, class Phi, class Origins,
          class Mass = detail::ZeroColumn, class PdgId = detail::ZeroColumn>
Result weigh(const Weighter& weighter, const Pt& pt, const Eta& eta, const Phi& phi,
             const Origins& origin, double n_pileup, const Mass& mass = {},
             const PdgId& pdg_id = {}, std::initializer_list<detail::Measured> measured = {}) {
  return detail::weigh_columns(weighter, n_pileup, measured, true, pt, eta, phi, origin, mass,
                               pdg_id);
}

/// The weights, and those for missing energy with them, at next to no further cost.
template <class Weighter, class Real, class Eta, class Phi, class Origins,
          class Mass = detail::ZeroColumn, class PdgId = detail::ZeroColumn>
BothWeights<Real> both_weights(const Weighter& weighter, const ROOT::RVec<Real>& pt, const Eta& eta,
                               const Phi& phi, const Origins& origin, double n_pileup,
                               const Mass& mass = {}, const PdgId& pdg_id = {},
                               std::initializer_list<detail::Measured> measured = {}) {
  static_assert(std::is_floating_point_v<Real>, "the pt column must hold float or double");
  const Result result = weigh(weighter, pt, eta, phi, origin, n_pileup, mass, pdg_id, measured);
  return {detail::to_rvec<Real>(result.weights), detail::to_rvec<Real>(result.met_weights)};
}

/// JetQuality's fields as columns, with an entry for each jet.
struct JetsQuality {
  ROOT::RVec<double> pileup_probability, pt_error;
  ROOT::RVec<int> passes_loose, passes_medium, passes_tight;
};

/// Entry k puts particle[k] in jet[k], or in none if that is negative, as PFNano's
/// JetPFCands_pFCandsIdx and JetPFCands_jetIdx do. Throws InputError.
template <class Particles, class Jets>
JetsQuality jets_quality(const Result& result, const Particles& particle, const Jets& jet,
                         std::size_t n_jets) {
  detail::evidence_of(result);  // Refuses a preset even in an event without jets.
  detail::check_length("jet", jet, particle.size());
  std::vector<std::vector<std::size_t>> members(n_jets);
  for (std::size_t k = 0; k < jet.size(); ++k) {
    if (static_cast<long long>(jet[k]) < 0) continue;
    const auto j = static_cast<std::size_t>(jet[k]);
    if (j >= n_jets) throw InputError(k, "jet", detail::printed("is %zu, of %zu jets", j, n_jets));
    members[j].push_back(static_cast<std::size_t>(particle[k]));
  }
  JetsQuality columns;
  for (const std::vector<std::size_t>& constituents : members) {
    const JetQuality quality = jet_quality(constituents, result);
    columns.pileup_probability.push_back(quality.pileup_probability);
    columns.pt_error.push_back(quality.pt_error);
    columns.passes_loose.push_back(quality.passes_loose);
    columns.passes_medium.push_back(quality.passes_medium);
    columns.passes_tight.push_back(quality.passes_tight);
  }
  return columns;
}

/// For any range of particles, such as that of with_origins.
template <class Weighter, class Range>
ROOT::RVec<double> weights(const Weighter& weighter, const Range& particles, double n_pileup,
                           const CallOptions& options = {}) {
  const Result result = weighter(particles, n_pileup, options);
  detail::log_warnings(result);
  return detail::to_rvec<double>(result.weights);
}

/// A callable for RDataFrame::Define that owns a copy of the weighter. Its columns are pt, eta,
/// phi, origin, n_pileup, mass and pdg_id, and then one for each of the `measurements`, which are
/// names such as "dz". Count is the type of n_pileup, and the codes are int.
template <class Real, class Count = int, class Weighter, class... Names>
auto weights_from(Weighter weighter, const Names&... measurements) {
  using Reals = ROOT::RVec<Real>;
  using Codes = ROOT::RVec<int>;
  const std::array<std::string_view, sizeof...(Names)> names{
      measurement_column(measurements).name...};
  return
      [weighter = std::move(weighter), names](
          const Reals& pt, const Reals& eta, const Reals& phi, const Codes& origin, Count n_pileup,
          const Reals& mass, const Codes& pdg_id, detail::ColumnNamed<Names, Real>... values) {
        [[maybe_unused]] auto name = names.begin();
        return weights(weighter, pt, eta, phi, origin, static_cast<double>(n_pileup), mass, pdg_id,
                       {detail::Measured(*name++, values)...});
      };
}

/// Particles from four-vectors and their origins. Throws InputError if the lengths differ.
template <class Momenta, class Origins, class PdgId = detail::ZeroColumn>
std::vector<Particle> with_origins(const Momenta& momenta, const Origins& origin,
                                   const PdgId& pdg_id = {}) {
  std::vector<Particle> particles;
  detail::for_each_particle(momenta, [&](std::size_t /*index*/, const auto& momentum) {
    particles.push_back(detail::as_particle(momentum));
  });
  detail::check_length("origin", origin, particles.size());
  detail::check_length("pdg_id", pdg_id, particles.size());
  for (std::size_t i = 0; i < particles.size(); ++i) {
    particles[i].origin = detail::to_origin(origin[i]);
    particles[i].pdg_id = detail::code_or(particles[i].pdg_id, pdg_id, i);
  }
  return particles;
}

/// puppi::cms_origins on PFNano's columns. Pass {} for one of the last three that the file lacks.
template <class Real, class Charge, class PdgId, class Quality = detail::ZeroColumn,
          class FromPv = detail::ZeroColumn, class Vertex = detail::ZeroColumn>
ROOT::RVec<int> cms_origins(const OriginRules& rules, const ROOT::RVec<Real>& pt,
                            const ROOT::RVec<Real>& eta, const Charge& charge, const PdgId& pdg_id,
                            const ROOT::RVec<Real>& dz, const Quality& pv_assoc_quality,
                            const FromPv& from_pv = {}, const Vertex& vertex = {}) {
  detail::check_length("eta", eta, pt.size());
  detail::check_length("charge", charge, pt.size());
  detail::check_length("pdg_id", pdg_id, pt.size());
  detail::check_length("dz", dz, pt.size());
  detail::check_length("pv_assoc_quality", pv_assoc_quality, pt.size());
  detail::check_length("from_pv", from_pv, pt.size());
  detail::check_length("vertex", vertex, pt.size());
  std::vector<CmsCandidate> candidates(pt.size());
  for (std::size_t i = 0; i < pt.size(); ++i) {
    const auto code = [i](const auto& column) {
      return detail::code_or(CmsCandidate::not_stored, column, i);
    };
    candidates[i] = {pt[i],         eta[i],      code(charge),
                     code(pdg_id),  dz[i],       code(pv_assoc_quality),
                     code(from_pv), code(vertex)};
  }
  ROOT::RVec<int> origins;
  origins.reserve(pt.size());
  for (const Origin origin : puppi::cms_origins(candidates, rules)) {
    origins.push_back(static_cast<int>(origin));
  }
  return origins;
}

/// puppi::no_lepton_origin on columns.
template <class Origins, class PdgId>
ROOT::RVec<int> no_lepton_origins(const Origins& origin, const PdgId& pdg_id) {
  detail::check_length("origin", origin, pdg_id.size());
  ROOT::RVec<int> origins(pdg_id.size());
  for (std::size_t i = 0; i < origins.size(); ++i) {
    origins[i] = static_cast<int>(
        no_lepton_origin(detail::to_origin(origin[i]), static_cast<int>(pdg_id[i])));
  }
  return origins;
}

}  // namespace root

#if defined(PUPPI_DETAIL_OPTIMISED_IN_CLING)
namespace detail {

/// The usual columns, whose loops would otherwise be compiled with a later, unoptimised input.
template <class Real>
void call_with_columns(const PuppiWeighter& weighter, const ROOT::RVec<Real>& reals,
                       const ROOT::RVec<int>& codes) {
  root::weights(weighter, reals, reals, reals, codes, 0);
  root::weights(weighter, reals, reals, reals, codes, 0, reals);
  root::weights(weighter, reals, reals, reals, codes, 0, reals, codes);
}

inline const bool columns_are_compiled =
    compile_now(&call_with_columns<float>) && compile_now(&call_with_columns<double>);

}  // namespace detail
#endif

}  // namespace puppi
