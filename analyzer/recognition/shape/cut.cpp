#include "analyzer/recognition/shape/cut.h"

#include <algorithm>
#include <map>
#include <set>

#include "analyzer/recognition/shape/column.h"
#include "analyzer/recognition/shape/shape_syntax.h"
#include "core/line/uart.h"
#include "core/link/frame_sizes.h"

namespace mewlink::analyzer {
namespace {

constexpr std::size_t longest_undelimited = 6;
constexpr std::size_t longest_bare = 16;
constexpr std::size_t good_frames_per_odd_one = 40;

bool is_delimited(ByteView bytes, const w0::Delimiters& delimiters) {
  return bytes.size() > delimiters.after_end && delimiters.start.value_or(bytes[0]) == bytes[0] &&
         (!delimiters.end || Column{delimiters.after_end, true}.in(bytes) == delimiters.end);
}

bool may_be_bare(ByteView bytes, const Framing& framing) {
  if (framing.is_binary()) {
    const bool opens_well = framing.openings->evidence(bytes.first(1)) > 0;
    const bool is_stray = std::ranges::all_of(bytes, [](Byte byte) { return is_float_byte(byte); });
    return !is_stray && bytes.size() <= (opens_well ? longest_undelimited + 2 : 2);
  }
  const bool fits = is_delimited(bytes, framing.delimiters)
                        ? bytes.size() <= longest_bare
                        : bytes.size() <= longest_undelimited &&
                              bytes[0] != framing.delimiters.start &&
                              bytes[0] != framing.delimiters.end && !is_hex_digit(bytes[0]);
  return fits && std::ranges::all_of(bytes, [](Byte byte) { return byte > 0 && byte < '~'; });
}

/// A driver that lets go too early spoils the last byte, and must not go unnoticed.
std::optional<Byte> usual_last_byte(const Cut& cut) {
  if (cut.framing.checks.empty() || cut.framing.checks[0].code_end == 0) {
    return std::nullopt;
  }
  std::array<std::size_t, 256> counts{};
  for (const Heard& heard : cut.heard) {
    ++counts[heard.bytes.back()];
  }
  const auto byte = static_cast<Byte>(std::ranges::max_element(counts) - counts.begin());
  const bool is_delimiter = cut.framing.is_binary()
                                ? counts[byte] * 10 >= cut.heard.size() * 9
                                : byte < ' ' && counts[byte] * 3 >= cut.heard.size();
  return is_delimiter ? std::optional(byte) : std::nullopt;
}

/// Frames of the manual's other sizes may come only later, and with a check of their own.
void allow_unseen_commands(const Cut& cut, Framing& framing) {
  for (const std::size_t size : {w0::addition_size, w0::stop_size}) {
    if (std::ranges::none_of(cut.heard,
                             [size](const Heard& one) { return one.bytes.size() == size; })) {
      framing.bare.push_back({framing.delimiters.start, size});
    }
  }
}

}  // namespace

FrameList Cut::frames() const {
  FrameList list(heard.size());
  std::ranges::transform(heard, list.begin(), &Heard::bytes);
  return list;
}

Cut cut_sample(Framing framing, const Sample& sample) {
  Cut cut{std::move(framing)};
  const ByteView bytes = sample.chunks.bytes();
  std::size_t offset = 0;
  std::size_t good_until = 0;
  Instant last_end;
  cut.share = try_syntax(ShapeSyntax({cut.framing}), sample, [&](const Frame& frame) {
                if (frame.ok()) {
                  if (!cut.heard.empty()) {
                    cut.heard.back().wait_after = frame.start - last_end;
                  }
                  cut.heard.push_back({bytes.subspan(offset, frame.bytes.size()),
                                       bytes.subspan(good_until, offset - good_until)});
                  good_until = offset + frame.bytes.size();
                  last_end = frame.end;
                }
                offset += frame.bytes.size();
              }).good_share;
  return cut;
}

Cut with_odd_frames(const Cut& cut, const Sample& sample) {
  std::map<BareFrame, FrameList> left_over;
  std::set<BareFrame> checked;
  for (const Heard& heard : cut.heard) {
    checked.insert({heard.bytes[0], heard.bytes.size()});
    if (!heard.junk_before.empty()) {
      left_over[{heard.junk_before[0], heard.junk_before.size()}].push_back(heard.junk_before);
    }
  }
  Framing framing = cut.framing;
  framing.last_byte = usual_last_byte(cut);
  for (const auto& [like, runs] : left_over) {
    if (runs.size() < std::max<std::size_t>(3, cut.heard.size() / good_frames_per_odd_one)) {
      continue;
    }
    const bool is_text_frame = !framing.is_binary() && is_delimited(runs[0], framing.delimiters);
    const std::optional<FoundCheck> range = is_text_frame && !framing.checks.empty()
                                                ? find_range(framing.checks[0], runs)
                                                : std::nullopt;
    const auto bare =
        std::ranges::count_if(runs, [&](ByteView run) { return may_be_bare(run, framing); });
    if (range) {
      framing.checks.push_back(*range);
    } else if (!checked.contains(like) && bare * 10 >= std::ssize(runs) * 9) {
      framing.bare.push_back(like);
    }
  }
  const bool has_changed = framing.last_byte != cut.framing.last_byte ||
                           framing.checks.size() + framing.bare.size() >
                               cut.framing.checks.size() + cut.framing.bare.size();
  Cut better = has_changed ? cut_sample(std::move(framing), sample) : cut;
  if (!better.framing.is_binary()) {
    allow_unseen_commands(better, better.framing);
  }
  return better;
}

std::vector<bool> pauses_in(const Sample& sample) {
  constexpr std::size_t spare_places = 8;  // For guesses that reach past the end.
  std::vector<bool> pauses(sample.chunks.bytes().size() + spare_places);
  std::size_t offset = 0;
  for (std::size_t i = 1; i < sample.chunks.size(); ++i) {
    const Chunk before = sample.chunks[i - 1];
    const Chunk chunk = sample.chunks[i];
    offset += before.bytes.size();
    // Between two stamps lie the bytes of one of the chunks, and it may not be known which.
    std::size_t between = sample.source.stamped_at_end ? chunk.bytes.size() : before.bytes.size();
    if (sample.source.timestamps == Timestamps::unstated) {
      between = std::min(before.bytes.size(), chunk.bytes.size());
    }
    pauses[offset] =
        pauses[offset] || chunk.time - before.time >= sample.source.send_time(between + 1);
  }
  return pauses;
}

}  // namespace mewlink::analyzer
