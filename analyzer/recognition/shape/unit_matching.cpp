#include "analyzer/recognition/shape/unit_matching.h"

#include <algorithm>
#include <set>

namespace mewlink::analyzer {
namespace {

// A station with the planned words outweighs any number that merely have a planned unit.
constexpr int same_words = 100;
constexpr int other_words = 1;

/// What is known of the words that one station sends.
struct Sending {
  ByteView frame;
  std::optional<int> words;
  bool may_have_more = false;
};

int pair_score(const Sending& heard, const Station* planned) {
  if (planned == nullptr) {
    return 0;
  }
  const int words = total_words(planned->send);
  if (heard.words == words) {
    return same_words + (heard.may_have_more ? other_words : 0);
  }
  return !heard.words || (heard.may_have_more && *heard.words < words) ? same_words : other_words;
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

/// The ways to read a field's values as units: as digits or as they are, counted from 0 or from 1,
/// and with a constant such as 0x40 added.
std::vector<std::vector<Unit>> readings_of(std::span<const Sending> stations,
                                           const ColumnField& field) {
  std::vector<std::vector<Unit>> readings;
  for (const std::optional<Radix> radix : {std::optional(Radix::decimal), {Radix::hex}, {}}) {
    std::vector<unsigned> numbers;
    for (const Sending& station : stations) {
      if (!field.fits(station.frame)) {
        return {};
      }
      const std::optional<unsigned> number =
          radix ? read_digits(field.in(station.frame), *radix) : field.value(station.frame);
      numbers.push_back(number.value_or(std::numeric_limits<int>::max() / 2));
    }
    for (const unsigned first : {1, 0}) {
      const unsigned lowest = std::ranges::min(numbers);
      const unsigned base =
          radix == Radix::decimal || lowest < first ? 0 : (lowest - first) / 16 * 16;
      std::vector<Unit> units;
      units.reserve(numbers.size());
      for (const unsigned number : numbers) {
        units.push_back(Unit{static_cast<int>(number - base + 1 - first)});
      }
      if (std::ranges::all_of(units, is_link_unit) &&
          std::set(units.begin(), units.end()).size() == units.size()) {
        readings.push_back(std::move(units));
      }
    }
  }
  return readings;
}

Verdicts by_fields(std::span<const Sending> stations, std::span<const ColumnField> fields,
                   const Network& network) {
  Verdicts verdicts(stations.size());
  for (const ColumnField& field : fields) {
    for (const std::vector<Unit>& units : readings_of(stations, field)) {
      int score = 0;
      for (std::size_t i = 0; i < units.size(); ++i) {
        score += pair_score(stations[i], network.find(units[i]));
      }
      for (std::size_t i = 0; i < units.size(); ++i) {
        verdicts.offer(score, i, units[i]);
      }
    }
  }
  return verdicts;
}

using ScoreTable = std::vector<std::vector<int>>;

/// The best score for aligning the first i frames with the first j stations, in order.
ScoreTable align(std::span<const Sending> frames, std::span<const Station* const> plan) {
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
Verdicts by_sizes(std::span<const Sending> frames, const Shape& shape, const Network& network) {
  std::vector<const Station*> plan;
  for (const Unit unit : network.units().to_vector()) {
    plan.push_back(network.find(unit));
  }
  const std::vector<const Station*> plan_backwards(plan.rbegin(), plan.rend());
  const std::size_t count = frames.size();
  Verdicts verdicts(count);
  for (std::size_t first = 0; first < (shape.senders_rise ? 1 : count); ++first) {
    std::vector<Sending> turned(count);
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
  std::vector<Sending> stations;
  for (const ByteView frame : frames) {
    const auto usual = shape.sizes.turns.find(shape.sender_of(frame));
    const bool is_measured = usual != shape.sizes.turns.end();
    const TurnSize turn = is_measured ? usual->second : TurnSize{1, frame.size()};
    stations.push_back({frame, shape.sizes.words_in(turn),
                        shape.sizes.vary || (shape.sizes.are_split && !is_measured)});
  }
  if (shape.sizes.vary || !shape.sizes.formula) {
    // Sizes settle little here, so it takes a field that names planned units.
    const Verdicts field = by_fields(stations, std::span(shape.sender_fields).first(1), network);
    const bool fits = field.best() / same_words * 4 > std::ssize(frames) * 3;
    return fits ? field.candidates() : std::vector<UnitSet>(frames.size());
  }
  const Verdicts fields = by_fields(stations, shape.sender_fields, network);
  const Verdicts sizes = by_sizes(stations, shape, network);
  const int alike = sizes.best() / same_words;
  if (alike * 2 < std::min<int>(static_cast<int>(frames.size()), network.units().size())) {
    return std::vector<UnitSet>(frames.size());  // It is some other network.
  }
  return fields.best() / same_words >= alike ? fields.candidates() : sizes.candidates();
}

}  // namespace mewlink::analyzer
