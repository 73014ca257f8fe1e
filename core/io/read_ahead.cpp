#include "core/io/read_ahead.h"

namespace mewlink {
namespace {

// Over ten minutes of the fastest link.
constexpr std::size_t most_bytes_waiting = std::size_t{16} << 20;
constexpr std::size_t most_chunks_waiting = 700'000;

}  // namespace

ReadAhead::ReadAhead(std::unique_ptr<Source> source)
    : info_(source->info()),
      thread_([this, source = std::move(source)](const std::stop_token& stop) {
        std::string reason;
        try {
          read(*source, stop);
          reason = source->cut_reason();
        } catch (const std::exception& error) {
          reason = error.what();
        }
        const std::scoped_lock lock(mutex_);
        cut_reason_ = reason;
        has_ended_ = true;
        filled_.notify_one();
      }) {}

void ReadAhead::read(Source& source, const std::stop_token& stop) {
  bool is_dropping = false;
  while (!stop.stop_requested()) {
    const std::optional<Chunk> chunk = source.next();
    if (!chunk) {
      return;
    }
    const std::scoped_lock lock(mutex_);
    const bool is_full =
        waiting_.bytes().size() > most_bytes_waiting || waiting_.size() > most_chunks_waiting;
    if (!is_full) {
      waiting_.add(*chunk);
    } else if (!is_dropping || chunk->clock_step != 0ns) {
      waiting_.add(
          {.time = chunk->time, .mark = ErrorMark::data_lost, .clock_step = chunk->clock_step});
    }
    is_dropping = is_full;
    filled_.notify_one();
  }
}

std::optional<Chunk> ReadAhead::next() {
  if (next_chunk_ == taken_.size()) {
    taken_.clear();
    next_chunk_ = 0;
    std::unique_lock lock(mutex_);
    filled_.wait(lock, [this] { return has_ended_ || !waiting_.empty(); });
    std::swap(taken_, waiting_);
  }
  return taken_.empty() ? std::nullopt : std::optional(taken_[next_chunk_++]);
}

std::string ReadAhead::cut_reason() const {
  const std::scoped_lock lock(mutex_);
  return cut_reason_;
}

}  // namespace mewlink
