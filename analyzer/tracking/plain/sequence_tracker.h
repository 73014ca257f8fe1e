#pragma once

#include <deque>

#include "analyzer/tracking/tracker.h"
#include "core/network/network.h"

namespace mewlink::analyzer {

/// For traffic of no known protocol: finds the sequence of sizes in which it repeats.
class SequenceTracker final : public Tracker {
 public:
  enum class Expectation {
    none,
    plc_link,  ///< The user said that this is one.
    generic,   ///< The user asked for this view.
  };

  SequenceTracker(Expectation expectation, std::string framing)
      : expectation_(expectation), framing_(std::move(framing)) {}

  void observe(Frame& frame) override;
  void note_loss() override { recent_.clear(); }
  void add_to(Report& report, const LineEvidence& line) const override;

 private:
  struct Message {
    std::size_t size;
    Instant start;
  };

  std::optional<Sequence> find_sequence() const;
  bool resembles_link(const Report& report) const;

  Expectation expectation_;
  std::string framing_;
  std::deque<Message> recent_;
  Evidence messages_;
  std::int64_t hex_messages_ = 0;
};

}  // namespace mewlink::analyzer
