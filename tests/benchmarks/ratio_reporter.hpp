// Ends the usual report with each case's speed beside the baselines' on the same input.
#pragma once

#include <benchmark/benchmark.h>

#include <algorithm>
#include <iomanip>
#include <map>
#include <string>
#include <vector>

namespace puppi::benchmarks {

class RatioReporter : public benchmark::ConsoleReporter {
 public:
  RatioReporter() : ConsoleReporter(OO_None) {}

  void ReportRuns(const std::vector<Run>& runs) override {
    ConsoleReporter::ReportRuns(runs);
    for (const Run& run : runs) {
      if (run.run_type != Run::RT_Iteration) continue;
      if (run.counters.count("ratio") > 0) ratios_[run.run_name.function_name] = run.counters;
      if (run.counters.count("particles") == 0) continue;
      times_[run.run_name.function_name].push_back(run.GetAdjustedCPUTime());
    }
  }

  void Finalize() override {
    std::ostream& out = GetOutputStream();
    out << "\nLeast CPU time; times faster than the all-pairs scan, or for jets than jets_chs; "
           "and time over SoftKiller's\n"
        << std::fixed;
    for (const auto& [name, times] : times_) {
      const std::string input = name.substr(name.find('/'));
      const bool with_jets = name.rfind("jets_", 0) == 0;
      const auto slow = times_.find((with_jets ? "jets_chs" : "all_pairs") + input);
      const auto fast = times_.find((with_jets ? "jets_soft_killer" : "soft_killer") + input);
      const double time = least(times);
      out << std::left << std::setw(44) << name << std::right << std::setprecision(3)
          << std::setw(10) << time << " ms" << std::setprecision(2) << std::setw(10);
      if (slow == times_.end()) out << "";
      if (slow != times_.end()) out << least(slow->second) / time;
      if (fast != times_.end()) out << std::setw(10) << time / least(fast->second);
      out << '\n';
    }
    out << "\nRatios: the median, and the least time above and below the line, for all events\n";
    for (const auto& [name, counters] : ratios_) {
      out << std::left << std::setw(60) << name.substr(name.find('/') + 1) << std::right
          << std::setprecision(3);
      for (const char* key : {"ratio", "numerator_ms", "denominator_ms"}) {
        out << std::setw(10) << counters.at(key).value;
      }
      out << '\n';
    }
  }

 private:
  /// Whatever else the machine does can only add time.
  static double least(const std::vector<double>& times) {
    return *std::min_element(times.begin(), times.end());
  }

  std::map<std::string, std::vector<double>> times_;
  std::map<std::string, benchmark::UserCounters> ratios_;
};

}  // namespace puppi::benchmarks
