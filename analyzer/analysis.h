// The one path from timed bytes to a report, for files, live lines and emulations alike.
#pragma once

#include <deque>
#include <map>

#include "analyzer/diagnosis/diagnosis.h"
#include "analyzer/diagnosis/source_findings.h"
#include "analyzer/evidence_keeper.h"
#include "analyzer/follower.h"
#include "analyzer/signal/signal_meter.h"
#include "core/line/telnet.h"

namespace mewlink::analyzer {

/// Gets each frame, and the syntax that can take it apart.
using FrameObserver = std::function<void(const Frame&, const std::shared_ptr<const Syntax>&)>;

/// Whether someone is waiting for the first frames. If so, a shorter sample has to do.
enum class Pace { file, live };

class Analysis {
 public:
  Analysis(SourceInfo source, Options options, Pace pace = Pace::file, FrameObserver observer = {});
  Analysis(const Analysis&) = delete;
  Analysis& operator=(const Analysis&) = delete;

  void feed(const Chunk& chunk);

  /// The recording misses something here, for a reason that the source knows.
  void note_gap(const std::string& reason);

  /// What a source says of its text, once that has been read.
  void note_reading(std::vector<std::string> account, std::string skipped);

  /// Hands on what is still held back, at the end of the recording.
  void finish();

  /// May be asked for at any time.
  Report report();

 private:
  struct TimedQuality {
    Instant time;
    SignalQuality quality;
  };

  struct Counting {
    Analysis* analysis;
    void operator()(const Frame& frame) const { analysis->count(frame); }
  };

  struct Loss {
    ErrorMark mark;
    Instant time;
  };

  // What is inline here is done for every chunk or frame, and what is cold hardly ever.
  [[gnu::cold]] void take_from_telnet(const Chunk& chunk);
  [[gnu::cold]] void take_in_parts(const Chunk& chunk);
  [[gnu::always_inline]] inline void take(const Chunk& chunk);
  [[gnu::cold]] void sample(const Chunk& chunk);
  bool has_waited_enough(Instant now) const;
  void decide(bool last_chance);
  bool is_in_doubt() const;
  [[gnu::cold]] void look_again(const Chunk& chunk);
  void start(Recognition recognition);
  [[gnu::always_inline]] inline void frame_chunk(const Chunk& chunk);
  [[gnu::cold]] void open_loss(const Chunk& chunk, Framer& framer);
  [[gnu::cold]] void close_loss(Instant until);
  inline void follow(Frame& frame);
  inline Framer& framer_of(Stream stream);
  [[gnu::cold]] Framer& add_framer(Stream stream);
  void finish_framers();
  inline void follow_up();
  [[gnu::cold]] void condense();
  void count(const Frame& frame);
  Traffic traffic() const;
  Scene scene_of(const Traffic& traffic) const;
  [[gnu::noinline]] void add_quality(const Frame& frame);

  Options options_;
  Pace pace_;
  FrameObserver observer_;
  Traffic totals_;
  Duration byte_time_{};

  ChunkLog sample_;
  Instant next_try_;
  std::int64_t next_look_at_byte_ = 0;

  Recognition recognition_;
  std::map<Stream, Framer> framers_;
  Framer* last_framer_ = nullptr;
  Stream last_stream_{};
  FrameNumber next_number_ = 1;
  SymptomLog log_;
  std::unique_ptr<Tracker> tracker_;
  Follower<Counting> follower_{{this}};
  Diagnosis diagnosis_;
  std::int64_t good_frames_ = 0;  // Since the last recognition.

  std::optional<SignalMeter> meter_;
  std::optional<EvidenceKeeper> evidence_;
  SourceFlaws flaws_;
  std::vector<std::string> account_;
  std::optional<Loss> open_loss_;  // It lasts until the next chunk.
  telnet::Client telnet_;
  std::size_t largest_timely_read_ = 0;
  Instant late_until_;
  Instant last_frame_start_;

  std::deque<TimedQuality> pending_quality_;
  std::map<Unit, SignalQuality> quality_by_unit_;
};

}  // namespace mewlink::analyzer
