#pragma once

// What a live line has given: kept so that it can be saved later, and recorded on request.

#include <deque>
#include <mutex>

#include "ui/input/tapping.h"

namespace mewlink::ui {

/// One thread adds, and another asks.
class LineMemory {
 public:
  /// About as many frames as the frame list keeps.
  static constexpr std::size_t usual_capacity = std::size_t{64} << 20;

  struct State {
    bool has_bytes = false;
    bool is_unsaved = false;  ///< Whether some bytes are in no file.
    bool has_forgotten = false;
    std::string recording;  ///< The file's name, while that goes on.
    std::string failure;    ///< Why the last recording ended by itself.
    bool is_around_faults = false;
  };

  explicit LineMemory(std::size_t capacity = usual_capacity) : capacity_(capacity) {}
  ~LineMemory();
  LineMemory(const LineMemory&) = delete;
  LineMemory& operator=(const LineMemory&) = delete;

  void begin(const SourceInfo& info);
  void add(const Chunk& chunk);
  /// Brings the recording up to date. `interval` has passed since the last call.
  void look(const analyzer::Report& report, Duration interval);

  State state() const;
  /// What is held now. It stays so, whatever is added later.
  std::unique_ptr<Source> replay();
  /// Writes what is held as a capture.
  void save(const std::string& path);

  /// The recording starts with what is held.
  void start_recording(const Recorder::Settings& settings, const Warn& tell);
  /// Returns a sentence on what was written, or nothing if there was no recording.
  std::string stop_recording();

 private:
  class Replay;

  std::unique_ptr<Source> unlocked_replay();
  void forget_oldest();
  void with_recorder(const std::function<void(Recorder&)>& action);

  mutable std::mutex mutex_;
  std::size_t capacity_;
  std::optional<SourceInfo> info_;  // Of the first chunk that is held.
  std::deque<std::shared_ptr<const ChunkLog>> full_;
  std::size_t full_size_ = 0;
  ChunkLog filling_;
  Instant now_;
  State state_;
  std::optional<Recorder> recorder_;
  bool records_all_ = false;
  TroubleTrigger trigger_;
  std::vector<Instant> troubles_;  // When the incidents so far began and ended.
};

/// Writes all of `source` as a capture.
void write_capture(Source& source, const std::string& path);

}  // namespace mewlink::ui
