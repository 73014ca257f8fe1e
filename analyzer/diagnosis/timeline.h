// The episodes of a stretch side by side in time, and which of them follow from which.
#pragma once

#include "analyzer/diagnosis/explanation.h"

namespace mewlink::analyzer {

// A station that loses its power or its cable cuts a frame short, and may spoil the next.
inline constexpr std::size_t most_spoilt_by_a_cut = 2;

// Two links that meet collide until one gives way. Then the master lets one station in per cycle.
inline constexpr Duration time_to_settle = 2s;
inline constexpr Duration longest_joining = add_wait_range.longest + 200ms;
inline constexpr int spare_turns_to_rejoin = 6;

// Damage this many times rarer than that of another fault, at the same time, may be its doing.
inline constexpr std::size_t effects_per_fault = 2;
inline constexpr double nearly_all = 0.8;

struct Span {
  Instant start;
  Instant end;

  Span widened(Duration margin) const { return {start - margin, end + margin}; }
  bool contains(Instant time) const { return start <= time && time <= end; }
  bool contains(const Span& other) const { return contains(other.start) && contains(other.end); }
  bool overlaps(const Span& other) const { return start <= other.end && other.start <= end; }
};

bool is_silence(const Episode& episode);
bool is_damage(const Episode& episode);
std::size_t size_of(const Episode& episode);
std::size_t count_of(const Episode& episode, Sign sign);
bool is_misread(const Episode& episode);

/// Whether any upset could have left such symptoms.
bool is_unspecific(const Episode& episode);
bool is_well_marked(const Episode& episode);
bool hits_idle_line(const Episode& episode);

/// Whether hardly any whole request of a supposed second master was heard.
bool is_all_damage(const Episode& episode);
bool has_dropout(const Episode& episode);

struct Timeline {
  Timeline(std::vector<Episode>& all, const Scene& whole);

  std::size_t root_of(std::size_t episode) const;
  bool is_at_master(const Episode& damage) const;
  std::ptrdiff_t damage_within(const Span& span) const;
  double share_within(std::size_t episode, const Span& span) const;

  std::vector<Episode>& episodes;
  const Scene& scene;
  std::int64_t stations;
  Duration slack;  ///< Within which two things happen at the same time.
  std::vector<std::optional<std::size_t>> parents;  ///< The episode that each follows from.
  std::vector<Span> spans;
  std::vector<Instant> damage_times;
};

}  // namespace mewlink::analyzer
