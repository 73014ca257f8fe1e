#pragma once

#include "analyzer/recognition/recognition.h"
#include "analyzer/tracking/link/roster.h"
#include "analyzer/tracking/tracker.h"

namespace mewlink::analyzer {

/// Gathers damaged frames into bursts for a tracker, and hands on every frame once the tracker has
/// filled in its unit.
template <typename Sink>
class Follower {
 public:
  explicit Follower(Sink sink) : sink_(std::move(sink)) {}

  void take(Frame& frame, Tracker& tracker) {
    const bool tells_nothing = frame.kind == FrameKind::other && !burst_.empty() &&
                               burst_.pieces().size() < most_pieces_held;
    if (frame.is_whole() && !tells_nothing) {
      hand_over(&frame, tracker);
      sink_(frame);
    } else {
      burst_.add(frame);
    }
  }

  /// A framer hands on damage just before the next good frame, or when it gives up waiting for one.
  /// So call this whenever it returns.
  void flush(Tracker& tracker) {
    if (!burst_.empty() && !burst_.pieces().back().frame.is_whole()) {
      hand_over(nullptr, tracker);
    }
  }

  /// Where the recording ends, or has a hole.
  void finish(Tracker& tracker) {
    if (!burst_.empty()) {
      hand_over(nullptr, tracker);
    }
  }

 private:
  static constexpr std::size_t most_pieces_held = 128;

  void hand_over(Frame* next, Tracker& tracker) {
    tracker.observe(burst_, next);
    if (!burst_.empty()) {
      for (const Burst::Piece& piece : burst_.pieces()) {
        sink_(piece.frame);
      }
      burst_.clear();
    }
  }

  Sink sink_;
  Burst burst_;
};

/// Follows a PLC link through a sample, to find out who its stations are.
Roster scout(const Syntax& syntax, std::unique_ptr<LinkReader> reader, const Sample& sample);

/// The tracker for what was recognised in `sample`. All other arguments must outlive it.
std::unique_ptr<Tracker> make_tracker(const Recognition& recognition, const ChunkLog& sample,
                                      const SourceInfo& source, const Options& options,
                                      SymptomLog& log);

}  // namespace mewlink::analyzer
