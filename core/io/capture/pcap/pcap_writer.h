#pragma once

#include <string>

#include "core/io/files.h"
#include "core/line/chunk.h"

namespace mewlink {

/// Writes a capture as pcap with link type 250, which Wireshark opens.
class PcapWriter {
 public:
  /// The file starts at `info.begin`. Without a date, its stamps count from 1970.
  PcapWriter(const std::string& path, const SourceInfo& info);

  void write(const Chunk& chunk);

  std::uint64_t size() const { return size_; }
  /// Makes what has been written so far the file at the path. Writing may go on.
  void commit() { file_.commit(); }

  /// Commits, after recording a silence that lasts until `end`.
  void finish(Instant end);

 private:
  void write_status(Instant time, const std::string& text);
  void write_record(const Chunk& chunk, Byte event);

  OutputFile file_;

  WallTime at_time_zero_;
  Instant last_time_;
  Bytes record_;
  std::uint64_t size_ = 0;
};

}  // namespace mewlink
