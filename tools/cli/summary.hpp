// The counts that are reported at the end.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "cli/events.hpp"
#include "cli/options.hpp"
#include "puppi/result.hpp"

namespace puppi::cli {

/// "1 event", "2 events".
inline std::string counted(std::uint64_t count, const std::string& noun) {
  return std::to_string(count) + ' ' + noun + (count == 1 ? "" : "s");
}

class Summary {
 public:
  void add(const InputEvent& input, const PreparedEvent& prepared, const Result& result,
           std::uint64_t things_written);
  void add(const Summary& other);

  std::uint64_t events() const { return counts_[events_read]; }
  /// `noun` is what the output holds.
  std::string text(const Options& options, const std::string& method, double tracker_reach,
                   const char* noun) const;
  std::vector<std::string> warnings() const;

 private:
  enum Count {
    events_read,
    empty_events,
    generator_events,
    events_with_n_pileup,
    particles_read,
    overlaid,
    overlaid_beside_measured,
    invisible,
    weighted,
    kept,
    bad,
    written,
    count_kinds
  };

  std::array<std::uint64_t, count_kinds> counts_{};
  /// The events that gave each.
  std::map<Warning, std::uint64_t> warnings_;
  double n_pileup_ = 0;
  std::set<std::string_view> formats_;
  std::set<std::string_view> measurements_;
  std::set<std::string_view> n_pileup_sources_;
};

}  // namespace puppi::cli
