#include "analyzer/diagnosis/case.h"

#include <algorithm>

#include <fmt/core.h>

namespace mewlink::analyzer {

bool Case::is_like(const Case& other) const {
  return cause->word == other.cause->word && culprits == other.culprits &&
         is_effect == other.is_effect && detail.is_at_tap == other.detail.is_at_tap;
}

void Case::add(const Case& later) {
  if (std::pair(later.confidence, -later.largest) < std::pair(confidence, -largest)) {
    confidence = later.confidence;
    detail = later.detail;
    alternatives = later.alternatives;
  }
  evidence.add(later.evidence);
  std::ranges::transform(signs, later.signs, signs.begin(), std::plus());
  turns += later.turns;
  incidents += later.incidents;
  largest = std::max(largest, later.largest);
  ongoing = later.ongoing;
  dropouts += later.dropouts;
  longest_dropout = std::max(longest_dropout, later.longest_dropout);
  hidden_dropouts += later.hidden_dropouts;
  knocked_out |= later.knocked_out;
}

void Case::extend(const Case& rest) {
  add(rest);
  incidents = 1;
  largest = evidence.count;
}

std::string_view Case::hedge() const {
  constexpr std::array<std::string_view, confidences.size()> hedges = {"", "likely ", "possibly "};
  return hedges[static_cast<std::size_t>(confidence)];
}

std::string Case::figures() const {
  const auto were = [](std::int64_t count) { return count == 1 ? "was" : "were"; };
  const std::int64_t damaged = count(Sign::damaged);
  const std::int64_t flagged = count(Sign::flagged) + count(Sign::flagged_packet);
  const std::int64_t silent = count(Sign::missed) + count(Sign::absent);
  std::vector<std::string> parts;
  if (damaged > 0 && turns > damaged) {
    parts.push_back(fmt::format("{} of {} frames {} damaged", damaged, turns, were(damaged)));
  } else if (damaged > 0) {
    parts.push_back(fmt::format("{} {} damaged", counted(damaged, "frame"), were(damaged)));
  }
  if (flagged > 0) {
    parts.push_back(counted(flagged, "frame") + " had a parity or framing error only");
  }
  if (silent > 0) {
    parts.push_back(counted(silent, "turn") + " had no frame");
  }
  if (count(Sign::stray) > 0) {
    parts.push_back("stray bytes came between frames " + counted(count(Sign::stray), "time"));
  }
  return parts.empty() ? "" : capitalised(listed(parts)) + ".";
}

}  // namespace mewlink::analyzer
