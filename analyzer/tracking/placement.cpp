#include "analyzer/tracking/placement.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/line/uart.h"

namespace mewlink::analyzer {
namespace {

// Costs are minus the logarithm of a rough chance, so 2.3 is one time in ten.
constexpr double silent_turn_cost = 3;
constexpr double unexpected_turn_cost = 1.5;
constexpr double unknown_size_cost = 1.5;
constexpr double cost_per_size_ratio = 4;  // Times the logarithm of the ratio.
constexpr double most_size_cost = 4.5;
constexpr double whole_head_gain = 3.5;
constexpr double part_head_gain = 1.5;
constexpr double pause_in_frame_cost = 1.5;
constexpr double long_pause_in_frame_cost = 4;
constexpr double no_pause_between_frames_cost = 2;
constexpr double stray_cost = 1;
constexpr double stray_cost_per_byte = 0.4;
constexpr double most_stray_cost = 5.5;
constexpr double impossible = std::numeric_limits<double>::infinity();

constexpr std::size_t turnaround_bytes = 4;
constexpr Duration longest_opening = 25ms;  // Of a loose contact, within one frame.
constexpr std::size_t head_bytes_compared = 8;
constexpr std::size_t most_size_ratio = 12;  // From a sender at a far lower rate.
constexpr std::size_t longest_unplaced = 200;
constexpr std::size_t most_runs = 64;  // The search takes their square.

enum class Pause { none, brief, distinct, wide };

/// Pieces that follow each other too closely to be different frames.
struct Run {
  std::size_t offset = 0;
  std::size_t size = 0;
  Pause pause_before = Pause::wide;
  std::vector<Frame*> frames;
};

/// The longest wait that may be no pause on the line at all.
Duration longest_hidden(const SourceInfo& source) {
  return source.send_time(turnaround_bytes) +
         (source.has_exact_times() ? 0ns : scaled(source.resolution, 1.5));
}

Pause pause_between(const Frame& before, const Frame& frame, const SourceInfo& source) {
  if (before.direction != frame.direction) {
    return Pause::wide;
  }
  if (!frame.after_gap) {
    return frame.kind == FrameKind::junk ? Pause::none : Pause::brief;
  }
  if (!source.can_time_frames()) {
    return Pause::distinct;
  }
  const Duration wait = frame.start - before.end;
  if (wait <= longest_hidden(source)) {
    const bool is_next_packet = !source.has_exact_times() && wait < 2ms + source.send_time(2);
    return is_next_packet && frame.kind == FrameKind::junk ? Pause::none : Pause::brief;
  }
  return wait > longest_hidden(source) + longest_opening ? Pause::wide : Pause::distinct;
}

/// Until several turns are known, a frame may be as long as any protocol's.
std::size_t longest_frame_among(std::span<const Slot> slots) {
  constexpr std::size_t longest_of_all = 1100;
  constexpr std::size_t least = 256;
  std::size_t longest = 0;
  for (const Slot& slot : slots) {
    longest = std::max(longest, slot.expected.bytes.size());
  }
  return slots.size() < 3 || longest == 0 ? longest_of_all : std::max(longest, least);
}

class Placer {
 public:
  Placer(Burst& burst, const Surroundings& around, std::size_t longest_frame) : around_(around) {
    bool follows_good_frame = true;
    for (Burst::Piece& piece : burst.pieces()) {
      if (!piece.frame.is_whole()) {
        add(piece.frame, follows_good_frame);
      }
      follows_good_frame = piece.frame.is_whole();
    }
    if (!around.takes_cut) {
      drop_edges(longest_frame);
    }
  }

  std::vector<Placed> place(std::span<const Slot> slots) const {
    const std::vector<std::optional<std::size_t>> owners = best_owners(slots);
    std::vector<Placed> placed;
    for (std::size_t first = 0, end = 0; first < runs_.size(); first = end) {
      do {
        ++end;
      } while (end < runs_.size() && owners[end] == owners[first] &&
               (owners[first] || (runs_[end].pause_before < Pause::distinct &&
                                  runs_[end].offset - runs_[first].offset < longest_unplaced)));
      placed.push_back(gather(first, end, owners[first], slots));
    }
    return placed;
  }

 private:
  /// How the cheapest sharing of some runs among some slots ends.
  struct Step {
    double cost = impossible;
    std::size_t runs_taken = 0;
    bool by_slot = false;
  };

  void add(Frame& frame, bool follows_good_frame) {
    const Pause pause = follows_good_frame
                            ? Pause::wide
                            : pause_between(*runs_.back().frames.back(), frame, around_.source);
    if (pause != Pause::none || runs_.back().size >= longest_unplaced) {
      runs_.push_back({.offset = bytes_.size(), .pause_before = std::max(pause, Pause::brief)});
    }
    runs_.back().size += frame.bytes.size();
    runs_.back().frames.push_back(&frame);
    append(bytes_, frame.bytes);
  }

  /// What the recording begins or ends with is part of a frame, up to the nearest pause. More than
  /// one frame's bytes are not.
  void drop_edges(std::size_t longest) {
    const auto is_cut = [](const Run& run) {
      return std::ranges::count(run.frames, Damage::cut, &Frame::damage) > 0;
    };
    const bool is_first =
        runs_.front().frames.front()->number == 1 && around_.source.can_time_frames();
    if (is_first || is_cut(runs_.front())) {
      do {
        runs_.erase(runs_.begin());
      } while (!runs_.empty() &&
               (is_cut(runs_.front()) ||
                (runs_.front().pause_before < Pause::distinct && runs_.front().offset < longest)));
    }
    for (bool goes_on = !runs_.empty() && is_cut(runs_.back()); goes_on; runs_.pop_back()) {
      const Run& last = runs_.back();
      const bool may_be_middle =
          last.pause_before < Pause::distinct && bytes_.size() - last.offset < longest;
      goes_on = runs_.size() > 1 && (may_be_middle || is_cut(runs_[runs_.size() - 2]));
    }
  }

  ByteView bytes_of(std::size_t first, std::size_t end) const {
    const std::size_t to = runs_[end - 1].offset + runs_[end - 1].size;
    return ByteView(bytes_).subspan(runs_[first].offset, to - runs_[first].offset);
  }

  bool floats(ByteView bytes) const {
    return std::ranges::all_of(bytes,
                               [this](Byte byte) { return is_float_byte(byte, around_.source); });
  }

  double cost_as_stray(std::size_t run) const {
    const ByteView bytes = bytes_of(run, run + 1);
    const bool is_one_dip =
        floats(bytes) && std::ranges::count(bytes, bytes.front()) == std::ssize(bytes);
    const double by_size = is_one_dip ? 0 : stray_cost_per_byte * static_cast<double>(bytes.size());
    return std::min(stray_cost + by_size, most_stray_cost) +
           (runs_[run].pause_before == Pause::brief ? stray_cost : 0);
  }

  static double head_gain(ByteView bytes, const Expectation& expected) {
    int same = 0;
    int different = 0;
    for (std::size_t at = 0;
         at < std::min({bytes.size(), expected.bytes.size(), head_bytes_compared}); ++at) {
      if (expected.steady[at]) {
        ++(bytes[at] == expected.bytes[at] ? same : different);
      }
    }
    if (same < 2 || same <= different) {
      return 0;
    }
    return different == 0 ? whole_head_gain : part_head_gain;
  }

  /// Of taking `run` into a frame that began with the run `first`.
  double cost_to_go_on(std::size_t first, std::size_t run, const Slot& slot) const {
    const std::size_t so_far = runs_[run].offset - runs_[first].offset;
    const std::size_t size = slot.expected.bytes.size();
    const Pause pause = runs_[run].pause_before;
    const bool is_full = so_far >= (pause >= Pause::distinct ? size : most_size_ratio * size);
    if (is_full && (size > 0 || pause >= Pause::distinct)) {
      return impossible;
    }
    const bool starts_again = head_gain(bytes_of(run, run + 1), slot.expected) == whole_head_gain;
    if (starts_again || pause == Pause::wide) {
      return long_pause_in_frame_cost;
    }
    return pause == Pause::distinct ? pause_in_frame_cost : 0;
  }

  double cost_in_slot(std::size_t first, std::size_t end, const Slot& slot) const {
    const ByteView bytes = bytes_of(first, end);
    double cost = slot.is_due ? 0 : unexpected_turn_cost;
    for (std::size_t run = first; run < end && cost < impossible; ++run) {
      const Direction direction = runs_[run].frames.front()->direction;
      if (slot.direction.value_or(direction) != direction) {
        return impossible;
      }
      cost += run > first ? cost_to_go_on(first, run, slot) : 0;
    }
    cost += runs_[first].pause_before == Pause::brief ? no_pause_between_frames_cost : 0;
    if (slot.expected.bytes.empty()) {
      return cost + (bytes.size() < around_.shortest_frame ? most_size_cost : unknown_size_cost);
    }
    const double ratio =
        static_cast<double>(bytes.size()) / static_cast<double>(slot.expected.bytes.size());
    // A turn that is due explains any size better than silence does.
    const double most_cost = slot.is_due ? most_size_cost : 2 * most_size_cost;
    const bool may_be_any_size = slot.size_step > 0 && bytes.size() >= around_.shortest_frame;
    return cost +
           std::min(cost_per_size_ratio * std::abs(std::log(ratio)),
                    may_be_any_size ? unknown_size_cost : most_cost) -
           head_gain(bytes, slot.expected);
  }

  /// For each run, the slot that takes it.
  std::vector<std::optional<std::size_t>> best_owners(std::span<const Slot> slots) const {
    std::vector<std::optional<std::size_t>> owners(runs_.size());
    const std::size_t count = std::min(runs_.size(), most_runs);
    std::vector steps(slots.size() + 1, std::vector<Step>(count + 1));
    steps[0][0].cost = 0;
    for (std::size_t slot = 0; slot <= slots.size(); ++slot) {
      for (std::size_t end = 0; end <= count; ++end) {
        Step& best = steps[slot][end];
        const auto offer = [&best](const Step& step) {
          best = step.cost < best.cost ? step : best;
        };
        if (end > 0) {
          offer({steps[slot][end - 1].cost + cost_as_stray(end - 1), 1, false});
        }
        if (slot == 0) {
          continue;
        }
        const Slot& last = slots[slot - 1];
        offer({steps[slot - 1][end].cost + (last.is_due ? silent_turn_cost : 0), 0, true});
        for (std::size_t first = 0; first < end; ++first) {
          offer({steps[slot - 1][first].cost + cost_in_slot(first, end, last), end - first, true});
        }
      }
    }
    for (std::size_t slot = slots.size(), end = count; end > 0;) {
      const Step& step = steps[slot][end];
      slot -= step.by_slot ? 1 : 0;
      for (std::size_t taken = 0; taken < step.runs_taken; ++taken) {
        owners[--end] = step.by_slot ? std::optional(slot) : std::nullopt;
      }
    }
    return owners;
  }

  std::optional<bool> is_beside_frame(const Symptom& stray) const {
    const SourceInfo& source = around_.source;
    if (!source.can_time_frames()) {
      return std::nullopt;
    }
    const Duration reach = longest_hidden(source);
    const bool is_near = (around_.last_end && stray.start - *around_.last_end <= reach) ||
                         (around_.next_start && *around_.next_start - stray.end <= reach);
    const bool is_told = is_near ? source.has_exact_times() : source.knows_send_times();
    return is_told && source.knows_send_times() ? std::optional(is_near) : std::nullopt;
  }

  Placed gather(std::size_t first, std::size_t end, std::optional<std::size_t> slot,
                std::span<const Slot> slots) const {
    Placed placed{slot};
    Symptom& symptom = placed.symptom;
    for (std::size_t run = first; run < end; ++run) {
      for (Frame* frame : runs_[run].frames) {
        placed.frames.push_back(frame);
        if (!frame->marks.empty()) {
          symptom.marks.resize(symptom.heard.size(), ErrorMark::none);
          symptom.marks.insert(symptom.marks.end(), frame->marks.begin(), frame->marks.end());
        }
        append(symptom.heard, frame->bytes);
      }
    }
    symptom.marks.resize(symptom.marks.empty() ? 0 : symptom.heard.size(), ErrorMark::none);
    symptom.frame = placed.frames.front()->number;
    symptom.start = placed.frames.front()->start;
    symptom.end = placed.frames.back()->end;
    symptom.is_well_formed = placed.frames.size() == 1 && placed.frames[0]->damage == Damage::check;
    if (slot) {
      symptom.suspects = slots[*slot].suspects;
      symptom.expected = slots[*slot].expected.fitted_to(symptom.heard, slots[*slot].size_step);
    } else if (symptom.heard.size() < around_.shortest_frame || floats(symptom.heard)) {
      symptom.sign = Sign::stray;
      symptom.beside_frame = is_beside_frame(symptom);
    }
    return placed;
  }

  const Surroundings& around_;
  Bytes bytes_;
  std::vector<Run> runs_;
};

}  // namespace

bool is_float_byte(Byte byte, const SourceInfo& source) {
  return mewlink::is_float_byte(byte, source.line.value_or(SerialSettings{}).format.data_bits);
}

std::vector<Placed> place(Burst& burst, std::span<const Slot> slots, const Surroundings& around) {
  return Placer(burst, around, longest_frame_among(slots)).place(slots);
}

}  // namespace mewlink::analyzer
