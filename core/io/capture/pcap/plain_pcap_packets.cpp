// The usual pcap file of a serial line, read in blocks. libpcap copies each record twice, which
// takes as long as finding its frame. The format is that of pcap-savefile(5).

#include <algorithm>
#include <cstring>

#include "core/io/capture/pcap/packets.h"

namespace mewlink {
namespace {

struct PcapHeader {
  std::uint32_t magic;
  std::uint32_t version;
  std::array<std::uint32_t, 3> unused;
  std::int32_t link_type;
};

struct RecordHeader {
  std::uint32_t seconds;
  std::uint32_t microseconds;
  std::uint32_t size;
  std::uint32_t original_size;
};

template <typename Header>
Header header_in(ByteView bytes) {
  Header header{};
  std::memcpy(&header, bytes.first(sizeof header).data(), sizeof header);
  return header;
}

class PlainPcapPackets final : public Packets {
 public:
  PlainPcapPackets(File file, std::string name, int link_type)
      : file_(std::move(file)), name_(std::move(name)), link_type_(link_type) {
    holds(sizeof(PcapHeader));
    unread_ = unread_.subspan(std::min(sizeof(PcapHeader), unread_.size()));
  }

  int link_type() const override { return link_type_; }
  std::string cut_reason() const override { return cut_reason_; }
  std::optional<double> progress() const override { return progress_in(file_.get()); }

  std::optional<Packet> next() override {
    if (!holds(sizeof(RecordHeader))) {
      return end("its last header is incomplete");
    }
    const auto record = header_in<RecordHeader>(unread_);
    if (record.size > largest_record) {
      return end("the next has an impossible size");
    }
    if (!holds(sizeof record + record.size)) {
      return end("the next is incomplete");
    }
    const ByteView bytes = unread_.subspan(sizeof record, record.size);
    unread_ = unread_.subspan(sizeof record + record.size);
    ++records_;
    return Packet{WallTime(std::chrono::seconds(record.seconds) +
                           std::chrono::microseconds(record.microseconds)),
                  bytes, record.size < record.original_size};
  }

 private:
  static constexpr std::size_t largest_record = 262'144;  // As for libpcap.
  static constexpr std::size_t usual_read = std::size_t{1} << 16;

  /// Reads on until so many bytes are there, if the file has them.
  bool holds(std::size_t size) { return unread_.size() >= size || read_more(size); }

  [[gnu::cold]] bool read_more(std::size_t size) {
    const std::size_t kept = unread_.size();
    std::ranges::copy(unread_, block_.begin());
    unread_ = ByteView(block_).first(
        kept + std::fread(&block_[kept], 1, std::max(size, usual_read), file_.get()));
    return unread_.size() >= size;
  }

  [[gnu::cold]] std::nullopt_t end(std::string_view flaw) {
    if (!unread_.empty() || std::ferror(file_.get()) != 0) {
      cut_reason_ = fmt::format("{} is cut off or damaged after record {} ({}).", name_, records_,
                                std::ferror(file_.get()) != 0 ? "it cannot be read" : flaw);
    }
    return std::nullopt;
  }

  File file_;
  std::string name_;
  int link_type_;
  Bytes block_ = Bytes(2 * (sizeof(RecordHeader) + largest_record));
  ByteView unread_;
  std::int64_t records_ = 0;
  std::string cut_reason_;
};

}  // namespace

std::unique_ptr<Packets> open_plain_pcap_packets(File& file, const std::string& name) {
  constexpr std::uint32_t magic_in_our_byte_order = 0xA1B2C3D4;
  constexpr std::uint32_t version_2_4 = 0x0004'0002;
  const std::string start = peek(*file, sizeof(PcapHeader));
  const bool is_pipe = !progress_in(file.get());
  if (is_pipe || start.size() < sizeof(PcapHeader)) {
    return nullptr;
  }
  const auto header = header_in<PcapHeader>(as_bytes(start));
  if (header.magic != magic_in_our_byte_order || header.version != version_2_4 ||
      !is_serial_link(header.link_type)) {
    return nullptr;
  }
  return std::make_unique<PlainPcapPackets>(std::move(file), name, header.link_type);
}

}  // namespace mewlink
