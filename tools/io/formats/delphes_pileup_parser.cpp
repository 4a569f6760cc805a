// The .pileup files of Delphes, in big-endian words. Each collision is its number of particles,
// and for each a 32-bit pdg_id and the floats x y z t px py pz E (GeV). The file closes with the
// 64-bit offset of every collision, and their number.
#include <cmath>
#include <cstdint>
#include <cstring>

#include "io/formats/parser.hpp"

namespace puppi::io {
namespace {

constexpr std::size_t word_bytes = 4;
constexpr std::size_t offset_bytes = 8;
constexpr std::size_t record_bytes = 9 * word_bytes;

std::uint64_t big_endian(std::string_view bytes) {
  std::uint64_t value = 0;
  for (const char byte : bytes) value = value << 8 | static_cast<unsigned char>(byte);
  return value;
}

template <class Word>
Word word_at(std::string_view bytes, std::size_t index) {
  const auto bits =
      static_cast<std::uint32_t>(big_endian(bytes.substr(index * word_bytes, word_bytes)));
  Word word{};
  std::memcpy(&word, &bits, sizeof word);
  return word;
}

// None if these bytes cannot be a particle.
std::optional<Particle> decode_particle(std::string_view record) {
  const auto real = [&](std::size_t index) -> double { return word_at<float>(record, index); };
  const CartesianParticle p{real(5), real(6),         real(7),
                            real(8), Origin::unknown, word_at<std::int32_t>(record, 0)};
  const double momentum = std::sqrt(p.px * p.px + p.py * p.py + p.pz * p.pz);
  if (!(p.e >= 0.9 * momentum - 0.01 && p.e < 1e9)) return std::nullopt;
  return to_particle(p);
}

class DelphesPileupParser : public Parser {
 public:
  explicit DelphesPileupParser(LineReader& lines) : Parser(lines), bytes_(lines.bytes()) {
    layout.format = Format::delphes_pileup;
  }

  bool read(Event& event) override {
    if (at_index()) return false;
    event.line = ++collisions_;
    event.pileup_collisions = 0;
    const std::size_t size = word_at<std::uint32_t>(take(word_bytes), 0);
    if (size > max_particles_per_event) fail("damaged");
    for (std::size_t i = 0; i < size; ++i) {
      const auto particle = decode_particle(take(record_bytes));
      if (!particle) fail("damaged");
      add_particle(event, *particle, {event.line});
    }
    if (collisions_ == 1) second_offset_ = word_bytes + size * record_bytes;
    return true;
  }

 private:
  // The first offset, 0, could also be two empty collisions, so the whole index must fit.
  bool at_index() {
    const std::string_view start = bytes_.peek(2 * offset_bytes).substr(0, 2 * offset_bytes);
    if (start.size() < 2 * offset_bytes || big_endian(start.substr(0, offset_bytes)) != 0)
      return false;
    if (big_endian(start) != (collisions_ == 1 ? 1 : second_offset_)) return false;
    const std::size_t size = collisions_ * offset_bytes;
    const std::string_view rest = bytes_.peek(size + offset_bytes + 1);
    return rest.size() == size + offset_bytes && big_endian(rest.substr(size)) == collisions_;
  }

  std::string_view take(std::size_t size) {
    const std::string_view bytes = bytes_.peek(size).substr(0, size);
    if (bytes.size() < size) fail("truncated");
    bytes_.consume(size);
    return bytes;
  }

  [[noreturn]] void fail(const std::string& fault) const {
    throw DataError("Delphes's pileup file is " + fault + " at collision " +
                    std::to_string(collisions_));
  }

  ByteSource& bytes_;
  std::size_t collisions_ = 0;
  std::size_t second_offset_ = 0;
};

}  // namespace

bool is_delphes_pileup(ByteSource& bytes) {
  constexpr std::size_t sample_size = 512;
  std::string_view start = bytes.peek(sample_size).substr(0, sample_size);
  while (start.size() >= word_bytes + record_bytes) {
    const std::size_t size = word_at<std::uint32_t>(start, 0);
    start.remove_prefix(word_bytes);
    if (size == 0) continue;
    // Read as floats, the letters of UTF-16 and UTF-32 are all but zero.
    return size <= max_particles_per_event && decode_particle(start) &&
           word_at<float>(start, 8) > 1e-9F;
  }
  return false;
}

std::unique_ptr<Parser> delphes_pileup_parser(LineReader& lines) {
  return std::make_unique<DelphesPileupParser>(lines);
}

}  // namespace puppi::io
