// The kinds of output, each of which turns a weighted event into text.
#pragma once

#include <cstddef>
#include <memory>
#include <string>

#include "cli/events.hpp"
#include "cli/options.hpp"
#include "puppi/result.hpp"

namespace puppi::cli {

/// Safe to share between threads.
class Writer {
 public:
  Writer() = default;
  Writer(const Writer&) = delete;
  Writer& operator=(const Writer&) = delete;
  virtual ~Writer() = default;

  virtual io::KeepColumns columns_needed() const { return io::KeepColumns::none; }
  virtual std::string header(const io::Layout& layout) const = 0;
  /// Returns how many rows, particles or jets it wrote.
  virtual std::size_t append(std::string& text, const InputEvent& input,
                             const PreparedEvent& prepared, const Result& result) const = 0;
  virtual std::string credits() const { return {}; }
};

std::unique_ptr<Writer> csv_writer(const Options& options);
std::unique_ptr<Writer> pu14_writer(const std::string& method);
/// Only in a build with FastJet.
std::unique_ptr<Writer> jet_writer(const JetOptions& options);

}  // namespace puppi::cli
