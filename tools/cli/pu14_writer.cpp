// PU14 has no column for a weight, so it holds the corrected event itself.
#include <algorithm>
#include <cmath>
#include <utility>

#include "cli/writer.hpp"
#include "io/text.hpp"
#include "puppi/errors.hpp"
#include "puppi/version.hpp"

namespace puppi::cli {
namespace {

class Pu14Writer : public Writer {
 public:
  explicit Pu14Writer(std::string method) : method_(std::move(method)) {
    std::replace_if(
        method_.begin(), method_.end(), [](char c) { return c == '\n' || c == '\r'; }, ' ');
  }

  std::string header(const io::Layout&) const override {
    return "# Particles scaled by their PUPPI weights; columns: px py pz m (GeV) pdg_id\n"
           "# Written by puppi " +
           std::string(version) + " with the weights " + method_ + '\n';
  }

  std::size_t append(std::string& text, const InputEvent&, const PreparedEvent& prepared,
                     const Result& result) const override {
    std::size_t written = 0;
    for (std::size_t i = 0; i < prepared.particles.size(); ++i) {
      const double weight = result.weights[i];
      if (weight == 0) continue;
      const Particle& particle = prepared.particles[i];
      const CartesianParticle p = to_cartesian(particle);
      if (!std::isfinite(p.pz)) throw InputError(i, "eta", "is too large for PU14: pz overflows");
      for (const double value : {p.px, p.py, p.pz, particle.mass}) {
        io::append_rounded(text, weight * value);
        text += ' ';
      }
      text += std::to_string(particle.pdg_id) + '\n';
      ++written;
    }
    // The workshop's reader takes an empty event for the end of the file.
    text += written > 0 ? "end\n" : "0 0 0 0 22\nend\n";
    return written;
  }

 private:
  std::string method_;
};

}  // namespace

std::unique_ptr<Writer> pu14_writer(const std::string& method) {
  return std::make_unique<Pu14Writer>(method);
}

}  // namespace puppi::cli
