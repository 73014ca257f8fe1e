#pragma once

#include <cstdint>

#include "core/io/files.h"
#include "core/line/bytes.h"

namespace mewlink {

/// Bytes kept on disk instead of in memory, in a temporary file that has no name.
class ScratchFile {
 public:
  static constexpr std::uint64_t endless = std::uint64_t{1} << 62;

  /// Once more than `capacity` bytes have been appended, the oldest are written over.
  explicit ScratchFile(std::uint64_t capacity);

  /// How many bytes have been appended, which is the offset of the next.
  std::uint64_t size() const { return written_ + tail_.size(); }
  bool still_holds(std::uint64_t offset) const { return size() - offset <= capacity_; }

  void append(ByteView bytes);
  void read(std::uint64_t offset, std::span<Byte> into) const;

  template <typename Value>
  void append_values(std::span<const Value> values) {
    static_assert(std::is_trivially_copyable_v<Value>);
    append({reinterpret_cast<const Byte*>(values.data()), values.size_bytes()});
  }

  template <typename Value>
  void read_values(std::uint64_t offset, std::span<Value> into) const {
    static_assert(std::is_trivially_copyable_v<Value>);
    read(offset, {reinterpret_cast<Byte*>(into.data()), into.size_bytes()});
  }

 private:
  void read_page(std::uint64_t offset) const;

  File file_;
  std::uint64_t capacity_;
  std::uint64_t written_ = 0;
  Bytes tail_;
  mutable Bytes page_;  // What was read last, since the next read mostly follows on.
  mutable std::uint64_t page_offset_ = 0;
};

}  // namespace mewlink
