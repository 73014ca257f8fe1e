#include "analyzer/recognition/shape/shape_finder.h"

#include <algorithm>
#include <cctype>
#include <ranges>
#include <utility>

#include "analyzer/recognition/shape/binary_finder.h"
#include "analyzer/recognition/shape/delimiter_finder.h"
#include "analyzer/recognition/shape/link_signs.h"
#include "analyzer/recognition/shape/measuring.h"
#include "core/link/frame_sizes.h"

namespace mewlink::analyzer {
namespace {

constexpr int most_tries_for_a_check = 6;
constexpr double least_share = 0.2;
constexpr double nearly_all = 0.995;

/// Characters between frames, which a floating line does not give, mean that a delimiter was
/// missed.
bool leaves_text(const Cut& cut) {
  const auto left_over = std::ranges::count_if(cut.heard, [](const Heard& heard) {
    return !heard.junk_before.empty() && heard.junk_before.back() > 0 &&
           heard.junk_before.back() <= '~';
  });
  return left_over * 10 >= std::ssize(cut.heard) * 9;
}

/// A start delimiter that does not always follow the end delimiter, since a lone ACK or the like
/// may come between.
std::optional<Byte> hidden_start(const Cut& cut) {
  constexpr std::size_t reach = 5;
  std::array<std::size_t, 256> counts{};
  std::array<std::size_t, 256> at_start{};
  for (const Heard& heard : cut.heard) {
    const ByteView head = heard.bytes.first(std::min(reach, heard.bytes.size() - 1));
    const auto delimiter = std::ranges::find_if(head | std::views::reverse,
                                                [](Byte byte) { return std::isalnum(byte) == 0; });
    if (delimiter != head.rend()) {
      ++counts[*delimiter];
      at_start[*delimiter] += delimiter + 1 == head.rend() ? 1 : 0;
    }
  }
  const auto start = static_cast<Byte>(std::ranges::max_element(counts) - counts.begin());
  if (start < ' ' && start != ascii::ack && at_start[start] * 2 > cut.heard.size()) {
    return start;  // Damage hides it in the others.
  }
  const bool is_hidden = counts[start] * 100 >= cut.heard.size() * 95 &&
                         at_start[start] * 10 < counts[start] * 9 && start != ascii::ack;
  const bool follows_ack = std::ranges::any_of(
      cut.heard, [](const Heard& heard) { return heard.bytes[0] == ascii::ack; });
  return is_hidden && (at_start[start] > 0 || follows_ack) ? std::optional(start) : std::nullopt;
}

/// The longer frames are data, whatever the shorter ones are.
std::optional<FoundCheck> check_of(const Cut& cut) {
  FrameList longer = cut.frames();
  const auto shorter = std::ranges::stable_partition(
      longer, [](ByteView frame) { return frame.size() + 4 >= w0::data_overhead; });
  const std::span<const ByteView> all = longer;
  return find_check(all.first(all.size() - shorter.size()), all.last(shorter.size()));
}

/// An XOR holds wherever the frames are cut, and an odd cut may take in stray bytes too. So a later
/// guess must read far more, or only do without a start delimiter that was really a type. Reading
/// all in more frames will do if it keeps the end delimiter: another would pass frames that lost
/// theirs.
bool is_better(const Cut& later, const Cut& earlier) {
  constexpr double far_more = 0.25;
  w0::Delimiters unstarted = earlier.framing.delimiters;
  unstarted.start.reset();
  const bool reads_more_frames = later.heard.size() * 100 > earlier.heard.size() * 101;
  const bool may_be_type = earlier.framing.delimiters.start >= ' ';
  if (later.framing.delimiters == unstarted) {
    return may_be_type && reads_more_frames;
  }
  const bool keeps_end = !earlier.framing.delimiters.end ||
                         later.framing.delimiters.end == earlier.framing.delimiters.end;
  return later.share > earlier.share + far_more ||
         (keeps_end && reads_more_frames && later.share > nearly_all);
}

/// The way with a check code if there is one, and else some without, the likeliest first.
std::vector<Cut> text_cuts(const Sample& sample) {
  std::optional<Cut> best;
  std::vector<Cut> unchecked;
  int tries = 0;
  for (w0::Delimiters delimiters : likely_delimiters(sample)) {
    Cut cut = cut_sample({delimiters}, sample);
    if (cut.share < least_share) {
      continue;
    }
    if (const std::optional<Byte> start = delimiters.start ? std::nullopt : hidden_start(cut)) {
      delimiters.start = start;
      cut = with_odd_frames(cut_sample({delimiters}, sample), sample);
    }
    // Boundaries that are a few bytes off give the same sizes. Only the right ones give a check.
    if (const std::optional<FoundCheck> check = check_of(cut)) {
      cut = with_odd_frames(cut_sample({.delimiters = delimiters, .checks = {*check}}, sample),
                            sample);
      if (!leaves_text(cut) && (!best || is_better(cut, *best))) {
        best = std::move(cut);
      }
    } else if (!leaves_text(cut)) {
      unchecked.push_back(std::move(cut));
    }
    if ((best && best->share > nearly_all) || ++tries == most_tries_for_a_check) {
      break;
    }
  }
  return best ? std::vector{*best} : unchecked;
}

/// An adapter's echo repeats every frame.
void drop_echoes(Cut& cut) {
  std::vector<Heard> once = cut.heard;
  const auto copies = std::ranges::unique(
      once, [](const Heard& a, const Heard& b) { return std::ranges::equal(a.bytes, b.bytes); });
  if (copies.size() * 5 > once.size() * 2) {
    once.erase(copies.begin(), copies.end());
    cut.heard = std::move(once);
  }
}

std::optional<Shape> shape_of(Cut cut, const Sample& sample, int rounds_needed,
                              const Expected& expected) {
  drop_echoes(cut);
  std::optional<Sorting> sorting = sort_frames(cut);
  const bool is_excerpt = rounds_needed == 0 && cut.share > 0.7 && !cut.framing.is_binary() &&
                          cut.heard.size() <= 2 * most_link_units &&
                          std::ranges::all_of(cut.frames(), w0::is_frame_size, &ByteView::size);
  if (!sorting && is_excerpt) {
    sorting = sort_by_manual_sizes(cut);
  }
  if (!sorting || std::cmp_less(sorting->rounds, rounds_needed)) {
    return std::nullopt;
  }
  Shape shape{cut.framing, sorting->kinds};
  if (sorting->ring) {
    shape.sender_fields = sorting->ring->fields;
    shape.senders_rise = sorting->ring->rises && sorting->ring->is_unit_like;
  }
  measure(cut, *sorting, expected.network, shape);
  return is_link(cut, *sorting, shape, sample.source, expected) ? std::optional(shape)
                                                                : std::nullopt;
}

}  // namespace

std::optional<Shape> find_shape(const Sample& sample, int rounds_needed, const Expected& expected) {
  const auto first_shape = [&](const std::vector<Cut>& cuts) -> std::optional<Shape> {
    for (const Cut& cut : cuts) {
      if (std::optional<Shape> shape = shape_of(cut, sample, rounds_needed, expected)) {
        return shape;
      }
    }
    return std::nullopt;
  };
  const std::vector<Cut> cuts = text_cuts(sample);
  std::optional<Shape> shape = first_shape(cuts);
  const bool is_text = !cuts.empty() && (shape || !cuts[0].framing.checks.empty());
  if (!is_text && (expected.is_link() || has_link_rate(sample.source))) {
    shape = first_shape(binary_cuts(sample));
  }
  return shape;
}

}  // namespace mewlink::analyzer
