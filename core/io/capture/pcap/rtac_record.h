// The records of pcap link type 250, RTAC serial. docs/captures.md describes them.
#pragma once

#include <optional>
#include <string>

#include "core/line/chunk.h"

namespace mewlink::rtac {

inline constexpr int link_type = 250;
inline constexpr std::size_t header_size = 12;
inline constexpr std::size_t event_offset = 8;
/// The control lines. Our own files use the spare bit among them.
inline constexpr std::size_t lines_offset = 9;
inline constexpr Byte late_bit = 0x80;
/// Two reserved bytes, in which our own files number the connections of an Ethernet capture.
inline constexpr std::size_t stream_offset = 10;

enum class Event : Byte {
  status = 0,
  sent = 1,
  received = 2,
  sent_end = 3,
  data_lost = 5,
  framing_error = 7,
  parity_error = 8,
  line_break = 9,
  overflow = 10,
};

Event event_of(const Chunk& chunk);
ErrorMark mark_of(Event event);

/// The data of the status record with which our own files start.
std::string status_text(const SourceInfo& info);

/// What a later status record tells.
struct News {
  Duration clock_step{};  ///< The stamps include it, from this record on.
  bool is_hole = false;
};

std::string status_text(const News& news);

struct Status {
  SourceInfo info;
  News news;
};

/// Empty if `text` is not ours. Throws if it is from a newer format. `name` is the file's.
std::optional<Status> parse_status(std::string_view text, bool is_snapped, const std::string& name);

}  // namespace mewlink::rtac
