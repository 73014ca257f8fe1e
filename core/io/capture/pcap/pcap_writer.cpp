#include "core/io/capture/pcap/pcap_writer.h"

#include "core/io/capture/pcap/rtac_record.h"

namespace mewlink {
namespace {

constexpr int snap_length = 65535;

// A longer silence at the end is part of the story, so a last status record shows where it stops.
constexpr Duration notable_silence = 1s;

/// A pcap file's headers are 32-bit numbers. libpcap could write them, but on Windows not to a
/// stream of ours.
void append_little_endian(Bytes& bytes, std::initializer_list<std::int64_t> values) {
  for (const std::int64_t value : values) {
    for (const int shift : {0, 8, 16, 24}) {
      bytes.push_back(static_cast<Byte>(value >> shift));
    }
  }
}

void append_big_endian(Bytes& bytes, std::int64_t value) {
  for (const int shift : {24, 16, 8, 0}) {
    bytes.push_back(static_cast<Byte>(value >> shift));
  }
}

}  // namespace

PcapWriter::PcapWriter(const std::string& path, const SourceInfo& info)
    : file_(path), at_time_zero_(info.start.value_or(WallTime())) {
  constexpr std::int64_t magic = 0xA1B2C3D4;
  constexpr std::int64_t version_2_4 = 0x0004'0002;
  append_little_endian(record_, {magic, version_2_4, 0, 0, snap_length, rtac::link_type});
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
  record_.clear();
  append_little_endian(record_, {stamp / 1s, (stamp % 1s).count(), size, size});
  const std::size_t start = record_.size();
  append_big_endian(record_, stamp / 1s);
  append_big_endian(record_, (stamp % 1s).count());
  record_.push_back(event);
  record_.resize(start + rtac::header_size);
  record_[start + rtac::stream_offset] =
      static_cast<Byte>(static_cast<unsigned>(chunk.stream) >> 8U);
  record_[start + rtac::stream_offset + 1] = static_cast<Byte>(chunk.stream);
  record_[start + rtac::lines_offset] = chunk.is_late ? rtac::late_bit : 0;
  append(record_, chunk.bytes);
  file_.write(as_text(record_));
  size_ += record_.size();
  last_time_ = chunk.time;
}

}  // namespace mewlink
