// What a number of the PDG's Monte Carlo numbering scheme says about a particle.
#pragma once

#include <cstdint>

namespace puppi {
namespace detail {

constexpr std::int64_t abs_id(int pdg_id) { return pdg_id < 0 ? -std::int64_t{pdg_id} : pdg_id; }

/// Three times the charge of the quark with this digit. Digit 9 stands for a gluon or a gluino.
constexpr int quark_three_charge(std::int64_t digit) {
  if (digit < 1 || digit > 8) return 0;
  return digit % 2 == 0 ? 2 : -1;
}

constexpr int elementary_three_charge(std::int64_t code) {
  if (code <= 8) return quark_three_charge(code);
  if (code == 11 || code == 13 || code == 15 || code == 17) return -3;
  if (code == 24 || code == 34 || code == 37) return 3;
  return code == 42 ? -1 : 0;  // The leptoquark.
}

/// For a positive id that is not a nucleus's, with the digits n nr nL q1 q2 q3 nJ.
constexpr int particle_three_charge(std::int64_t id) {
  if (id >= 10'000'000) return 0;
  if (id == 9'900'041 || id == 9'900'042) return 6;            // Doubly charged Higgs bosons.
  if (id / 100'000 == 49 && id % 10'000 >= 100) return 0;      // Hidden-valley quarks and hadrons.
  if (id / 100'000 == 99 && id % 100'000 >= 40'000) return 0;  // Pythia's colour-octet onia.
  if (id % 10'000 < 100) return elementary_three_charge(id % 100);

  const bool r_hadron = id / 100'000 == 10;
  const std::int64_t q1 = id / 1000 % 10;
  const std::int64_t q2 = id / 100 % 10;
  const std::int64_t q3 = id / 10 % 10;
  if (q3 != 0 && (q1 == 0 || (r_hadron && q1 == 9))) {
    // A positive id is the meson whose heavier quark has positive charge, or holds the squark.
    const int charge = quark_three_charge(q2) - quark_three_charge(q3);
    const bool has_squark = r_hadron && q1 == 0;
    return q2 % 2 == 1 && !has_squark ? -charge : charge;
  }
  return quark_three_charge(q1) + quark_three_charge(q2) + quark_three_charge(q3);
}

}  // namespace detail

namespace sim {

/// Three times the electric charge, in units of e, of an elementary particle, a superpartner, a
/// hadron, a diquark or a nucleus (10LZZZAAAI). 0 for a number that the scheme leaves undefined.
constexpr int three_charge(int pdg_id) {
  const std::int64_t id = detail::abs_id(pdg_id);
  const bool nucleus = id / 100'000'000 == 10;
  const int charge =
      nucleus ? 3 * static_cast<int>(id / 10'000 % 1000) : detail::particle_three_charge(id);
  return pdg_id < 0 ? -charge : charge;
}

constexpr bool is_charged(int pdg_id) { return three_charge(pdg_id) != 0; }

constexpr bool is_neutrino(int pdg_id) {
  const std::int64_t id = detail::abs_id(pdg_id);
  return id == 12 || id == 14 || id == 16 || id == 18;
}

/// Whether it leaves no trace in a detector: a neutrino, a graviton, a dark-matter particle
/// (51 to 53), a sneutrino, the lightest neutralino or the gravitino.
constexpr bool is_invisible(int pdg_id) {
  const std::int64_t id = detail::abs_id(pdg_id);
  const bool sneutrino = (id / 100 == 10'000 || id / 100 == 20'000) && is_neutrino(pdg_id % 100);
  return is_neutrino(pdg_id) || sneutrino || id == 39 || (id >= 51 && id <= 53) ||
         id == 1'000'022 || id == 1'000'039 || id == 5'000'039;
}

}  // namespace sim
}  // namespace puppi
