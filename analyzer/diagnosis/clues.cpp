#include "analyzer/diagnosis/clues.h"

#include <algorithm>
#include <bit>

#include "analyzer/tracking/placement.h"

namespace mewlink::analyzer {
namespace {

constexpr std::size_t head_bytes = 3;
constexpr int fewest_steady_bytes = 8;  // For a share of them to mean something.
constexpr int fewest_steady_at_end = 4;
constexpr std::int64_t fewest_frames_for_mean = 8;
constexpr int cleared_bits_per_set_bit = 4;
constexpr double most_weight = 30;

void compare_steady_bytes(Clues& clues) {
  const Bytes& heard = clues.heard;
  const Bytes& expected = clues.expected.bytes;
  int steady = 0;
  int intact = 0;
  int steady_at_end = 0;  // In place, since the last that is not.
  int steady_in_tail = 0;
  int cleared_bits = 0;
  int set_bits = 0;
  for (std::size_t at = 0; at < expected.size(); ++at) {
    if (!clues.expected.steady[at]) {
      continue;
    }
    const std::size_t from_end = expected.size() - at;
    const bool fits_from_start = at < heard.size() && heard[at] == expected[at];
    const bool fits_from_end =
        from_end <= heard.size() && heard[heard.size() - from_end] == expected[at];
    ++steady;
    intact += fits_from_start || fits_from_end ? 1 : 0;
    steady_at_end = fits_from_end ? steady_at_end + 1 : 0;
    steady_in_tail += at >= expected.size() / 2 ? 1 : 0;
    if (heard.size() == expected.size()) {
      cleared_bits += std::popcount(static_cast<Byte>(expected[at] & ~heard[at]));
      set_bits += std::popcount(static_cast<Byte>(heard[at] & ~expected[at]));
    }
  }
  if (steady >= fewest_steady_bytes) {
    clues.intact_share = static_cast<double>(intact) / steady;
  }
  if (steady_in_tail >= fewest_steady_at_end) {
    clues.ends_well = steady_at_end >= fewest_steady_at_end;
  }
  clues.has_cleared_bits = cleared_bits >= cleared_bits_per_set_bit * (set_bits + 1);
}

void compare(Clues& clues) {
  const Bytes& heard = clues.heard;
  clues.surplus = std::ssize(heard) - std::ssize(clues.expected.bytes);
  clues.size_ratio =
      static_cast<double>(heard.size()) / static_cast<double>(clues.expected.bytes.size());
  const ByteView head = clues.expected.head();
  if (const std::size_t size = std::min({head.size(), head_bytes, heard.size()}); size > 0) {
    clues.head_is_intact = std::ranges::equal(head.first(size), ByteView(heard).first(size));
  }
  compare_steady_bytes(clues);
  const Bytes& before = clues.heard_before;
  clues.is_garbled_alike = clues.head_is_intact == false &&
                           std::min(heard.size(), before.size()) >= head_bytes &&
                           std::equal(heard.begin(), heard.begin() + head_bytes, before.begin());
}

}  // namespace

Clues Examiner::examine(Symptom symptom, const Scene& scene, std::span<const Bytes> samples) {
  Clues clues{std::move(symptom)};
  if (clues.heard.empty()) {
    return clues;
  }
  const std::size_t size =
      (clues.expected.bytes.empty() ? clues.heard : clues.expected.bytes).size();
  if (const double mean = scene.mean_frame_size();
      scene.traffic.frames - scene.traffic.bad_frames >= fewest_frames_for_mean && mean > 0) {
    clues.weight = std::min(static_cast<double>(size) / mean, most_weight);
  }
  const auto floats = std::ranges::count_if(
      clues.heard, [&scene](Byte byte) { return is_float_byte(byte, scene.source()); });
  clues.float_share = static_cast<double>(floats) / static_cast<double>(clues.heard.size());
  if (clues.sign != Sign::damaged) {
    return clues;
  }
  if (!clues.expected.bytes.empty()) {
    compare(clues);
  }
  // A frame that is misread is so from its start.
  const bool starts_well = clues.head_is_intact == true && clues.expected.head().size() > 1;
  if (!scene.recognition.garbling && scene.source().byte_time != 0ns) {
    if (samples.size() > 2 * samples_used_) {
      misreadings_.emplace(samples, scene.source().line);
      samples_used_ = samples.size();
    }
    if (misreadings_) {
      clues.misread = misreadings_->judge(clues.heard, clues.expected, starts_well);
    }
  }
  return clues;
}

}  // namespace mewlink::analyzer
