// One line on the terminal, redrawn in place and wiped at the end.
#pragma once

#include <chrono>
#include <cstdint>
#include <cstdio>
#include <optional>
#include <string>

#include "cli/summary.hpp"

namespace puppi::cli {

class ProgressBar {
 public:
  explicit ProgressBar(bool visible) : visible_(visible) {}
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() {
    if (visible_) std::fputs("\r\033[K", stderr);
  }

  void update(std::uint64_t events, std::optional<double> fraction) {
    if (!visible_ || Clock::now() < next_draw_) return;
    next_draw_ = Clock::now() + std::chrono::milliseconds(100);
    std::string line = "\r";
    if (fraction) {
      constexpr std::size_t width = 30;
      const auto filled = static_cast<std::size_t>(*fraction * width);
      line += '[' + std::string(filled, '#') + std::string(width - filled, '-') + "] " +
              std::to_string(static_cast<int>(100 * *fraction)) + "% ";
    }
    std::fputs((line + counted(events, "event") + "\033[K").c_str(), stderr);
  }

 private:
  using Clock = std::chrono::steady_clock;

  bool visible_;
  Clock::time_point next_draw_{};
};

}  // namespace puppi::cli
