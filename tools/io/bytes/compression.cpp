#include "io/bytes/compression.hpp"

#define ZLIB_CONST
#include <zlib.h>
#include <zstd.h>

#include <algorithm>
#include <array>
#include <new>
#include <utility>

#include "io/error.hpp"
#include "io/text.hpp"

namespace puppi::io {
namespace {

enum class Direction { pack, unpack };

class Gzip : public Codec {
 public:
  static constexpr const char* name = "gzip";

  explicit Gzip(Direction direction) : packs_(direction == Direction::pack) {
    constexpr int window_with_gzip_wrapper = MAX_WBITS + 16;
    constexpr int default_memory_level = 8;
    const int status =
        packs_ ? deflateInit2(&stream_, Z_DEFAULT_COMPRESSION, Z_DEFLATED, window_with_gzip_wrapper,
                              default_memory_level, Z_DEFAULT_STRATEGY)
               : inflateInit2(&stream_, window_with_gzip_wrapper);
    if (status != Z_OK) throw std::bad_alloc();
  }
  ~Gzip() override { packs_ ? deflateEnd(&stream_) : inflateEnd(&stream_); }

  Step step(std::string_view input, char* out, std::size_t capacity, bool last) override {
    stream_.next_in = reinterpret_cast<const Bytef*>(input.data());
    stream_.avail_in = static_cast<uInt>(input.size());
    stream_.next_out = reinterpret_cast<Bytef*>(out);
    stream_.avail_out = static_cast<uInt>(capacity);
    const int status = (packs_ ? deflate : inflate)(&stream_, last ? Z_FINISH : Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END && status != Z_BUF_ERROR) {
      throw DataError(std::string("the gzip archive is damaged: ") +
                      (stream_.msg != nullptr ? stream_.msg : zError(status)));
    }
    if (status == Z_STREAM_END && !packs_) inflateReset(&stream_);
    return {input.size() - stream_.avail_in, capacity - stream_.avail_out, status == Z_STREAM_END};
  }

 private:
  bool packs_;
  z_stream stream_{};
};

class Zstd : public Codec {
 public:
  static constexpr const char* name = "zstd";

  explicit Zstd(Direction direction) {
    if (direction == Direction::pack) {
      packer_ = ZSTD_createCCtx();
      if (packer_ == nullptr) throw std::bad_alloc();
      ZSTD_CCtx_setParameter(packer_, ZSTD_c_checksumFlag, 1);
    } else {
      unpacker_ = ZSTD_createDCtx();
      if (unpacker_ == nullptr) throw std::bad_alloc();
      // `zstd --long` writes wider windows than are read by default.
      ZSTD_DCtx_setParameter(unpacker_, ZSTD_d_windowLogMax,
                             ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound);
    }
  }
  ~Zstd() override { packer_ != nullptr ? ZSTD_freeCCtx(packer_) : ZSTD_freeDCtx(unpacker_); }

  Step step(std::string_view input, char* out, std::size_t capacity, bool last) override {
    ZSTD_inBuffer from{input.data(), input.size(), 0};
    ZSTD_outBuffer to{out, capacity, 0};
    const std::size_t left =
        packer_ != nullptr
            ? ZSTD_compressStream2(packer_, &to, &from, last ? ZSTD_e_end : ZSTD_e_continue)
            : ZSTD_decompressStream(unpacker_, &to, &from);
    if (ZSTD_isError(left) != 0) {
      throw DataError(std::string("the zstd archive is damaged: ") + ZSTD_getErrorName(left));
    }
    return {from.pos, to.pos, left == 0};
  }

 private:
  ZSTD_CCtx* packer_ = nullptr;
  ZSTD_DCtx* unpacker_ = nullptr;
};

// Several archives may follow each other, as `cat a.gz b.gz` makes.
template <class Library>
class ArchiveSource : public ByteSource {
 public:
  using ByteSource::ByteSource;

 private:
  std::size_t produce(char* out, std::size_t capacity) override {
    for (;;) {
      const std::string_view input = below_->peek();
      if (between_archives_ && input.empty()) return 0;
      if (between_archives_ && input[0] == '\0') {  // Padding to a whole block.
        below_->consume(1);
        continue;
      }
      const Codec::Step step = codec_.step(input, out, capacity, false);
      below_->consume(step.read);
      between_archives_ = step.archive_ended;
      if (step.written > 0) return step.written;
      if (input.empty() && !between_archives_)
        throw DataError(std::string("the ") + Library::name + " archive is truncated");
    }
  }

  Library codec_{Direction::unpack};
  bool between_archives_ = false;
};

// pzstd opens its archives with a skippable frame, whose magic number is 0x184d2a5?.
bool is_zstd(std::string_view start) {
  const bool skippable =
      start.size() >= 4 && (start[0] & 0xf0) == 0x50 && start.substr(1, 3) == "\x2a\x4d\x18";
  return skippable || starts_with(start, "\x28\xb5\x2f\xfd");
}

}  // namespace

std::string Codec::compress(std::string_view text, bool last) {
  std::string bytes;
  std::array<char, 1 << 16> chunk{};
  for (bool done = false; !done;) {
    const Step taken = step(text, chunk.data(), chunk.size(), last);
    text.remove_prefix(taken.read);
    bytes.append(chunk.data(), taken.written);
    done = last ? taken.archive_ended : text.empty();
  }
  return bytes;
}

std::unique_ptr<Codec> compressor_for(const std::string& path) {
  const std::string ending = to_lower(path.substr(std::min(path.rfind('.'), path.size())));
  if (ending == ".gz" || ending == ".gzip") return std::make_unique<Gzip>(Direction::pack);
  if (ending == ".zst" || ending == ".zstd") return std::make_unique<Zstd>(Direction::pack);
  return nullptr;
}

std::unique_ptr<ByteSource> decompressed(std::unique_ptr<ByteSource> source) {
  const std::string_view start = source->peek(4);
  if (is_zstd(start)) return std::make_unique<ArchiveSource<Zstd>>(std::move(source));
  if (!starts_with(start, "\x1f\x8b")) return source;
  return std::make_unique<ArchiveSource<Gzip>>(std::move(source));
}

}  // namespace puppi::io
