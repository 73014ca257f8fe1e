#include "core/io/capture/pcap_writer.h"

#include <pcap/pcap.h>

#include "core/io/capture/rtac_record.h"
#include "core/text/error.h"

namespace mewlink {
namespace {

constexpr int snap_length = 65535;

// A longer silence at the end is part of the story, so a last status record shows where it stops.
constexpr Duration notable_silence = 1s;

void append_big_endian(Bytes& bytes, std::int64_t value) {
  for (const int shift : {24, 16, 8, 0}) {
    bytes.push_back(static_cast<Byte>(value >> shift));
  }
}

}  // namespace

PcapWriter::PcapWriter(const std::string& path, const SourceInfo& info)
    : file_(path), at_time_zero_(info.start.value_or(WallTime())) {
  const std::unique_ptr<pcap_t, decltype(&pcap_close)> pcap(
      pcap_open_dead(rtac::link_type, snap_length), pcap_close);
  dumper_ = pcap_dump_fopen(pcap.get(), file_.stream());
  if (dumper_ == nullptr) {
    fail("cannot write {}: {}.", path, pcap_geterr(pcap.get()));
  }
  write_status(info.begin, rtac::status_text(info));
}

void PcapWriter::write(const Chunk& chunk) {
  const rtac::News news{chunk.clock_step, chunk.mark == Mark::hole};
  if (news.clock_step != 0ns || news.is_hole) {
    at_time_zero_ += news.clock_step;
    write_status(chunk.time, rtac::status_text(news));
  }
  if (chunk.bytes.empty() && (chunk.mark == Mark::none || news.is_hole)) {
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
  const timeval when{stamp / 1s, (stamp % 1s).count()};
  record_.clear();
  append_big_endian(record_, when.tv_sec);
  append_big_endian(record_, when.tv_usec);
  record_.push_back(event);
  record_.resize(rtac::header_size);
  record_[rtac::stream_offset] = static_cast<Byte>(static_cast<unsigned>(chunk.stream) >> 8U);
  record_[rtac::stream_offset + 1] = static_cast<Byte>(chunk.stream);
  record_[rtac::lines_offset] = chunk.is_late ? rtac::late_bit : 0;
  append(record_, chunk.bytes);

  const auto size = static_cast<bpf_u_int32>(record_.size());
  const pcap_pkthdr header{when, size, size};
  pcap_dump(reinterpret_cast<Byte*>(dumper_), &header, record_.data());
  if (std::ferror(file_.stream()) != 0) {
    file_.flush();
  }
  constexpr std::size_t packet_header_size = 16;
  size_ += packet_header_size + size;
  last_time_ = chunk.time;
}

}  // namespace mewlink
