#include "core/io/capture/pcap/pcap_writer.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "core/io/capture/pcap/rtac_record.h"

namespace mewlink {
namespace {

constexpr int snap_length = 65535;
constexpr std::size_t file_header_size = 24;
constexpr std::size_t record_header_size = 16;

// A longer silence at the end is part of the story, so a last status record shows where it stops.
constexpr Duration notable_silence = 1s;

/// A pcap file's headers are 32-bit numbers. libpcap could write them, but on Windows not to a
/// stream of ours.
template <typename... Numbers>
void put_little_endian(std::span<Byte> bytes, Numbers... values) {
  static_assert(std::endian::native == std::endian::little);
  const std::array numbers = {static_cast<std::uint32_t>(values)...};
  std::memcpy(bytes.first(sizeof numbers).data(), numbers.data(), sizeof numbers);
}

void put_big_endian(std::span<Byte, 4> bytes, std::int64_t value) {
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    bytes[at] = static_cast<Byte>(value >> (24 - 8 * at));
  }
}

}  // namespace

PcapWriter::PcapWriter(const std::string& path, const SourceInfo& info)
    : file_(path), at_time_zero_(info.start.value_or(WallTime())) {
  constexpr std::int64_t magic = 0xA1B2C3D4;
  constexpr std::int64_t version_2_4 = 0x0004'0002;
  record_.resize(file_header_size);
  put_little_endian(record_, magic, version_2_4, 0, 0, snap_length, rtac::link_type);
  file_.write(as_text(record_));
  write_status(info.begin, rtac::status_text(info));
}

void PcapWriter::write(const Chunk& chunk) {
  const rtac::News news{chunk.clock_step, chunk.mark == ErrorMark::hole};
  if (news.clock_step != 0ns || news.is_hole) {
    at_time_zero_ += news.clock_step;
    write_status(chunk.time, rtac::status_text(news));
  }
  if (chunk.bytes.empty() && (chunk.mark == ErrorMark::none || news.is_hole)) {
    return;
  }
  Chunk part = chunk;
  ByteView rest = chunk.bytes;
  do {
    part.bytes = rest.first(std::min(rest.size(), snap_length - rtac::header_size));
    write_record(part, static_cast<Byte>(rtac::event_of(chunk)));
    rest = rest.subspan(part.bytes.size());
  } while (!rest.empty());
}

void PcapWriter::finish(Instant end) {
  if (end - last_time_ > notable_silence) {
    write_status(end, "");
  }
  commit();
}

void PcapWriter::write_status(Instant time, const std::string& text) {
  write_record({time, as_bytes(text)}, static_cast<Byte>(rtac::Event::status));
}

void PcapWriter::write_record(const Chunk& chunk, Byte event) {
  const auto stamp = std::chrono::round<std::chrono::microseconds>(
      std::max(at_time_zero_.time_since_epoch() + (chunk.time - time_zero), 0ns));
  const std::int64_t size = std::ssize(chunk.bytes) + static_cast<std::int64_t>(rtac::header_size);
  record_.resize(record_header_size + size);
  put_little_endian(record_, stamp / 1s, (stamp % 1s).count(), size, size);
  const std::span<Byte> data = std::span(record_).subspan(record_header_size);
  std::ranges::fill(data.first<rtac::header_size>(), 0);
  put_big_endian(data.first<4>(), stamp / 1s);
  put_big_endian(data.subspan<4, 4>(), (stamp % 1s).count());
  data[rtac::event_offset] = event;
  data[rtac::stream_offset] = static_cast<Byte>(static_cast<unsigned>(chunk.stream) >> 8U);
  data[rtac::stream_offset + 1] = static_cast<Byte>(chunk.stream);
  data[rtac::lines_offset] = chunk.is_late ? rtac::late_bit : 0;
  std::ranges::copy(chunk.bytes, data.begin() + rtac::header_size);
  file_.write(as_text(record_));
  size_ += record_.size();
  last_time_ = chunk.time;
}

}  // namespace mewlink
