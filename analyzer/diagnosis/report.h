// What the analyzer knows so far, and what it makes of that.
#pragma once

#include "analyzer/tracking/traffic.h"

namespace mewlink::analyzer {

/// One fault, from its start to its end.
struct Incident {
  Code code{};
  std::vector<Unit> units;
  Confidence confidence{};
  std::optional<Instant> start;  ///< Empty in a source without times.
  std::optional<Instant> end;    ///< Likewise, and for a silence that has not ended.
  bool ongoing = false;
  FrameNumber frame = 0;                            ///< The first that shows it.
  std::optional<std::pair<double, double>> span_m;  ///< The stretch of cable that is suspect.
};

enum class Verdict {
  healthy,  ///< The traffic was understood, and nothing was wrong.
  faulty,
  undetermined,  ///< Nothing wrong was found, but too little was understood.
};

inline constexpr auto verdicts = std::to_array<Named<Verdict>>({
    {Verdict::healthy, "healthy"},
    {Verdict::faulty, "faulty"},
    {Verdict::undetermined, "undetermined"},
});

/// Something that a fault could hide behind, since its evidence cannot have reached us.
struct Unchecked {
  std::string subject;
  std::string why;
};

struct CitedFrame {
  FrameNumber number = 0;
  Instant start;
  FrameKind kind{};
  std::optional<Unit> unit;
  std::string summary;
  Bytes bytes;
};

struct Report : Traffic {
  Findings findings;
  std::vector<Incident> incidents;     ///< In time order: the first ones, and the latest.
  std::int64_t incidents_omitted = 0;  ///< From between those.
  std::vector<Unchecked> not_checked;
  std::vector<std::string> account;  ///< Of which lines of a log were taken.
  std::vector<CitedFrame> evidence;  ///< Only with Options::keeps_evidence.
  Verdict verdict = Verdict::undetermined;
};

}  // namespace mewlink::analyzer
