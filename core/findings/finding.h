#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/findings/codes.h"
#include "core/line/clock_time.h"
#include "core/line/unit.h"

namespace mewlink {

/// Frames are numbered from 1, in the order of `decode`.
using FrameNumber = std::int64_t;

/// One cause, with what to do about it.
struct Finding {
  Code code{};
  std::vector<Unit> units;
  std::string message;
  std::string advice;  ///< Empty where the code's general advice says it all.
  std::optional<Instant> start;
  std::optional<Instant> end;
  std::vector<FrameNumber> frames;  ///< The evidence.
  std::string range;                ///< The link words concerned, such as "WL38-WL39".
  /// The network file's keys for the settings at fault: those of `units`, or else the network's.
  std::vector<std::string> keys;

  std::optional<std::pair<double, double>> span_m;  ///< The stretch of cable that is suspect.

  Confidence confidence = Confidence::certain;
  std::vector<Code> alternatives;  ///< Other causes that fit nearly as well.
  std::optional<bool> ongoing;     ///< Whether it was still going on at the end of the recording.
  std::optional<Severity> grade;   ///< Where the fault's rate calls for another than the code's.

  std::optional<WallTime> started_at;  ///< `start` on the clock, where the source has a date.
  std::optional<WallTime> ended_at;

  Severity severity() const { return grade.value_or(row_of(codes, code).severity); }
  std::string_view name() const { return row_of(codes, code).name; }
  std::string_view next_step() const {
    return advice.empty() ? row_of(codes, code).advice : advice;
  }
};

using Findings = std::vector<Finding>;

/// Puts causes before their effects, which is the order of the table of codes, and notices last.
void sort_findings(Findings& findings);

/// Whether there is a warning or an error.
bool has_problems(std::span<const Finding> findings);

int count_of(std::span<const Finding> findings, Severity severity);

}  // namespace mewlink
