// Tells text from binary files, and converts what Windows calls "Unicode" to UTF-8. All 8-bit
// encodings spell numbers and column names alike, so their bytes pass through unchanged.
#include <array>
#include <utility>

#include "io/bytes/byte_source.hpp"
#include "io/error.hpp"
#include "io/text.hpp"

namespace puppi::io {
namespace {

using namespace std::string_view_literals;

struct WideEncoding {
  std::size_t unit_bytes;
  bool big_endian;
};

class WideSource : public ByteSource {
 public:
  WideSource(std::unique_ptr<ByteSource> source, WideEncoding encoding)
      : ByteSource(std::move(source)), encoding_(encoding) {}

 private:
  std::size_t produce(char* out, std::size_t capacity) override {
    constexpr std::size_t longest_character = 4;
    const std::string_view bytes = below_->peek(longest_character);
    std::string_view rest = bytes;
    std::size_t written = 0;
    while (written + longest_character <= capacity) {
      const std::optional<char32_t> code = take_character(rest);
      if (!code) break;
      written += write_utf8(*code, out + written);
    }
    // The text before a fault is delivered first, so that the error gets the right line.
    if (written == 0 && !bytes.empty()) {
      throw DataError("the UTF-" + std::to_string(8 * encoding_.unit_bytes) + " text is " +
                      (bytes.size() < longest_character ? "truncated" : "damaged"));
    }
    below_->consume(bytes.size() - rest.size());
    return written;
  }

  // None, with nothing taken, if the bytes start with no whole character.
  std::optional<char32_t> take_character(std::string_view& bytes) const {
    std::size_t size = encoding_.unit_bytes;
    if (bytes.size() < size) return std::nullopt;
    char32_t code = unit(bytes);
    const bool is_pair = size == 2 && bytes.size() >= 4 && code >> 10 == 0xd800 >> 10 &&
                         unit(bytes.substr(2)) >> 10 == 0xdc00 >> 10;
    if (is_pair) {
      code = 0x10000 + ((code & 0x3ff) << 10 | (unit(bytes.substr(2)) & 0x3ff));
      size = 4;
    }
    if (code > 0x10ffff || (code >= 0xd800 && code < 0xe000)) return std::nullopt;
    bytes.remove_prefix(size);
    return code;
  }

  char32_t unit(std::string_view bytes) const {
    char32_t value = 0;
    for (std::size_t i = 0; i < encoding_.unit_bytes; ++i) {
      const std::size_t at = encoding_.big_endian ? i : encoding_.unit_bytes - 1 - i;
      value = value << 8 | static_cast<unsigned char>(bytes[at]);
    }
    return value;
  }

  static std::size_t write_utf8(char32_t code, char* out) {
    constexpr std::array<char32_t, 4> first_byte = {0, 0xc0, 0xe0, 0xf0};
    const std::size_t size = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    for (std::size_t i = size - 1; i > 0; --i, code >>= 6) {
      out[i] = static_cast<char>(0x80 | (code & 0x3f));
    }
    out[0] = static_cast<char>(first_byte[size - 1] | code);
    return size;
  }

  WideEncoding encoding_;
};

// None for an 8-bit encoding.
std::optional<WideEncoding> wide_encoding(std::string_view start) {
  if (starts_with(start, "\xff\xfe\0\0"sv)) return WideEncoding{4, false};
  if (starts_with(start, "\0\0\xfe\xff"sv)) return WideEncoding{4, true};
  if (starts_with(start, "\xff\xfe")) return WideEncoding{2, false};
  if (starts_with(start, "\xfe\xff")) return WideEncoding{2, true};

  // With no byte-order mark, UTF-16 shows in the zero that pads each ASCII character.
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < start.size(); ++i) zeros[i % 2] += start[i] == '\0' ? 1U : 0U;
  if (zeros[0] + zeros[1] <= start.size() / 32) return std::nullopt;
  if (zeros[1] > start.size() / 4 && zeros[0] < start.size() / 16) return WideEncoding{2, false};
  if (zeros[0] > start.size() / 4 && zeros[1] < start.size() / 16) return WideEncoding{2, true};
  throw DataError("this is a binary file, not text");
}

}  // namespace

void refuse_binary_formats(std::string_view start) {
  struct Signature {
    std::size_t offset;
    std::string_view bytes;
    const char* advice;
  };
  constexpr std::array<Signature, 16> signatures = {{
      {0, "root\0"sv,
       "a ROOT file; read it in Python with puppi.read, or see python -m puppi inspect"},
      {0, "PK\3\4", "a zip archive or a workbook; pipe it in through unzip -p, or save it as CSV"},
      {0, "\xd0\xcf\x11\xe0", "an Excel workbook; save the sheet as CSV"},
      {257, "ustar\0"sv, "a tar archive; pipe it in through tar -xOf"},
      {257, "ustar  \0"sv, "a tar archive; pipe it in through tar -xOf"},
      {0, "\xfd\x37zXZ", "an xz archive; pipe it in through xzcat"},
      {0, "\x5d\0\0"sv, "an lzma archive; pipe it in through xzcat"},
      {0, "BZh", "a bzip2 archive; pipe it in through bzcat"},
      {0, "\x04\x22\x4d\x18", "an lz4 archive; pipe it in through lz4cat"},
      {0, "7z\xbc\xaf", "a 7-Zip archive; pipe it in through 7z x -so"},
      {0, "\x1f\x8b", "compressed twice; pipe it in through zcat"},
      {0, "\x28\xb5\x2f\xfd", "compressed twice; pipe it in through zstdcat"},
      {0, "PAR1\x15",
       "a Parquet file; read it in Python with puppi.read, or see python -m puppi inspect"},
      {0, "ARROW1\0"sv, "an Arrow file; read it with pyarrow and the puppi Python package"},
      {0, "\x89HDF", "an HDF5 file; read it with h5py and the puppi Python package"},
      {0, "\x93NUMPY", "a NumPy file; use the puppi Python package"},
  }};
  for (const auto& [offset, bytes, advice] : signatures) {
    if (start.size() > offset && starts_with(start.substr(offset), bytes)) {
      throw DataError(std::string("this is ") + advice);
    }
  }
}

std::unique_ptr<ByteSource> as_utf8(std::unique_ptr<ByteSource> source) {
  constexpr std::size_t sample_size = 512;
  const std::string_view start = source->peek(sample_size).substr(0, sample_size);
  refuse_binary_formats(start);
  const auto encoding = wide_encoding(start);
  if (!encoding) return source;
  return std::make_unique<WideSource>(std::move(source), *encoding);
}

}  // namespace puppi::io
