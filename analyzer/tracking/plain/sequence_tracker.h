#pragma once

#include <deque>

#include "analyzer/tracking/tracker.h"

namespace mewlink::analyzer {

struct PlainState {
  Evidence messages;
  std::int64_t hex_messages = 0;  ///< Those made of hex digits, as a PLC link's are.
};

/// For traffic of no known protocol: finds the sequence of sizes in which it repeats.
class SequenceTracker final : public Tracker {
 public:
  /// `source` and `log` must outlive the tracker. On a line that `is_misread`, no message is sound.
  SequenceTracker(const SourceInfo& source, bool is_misread, SymptomLog& log);

  void observe(Burst& burst, Frame* next) override;
  void note_loss() override { recent_.clear(); }
  void note_overdue(Instant /*now*/, SymptomLog& /*log*/) const override {}
  std::vector<SenderInfo> senders() const override { return {{}}; }
  void add_to(Traffic& traffic) const override;
  TrackerState state() const override { return &state_; }

 private:
  struct Message {
    std::size_t size;
    Instant start;
  };

  void book(const Frame& message);
  void count(const Frame& frame);
  std::optional<Sequence> find_sequence() const;

  const SourceInfo& source_;
  bool is_misread_;
  SymptomLog& log_;
  Sender anyone_;
  PlainState state_;
  std::deque<Message> recent_;
  Bytes last_sent_;
  std::optional<Instant> last_end_;
};

}  // namespace mewlink::analyzer
