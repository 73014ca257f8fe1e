#include "core/line/chunk.h"

namespace mewlink {

void ChunkLog::add(const Chunk& chunk) {
  entries_.push_back({chunk, bytes_.size(), chunk.bytes.size()});
  entries_.back().chunk.bytes = {};
  entries_.back().chunk.voltages = nullptr;
  append(bytes_, chunk.bytes);
}

void ChunkLog::clear() {
  bytes_.clear();
  entries_.clear();
}

Chunk ChunkLog::operator[](std::size_t index) const {
  const Entry& entry = entries_[index];
  Chunk chunk = entry.chunk;
  chunk.bytes = bytes().subspan(entry.offset, entry.size);
  return chunk;
}

}  // namespace mewlink
