#include "analyzer/recognition/shape/ring.h"

#include <algorithm>
#include <functional>
#include <map>
#include <numeric>
#include <set>
#include <tuple>
#include <utility>

#include "core/link/frame_sizes.h"

namespace mewlink::analyzer {
namespace {

constexpr std::size_t most_senders = most_link_units + 2;
constexpr std::size_t most_values = 3 * most_senders;  // Damage can slip past a check.
constexpr int most_frames_in_turn = 16;
constexpr std::size_t deepest_field = w0::data_overhead + 4;

constexpr std::size_t usual_sender_depth = 8;

/// Frames in a row that have the same value.
struct Run {
  unsigned value = 0;
  std::span<const Heard> frames;
};

struct RingCandidate {
  Ring ring;
  bool is_in_others = false;
  std::vector<unsigned> numbers;
};

std::vector<Run> runs_of(std::span<const Heard> frames, const ColumnField& field) {
  std::vector<Run> runs;
  std::vector<unsigned> values;
  for (const Heard& frame : frames) {
    if (!field.fits(frame.bytes)) {
      return {};
    }
    const unsigned value = field.value(frame.bytes);
    if (!runs.empty() && runs.back().value == value) {
      runs.back().frames = {runs.back().frames.data(), &frame + 1};
      continue;
    }
    runs.push_back({value, {&frame, 1}});
    if (std::ranges::find(values, value) == values.end()) {
      values.push_back(value);
    }
    if (values.size() > most_values) {
      return {};
    }
  }
  return runs;
}

/// Whether only frames of one size are followed by another of their run, and the last ones vary.
/// So it is where a station sends as many frames as its changed words fill.
bool fills_frames(std::span<const Run> runs) {
  constexpr std::size_t fewest_last_sizes = 4;
  std::map<std::size_t, std::size_t> earlier_sizes;
  std::set<std::size_t> last_sizes;
  std::size_t earlier = 0;
  std::size_t full = 0;
  for (const Run& run : runs) {
    last_sizes.insert(run.frames.back().bytes.size());
    for (const Heard& frame : run.frames.first(run.frames.size() - 1)) {
      ++earlier;
      full = std::max(full, ++earlier_sizes[frame.bytes.size()]);
    }
  }
  return last_sizes.size() >= fewest_last_sizes && full * 100 >= earlier * 98 &&
         earlier < runs.size() * most_frames_in_turn;
}

/// Whether each value is nearly always followed by the same as last time, after as many frames.
bool comes_round(std::span<const Run> runs) {
  std::map<unsigned, std::pair<unsigned, std::size_t>> last;
  std::size_t judged = 0;
  std::size_t same_next = 0;
  std::size_t same_length = 0;
  for (std::size_t i = 1; i < runs.size(); ++i) {
    const Run& run = runs[i - 1];
    // Damage hides some turns, but a station that is always garbled hides the same ones.
    const std::pair now(runs[i].value, run.frames.size());
    const auto [before, is_new] = last.try_emplace(run.value, now);
    const bool is_excused =
        !runs[i].frames[0].junk_before.empty() && before->second.first != now.first;
    if (!is_new && !is_excused) {
      ++judged;
      same_next += before->second.first == now.first ? 1 : 0;
      same_length +=
          before->second.second == now.second && now.second <= most_frames_in_turn ? 1 : 0;
      before->second = now;
    }
  }
  return judged > 0 && same_next * 10 >= judged * 7 &&
         (same_length * 4 >= judged || fills_frames(runs));
}

/// How a value recurs.
struct Recurrence {
  std::size_t turns = 0;
  std::size_t kept = 0;  ///< Of those, the ones before which no other value came twice.
  std::size_t last = 0;
};

/// The values that keep their turns, and the most that do so at one time.
std::optional<Ring> ring_of(std::span<const Run> runs) {
  std::map<unsigned, Recurrence> values;
  Ring ring;
  std::size_t repeat_start = 0;
  std::size_t length = 0;  // Of a round,
  std::size_t steady = 0;  // and for how many turns it has been that.
  for (std::size_t i = 0; i < runs.size(); ++i) {
    Recurrence& value = values[runs[i].value];
    const bool is_kept = value.turns > 0 && value.last >= repeat_start;
    steady = is_kept && i - value.last == length ? steady + 1 : 1;
    length = is_kept ? i - value.last : 0;
    if (steady >= std::min(2 * length, runs.size() / 3)) {
      ring.size = std::max(ring.size, length);
    }
    value.kept += is_kept ? 1 : 0;
    repeat_start = value.turns++ > 0 ? std::max(repeat_start, value.last) : repeat_start;
    value.last = i;
  }
  std::size_t turns = 0;
  for (const auto& [value, recurrence] : values) {
    if (recurrence.kept > 0 && recurrence.kept * 2 + 1 >= recurrence.turns) {
      ring.senders.push_back(value);
      ring.rounds = std::max(ring.rounds, recurrence.turns);
      turns += recurrence.turns;
    }
  }
  const bool is_ring =
      ring.size > 1 && ring.senders.size() <= most_senders && turns * 100 + 200 >= runs.size() * 94;
  return is_ring ? std::optional(ring) : std::nullopt;
}

double unlikeness_of(std::span<const Run> runs) {
  std::map<std::pair<unsigned, std::size_t>, ByteView> last;
  double differing = 0;
  double compared = 0;
  for (const Run& run : runs) {
    for (std::size_t place = 0; const Heard& frame : run.frames) {
      const ByteView before = std::exchange(last[{run.value, place++}], frame.bytes);
      const auto weight = static_cast<double>(before.empty() ? 0 : frame.bytes.size());
      compared += weight;
      const ByteView head =
          before.first(std::min({before.size(), frame.bytes.size(), deepest_field}));
      differing += weight * std::inner_product(head.begin(), head.end(), frame.bytes.begin(), 0,
                                               std::plus(), std::not_equal_to());
      differing += before.size() != frame.bytes.size() ? 2 * weight : 0;
    }
  }
  return differing / std::max(compared, 1.0);
}

/// A station takes several frames when one is full, or else every station does.
void judge_runs(std::span<const Run> runs, Ring& ring) {
  std::size_t longest = 0;
  for (const Run& run : runs) {
    for (const Heard& frame : run.frames) {
      longest = std::max(longest, frame.bytes.size());
    }
  }
  std::size_t as_the_last = 0;
  std::size_t unfilled = 0;
  const auto is_unfilled = [longest](const Heard& frame) {
    return frame.bytes.size() + 2 < longest;
  };
  for (std::size_t before = 0; const Run& run : runs) {
    as_the_last += run.frames.size() > 1 && run.frames.size() == before ? 1 : 0;
    unfilled += std::ranges::any_of(run.frames.first(run.frames.size() - 1), is_unfilled) ? 1 : 0;
    before = run.frames.size();
  }
  ring.is_merged = unfilled * 25 > runs.size() && as_the_last * 10 < runs.size() * 6;
  ring.is_pure = unfilled * 100 <= runs.size();
}

/// By their digits, where all of them are digits.
std::vector<unsigned> as_numbers(std::span<const unsigned> values, const ColumnField& field) {
  for (const Radix radix : {Radix::decimal, Radix::hex}) {
    std::vector<unsigned> numbers;
    for (const unsigned value : values) {
      const std::array bytes = {static_cast<Byte>(value >> 8U), static_cast<Byte>(value)};
      if (const std::optional<unsigned> number =
              read_digits(ByteView(bytes).last(field.width), radix)) {
        numbers.push_back(*number);
      }
    }
    if (numbers.size() == values.size()) {
      return numbers;
    }
  }
  return {values.begin(), values.end()};
}

std::optional<RingCandidate> try_field(const ColumnField& field, std::span<const Heard> frames,
                                       std::span<const Heard> others, bool is_binary) {
  const std::vector<Run> runs = runs_of(frames, field);
  std::optional<Ring> found = comes_round(runs) ? ring_of(runs) : std::nullopt;
  if (!found) {
    return std::nullopt;
  }
  Ring& ring = *found;
  ring.fields = {field};
  std::size_t rising = 0;
  for (std::size_t i = 1; i < runs.size(); ++i) {
    rising += runs[i].value > runs[i - 1].value ? 1 : 0;
  }
  const std::vector<unsigned> numbers = is_binary ? ring.senders : as_numbers(ring.senders, field);
  const std::size_t span = numbers.back() - numbers.front() + 1;
  const auto wraps_once_a_round = [&ring](std::size_t wraps) {
    return wraps * 4 <= ring.rounds * 5 + 4;
  };
  ring.rises = wraps_once_a_round(runs.size() - 1 - rising);
  ring.is_unit_like =
      span <= most_link_units + 1 && numbers.size() <= ring.size + 1 &&
      span <= (ring.rises || wraps_once_a_round(rising) ? 2 * ring.size + 2 : ring.size);
  judge_runs(runs, ring);
  ring.may_count =
      (numbers.size() > 2 && numbers.front() % 16 == 0 && (span == 4 || span == 8 || span == 10)) ||
      span >= 12;
  ring.unlikeness = unlikeness_of(runs);
  const auto names_master = [&](const Heard& other) {
    return field.fits(other.bytes) && field.value(other.bytes) == ring.senders.front();
  };
  const bool is_in_others = std::ranges::count_if(others, names_master) * 2 >
                            static_cast<std::ptrdiff_t>(std::min(ring.rounds, others.size()));
  return RingCandidate{ring, is_in_others, numbers};
}

/// Whether a byte, or two hex digits, go up by one from each frame to the next.
bool counts_frames(std::span<const Heard> heard, const ColumnField& field) {
  std::size_t tried = 0;
  std::size_t steps = 0;
  std::set<unsigned> values;
  for (std::optional<unsigned> last; const Heard& frame : heard) {
    std::optional<unsigned> now;
    if (field.fits(frame.bytes)) {
      now = field.width == 1 ? field.value(frame.bytes) : read_digits(field.in(frame.bytes));
    }
    if (now && last && *now == *last + 1) {
      ++steps;
      values.insert(*now);
    }
    tried += now ? 1 : 0;
    last = now ? now : last;
  }
  return steps * 100 > tried * 95 && values.size() > 2 * most_senders;
}

}  // namespace

double Ring::rating() const {
  const double weight = is_unit_like ? (is_merged ? 1.3 : 10) : (is_merged ? 0.5 : 1);
  const auto stations = static_cast<double>(std::min(size, senders.size()));
  const bool is_early = !field().column.from_end && field().column.distance < usual_sender_depth;
  return weight * (is_early ? 1 : 0.6) * (field().mask == 0xFF ? 1 : 0.7) *
         (may_count && size > 8 ? 0.5 : 1) * stations * stations /
         static_cast<double>(std::max(size, senders.size()));
}

bool Ring::is_outrun_by(const Ring& other) const {
  if (!may_count || other.is_merged || (!other.is_unit_like && other.size <= 2)) {
    return false;
  }
  // A counter's own digits make the frames of the true ring differ.
  const double allowance = senders.size() > 8 ? 3 : 1.2;
  return (senders.size() > 8 && other.unlikeness + 3 < unlikeness && other.rounds >= rounds) ||
         (other.rounds * 10 > rounds * 12 + 10 && other.unlikeness <= unlikeness + allowance);
}

std::vector<ColumnField> possible_sender_fields(std::span<const Heard> heard, bool is_binary) {
  const std::vector<ColumnField> forms =
      is_binary ? std::vector<ColumnField>{{{}, 1}, {{}, 1, 0xF0}, {{}, 1, 0x0F}}
                : std::vector<ColumnField>{{{}, 2}, {{}, 1}};
  std::vector<ColumnField> fields;
  for (ColumnField field : forms) {
    for (const Column column : edge_columns(deepest_field)) {
      field.column = column;
      fields.push_back(field);
    }
  }
  for (const Column column : edge_columns(deepest_field)) {
    if (const ColumnField counter{column, forms[0].width}; counts_frames(heard, counter)) {
      std::erase_if(fields, [&](const ColumnField& field) {
        return counter.covers(field.column) || field.covers(column);
      });
    }
  }
  return fields;
}

std::vector<Ring> find_rings(std::span<const Heard> frames, std::span<const Heard> others,
                             std::span<const ColumnField> fields, bool is_binary) {
  std::vector<RingCandidate> all;
  for (const ColumnField& field : fields) {
    if (std::optional<RingCandidate> candidate = try_field(field, frames, others, is_binary)) {
      all.push_back(std::move(*candidate));
    }
  }
  std::ranges::stable_sort(all, {}, [](const RingCandidate& one) {
    return std::make_tuple(-one.ring.rating(), !one.ring.rises,
                           one.numbers.back() > most_link_units, !one.is_in_others,
                           one.numbers.back() - one.numbers.front());
  });
  std::vector<Ring> rings;
  for (const RingCandidate& candidate : all) {
    const auto alike = std::ranges::find_if(rings, [&ring = candidate.ring](const Ring& other) {
      return other.senders.size() == ring.senders.size() && other.rounds <= ring.rounds + 2 &&
             ring.rounds <= other.rounds + 2;
    });
    if (alike != rings.end()) {
      alike->fields.push_back(candidate.ring.field());
    } else {
      rings.push_back(candidate.ring);
    }
  }
  return rings;
}

}  // namespace mewlink::analyzer
