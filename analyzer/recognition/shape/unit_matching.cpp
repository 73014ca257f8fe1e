#include "analyzer/recognition/shape/unit_matching.h"

#include <algorithm>

#include "core/network/frame_sizes.h"

namespace mewlink::analyzer {
namespace {

// A station with the planned words outweighs any number that merely have a planned unit.
constexpr int same_words = 100;
constexpr int other_words = 1;

int pair_score(ByteView frame, const Station* planned) {
  if (planned == nullptr) {
    return 0;
  }
  return w0::words_in(frame.size()) == total_words(planned->send) ? same_words : other_words;
}

/// Gathers what all of the best matchings say of each station.
class Verdicts {
 public:
  explicit Verdicts(std::size_t stations) : units_(stations), unmatched_(stations) {}

  int best() const { return best_; }

  void offer(int score, std::size_t station, std::optional<Unit> unit) {
    if (score > best_) {
      *this = Verdicts(units_.size());
      best_ = score;
    }
    if (score == best_ && unit) {
      units_[station].insert(*unit);
    } else if (score == best_) {
      unmatched_[station] = true;
    }
  }

  std::vector<UnitSet> candidates() const {
    std::vector<UnitSet> units(units_.size());
    for (std::size_t i = 0; i < units.size(); ++i) {
      units[i] = unmatched_[i] ? UnitSet() : units_[i];
    }
    return units;
  }

 private:
  int best_ = 0;
  std::vector<UnitSet> units_;
  std::vector<bool> unmatched_;
};

/// Reads each sender field as a unit number, in each way.
Verdicts by_fields(std::span<const ByteView> frames, const Shape& shape, const Network& network) {
  Verdicts verdicts(frames.size());
  for (const ColumnField& field : shape.sender_fields) {
    for (const w0::UnitCoding& coding : unit_codings) {
      std::vector<Unit> units;
      int score = 0;
      for (const ByteView frame : frames) {
        if (const std::optional<Unit> unit = coding.read(field.in(frame))) {
          units.push_back(*unit);
          score += pair_score(frame, network.find(*unit));
        }
      }
      for (std::size_t i = 0; i < units.size() && units.size() == frames.size(); ++i) {
        verdicts.offer(score, i, units[i]);
      }
    }
  }
  return verdicts;
}

using ScoreTable = std::vector<std::vector<int>>;

/// The best score for aligning the first i frames with the first j stations, in order.
ScoreTable align(std::span<const ByteView> frames, std::span<const Station* const> plan) {
  ScoreTable best(frames.size() + 1, std::vector<int>(plan.size() + 1));
  for (std::size_t i = 0; i < frames.size(); ++i) {
    for (std::size_t j = 0; j < plan.size(); ++j) {
      best[i + 1][j + 1] =
          std::max({best[i][j + 1], best[i + 1][j], best[i][j] + pair_score(frames[i], plan[j])});
    }
  }
  return best;
}

/// Lines the stations' sizes up with the plan's, from each station that could be the first.
Verdicts by_sizes(std::span<const ByteView> frames, const Shape& shape, const Network& network) {
  std::vector<const Station*> plan;
  for (const Unit unit : network.units().to_vector()) {
    plan.push_back(network.find(unit));
  }
  const std::vector<const Station*> plan_backwards(plan.rbegin(), plan.rend());
  const std::size_t count = frames.size();
  Verdicts verdicts(count);
  for (std::size_t first = 0; first < (shape.senders_rise ? 1 : count); ++first) {
    std::vector<ByteView> turned(count);
    std::ranges::rotate_copy(frames, frames.begin() + static_cast<std::ptrdiff_t>(first),
                             turned.begin());
    const ScoreTable before = align(turned, plan);
    const ScoreTable after = align(std::vector(turned.rbegin(), turned.rend()), plan_backwards);
    for (std::size_t i = 0; i < count; ++i) {
      const std::vector<int>& rest = after[count - 1 - i];
      for (std::size_t j = 0; j <= plan.size(); ++j) {
        verdicts.offer(before[i][j] + rest[plan.size() - j], (first + i) % count, std::nullopt);
        if (j < plan.size()) {
          verdicts.offer(before[i][j] + pair_score(turned[i], plan[j]) + rest[plan.size() - 1 - j],
                         (first + i) % count, plan[j]->unit);
        }
      }
    }
  }
  return verdicts;
}

}  // namespace

std::vector<UnitSet> match_units(std::span<const ByteView> frames, const Shape& shape,
                                 const Network& network) {
  const Verdicts fields = by_fields(frames, shape, network);
  const Verdicts sizes = by_sizes(frames, shape, network);
  const int alike = sizes.best() / same_words;
  if (alike * 2 < std::min<int>(static_cast<int>(frames.size()), network.units().size())) {
    return std::vector<UnitSet>(frames.size());  // It is some other network.
  }
  return fields.best() / same_words >= alike ? fields.candidates() : sizes.candidates();
}

}  // namespace mewlink::analyzer
