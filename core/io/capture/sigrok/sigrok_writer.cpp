#include "core/io/capture/sigrok/sigrok_writer.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <deque>
#include <memory>
#include <utility>

#include <zip.h>

#include "core/io/clock.h"
#include "core/text/error.h"

namespace mewlink {
namespace {

constexpr int written_samples_per_bit = 16;
constexpr int idle_bits = 24;  // At both ends, so that a decoder finds its feet.

/// Makes the samples as libzip asks for them, so that they are never all in memory.
class Sampler {
 public:
  Sampler(const SerialSettings& line, const std::function<std::optional<Chunk>()>& next)
      : line_(line), next_(next) {
    for (int step = 0; rate_ < std::int64_t{line.baud} * written_samples_per_bit; ++step) {
      rate_ = step % 3 == 1 ? rate_ * 5 / 2 : rate_ * 2;
    }
    add_bits(true, idle_bits);
  }

  std::int64_t rate() const { return rate_; }

  std::size_t fill(std::span<Byte> samples) {
    std::size_t filled = 0;
    while (filled < samples.size() && (!runs_.empty() || add_chunk())) {
      auto& [high, until] = runs_.front();
      const auto count = std::min<std::size_t>(std::max<std::int64_t>(until - written_, 0),
                                               samples.size() - filled);
      std::ranges::fill(samples.subspan(filled, count), high ? 1 : 0);
      filled += count;
      written_ += static_cast<std::int64_t>(count);
      if (written_ >= until) {
        runs_.pop_front();
      }
    }
    return filled;
  }

 private:
  void add_bits(bool high, double bits) {
    seconds_ += bits / line_.baud;
    runs_.emplace_back(high, std::llround(seconds_ * static_cast<double>(rate_)));
  }

  void add_byte(unsigned value, ErrorMark mark) {
    const CharacterFormat& format = line_.format;
    value &= (1U << format.data_bits) - 1;
    add_bits(false, 1);
    for (int bit = 0; bit < format.data_bits; ++bit) {
      add_bits((value >> bit & 1U) != 0, 1);
    }
    const bool is_odd = std::popcount(value) % 2 != 0;
    add_bits((is_odd == (format.parity == Parity::even)) != (mark == ErrorMark::parity_error),
             format.parity_bits());
    if (mark == ErrorMark::framing_error || mark == ErrorMark::line_break) {
      add_bits(false, 1);
    }
    add_bits(true, format.stop_bits);
  }

  bool add_chunk() {
    if (has_ended_) {
      return false;
    }
    const std::optional<Chunk> chunk = next_();
    if (!chunk) {
      add_bits(true, idle_bits);
      has_ended_ = true;
      return true;
    }
    const double pause = to_seconds(chunk->time) * line_.baud + idle_bits - seconds_ * line_.baud;
    const bool is_untimed = chunk->time == last_time_ && !chunk->bytes.empty();
    add_bits(true, std::max<double>(pause, is_untimed ? 4 * line_.format.total_bits() : 0));
    last_time_ = chunk->time;
    for (const Byte byte : chunk->bytes) {
      add_byte(byte, chunk->mark);
    }
    return true;
  }

  SerialSettings line_;
  const std::function<std::optional<Chunk>()>& next_;
  std::int64_t rate_ = 10000;
  std::deque<std::pair<bool, std::int64_t>> runs_;  // A level, and the sample at which it ends.
  double seconds_ = 0;
  std::int64_t written_ = 0;
  Instant last_time_ = never;
  bool has_ended_ = false;
};

/// A member of the file, whose bytes are made as libzip asks for them.
struct SampleFile {
  std::string name;
  std::function<std::size_t(std::span<Byte>)> make;
  std::exception_ptr failure;

  /// Returns how many it wrote, 0 at the end, or -1 on a failure.
  zip_int64_t fill(std::span<Byte> bytes) {
    try {
      if (interrupted()) {
        fail("cancelled.");
      }
      return static_cast<zip_int64_t>(make(bytes));
    } catch (const std::exception&) {
      failure = std::current_exception();
      return -1;
    }
  }
};

void write_archive(const std::string& path, const std::string& device,
                   std::vector<SampleFile> members, int compression) {
  const std::string metadata = "[global]\nsigrok version=0.5.2\n\n[device 1]\n" + device;
  const auto give = [](auto* state, auto* data, zip_uint64_t size,
                       zip_source_cmd_t command) -> zip_int64_t {
    switch (command) {
      case ZIP_SOURCE_READ:
        return static_cast<SampleFile*>(state)->fill({static_cast<Byte*>(data), size});
      case ZIP_SOURCE_STAT:
        zip_stat_init(static_cast<zip_stat_t*>(data));
        return sizeof(zip_stat_t);
      case ZIP_SOURCE_SUPPORTS:
        return ZIP_SOURCE_SUPPORTS_READABLE;
      default:
        return 0;
    }
  };
  int code = 0;
  std::unique_ptr<zip_t, decltype(&zip_discard)> archive(
      zip_open(path.c_str(), ZIP_CREATE | ZIP_TRUNCATE, &code), zip_discard);
  if (!archive) {
    zip_error_t error;
    zip_error_init_with_code(&error, code);
    const std::string reason = zip_error_strerror(&error);
    zip_error_fini(&error);
    fail("cannot write {}: {}.", path, reason);
  }
  zip_t* zip = archive.get();
  zip_file_add(zip, "version", zip_source_buffer(zip, "2", 1, 0), 0);
  zip_file_add(zip, "metadata", zip_source_buffer(zip, metadata.data(), metadata.size(), 0), 0);
  for (SampleFile& member : members) {
    zip_set_file_compression(
        zip, zip_file_add(zip, member.name.c_str(), zip_source_function(zip, give, &member), 0),
        ZIP_CM_DEFLATE, compression);
  }
  // libzip writes another file, and renames it only once it is whole.
  if (zip_close(zip) != 0) {
    for (const SampleFile& member : members) {
      if (member.failure) {
        std::rethrow_exception(member.failure);
      }
    }
    fail("cannot write {}: {}.", path, zip_strerror(zip));
  }
  std::ignore = archive.release();
}

}  // namespace

void write_sigrok(const std::string& path, const SerialSettings& line,
                  const std::function<std::optional<Chunk>()>& next) {
  constexpr int usual_compression = 6;
  Sampler sampler(line, next);
  write_archive(
      path,
      fmt::format("capturefile=logic-1\ntotal probes=1\nsamplerate={} kHz\ntotal "
                  "analog=0\nprobe1=RX\nunitsize=1\n",
                  sampler.rate() / 1000),
      {{"logic-1-1", [&sampler](std::span<Byte> samples) { return sampler.fill(samples); }}},
      usual_compression);
}

void write_sigrok(const std::string& path, std::int64_t sample_rate,
                  std::span<const AnalogChannel> channels) {
  constexpr int quick_compression = 2;  // Noise does not pack much better with more effort.
  std::string device =
      fmt::format("samplerate={} Hz\ntotal analog={}\n", sample_rate, channels.size());
  std::vector<SampleFile> members;
  for (const AnalogChannel& channel : channels) {
    device += fmt::format("analog{}={}\n", members.size() + 1, channel.name);
    members.push_back(
        {fmt::format("analog-1-{}-1", members.size() + 1), [&channel](std::span<Byte> bytes) {
           std::vector<float> volts(bytes.size() / sizeof(float));
           const std::size_t size = channel.read(volts) * sizeof(float);
           std::memcpy(bytes.data(), volts.data(), size);
           return size;
         }});
  }
  write_archive(path, device, std::move(members), quick_compression);
}

}  // namespace mewlink
