#include "analyzer/recognition/shape/check_finder.h"

#include <algorithm>
#include <set>

#include "core/link/frame_sizes.h"

namespace mewlink::analyzer {
namespace {

constexpr std::size_t most_bytes_after_code = 6;
constexpr std::size_t most_probes = 5;

// Bits of agreement that rule out chance, given how many checks of each kind are tried.
constexpr std::size_t bits_for_usual_range = 24;
constexpr std::size_t bits_for_any_range = 40;

using FrameSet = std::set<std::string_view>;

/// A few different frames, the shortest first, on which to try everything.
std::vector<ByteView> choose_probes(std::span<const ByteView> frames) {
  std::vector<ByteView> probes;
  FrameSet seen;
  for (const ByteView frame : frames) {
    if (seen.insert(as_text(frame)).second) {
      probes.push_back(frame);
    }
  }
  std::ranges::stable_sort(probes, {}, &ByteView::size);
  // Spread over the shorter half, so that one station's damage cannot spoil them all.
  const std::size_t step = std::max<std::size_t>(1, probes.size() / 2 / most_probes);
  std::vector<ByteView> chosen;
  for (std::size_t i = 0; i < probes.size() && chosen.size() < most_probes; i += step) {
    chosen.push_back(probes[i]);
  }
  return chosen;
}

/// Whether the range starts at or after a start delimiter, and runs up to the code or an end
/// delimiter.
bool is_usual(const FoundCheck& found) {
  return found.from <= 1 && found.to_end <= found.code_end + found.check.width() + 1;
}

bool is_proven(const FoundCheck& found, std::span<const ByteView> frames,
               std::span<const ByteView> others) {
  if (!found.holds_for_most(frames)) {
    return false;
  }
  // Frames count as different only by their codes: a constant field proves nothing.
  std::set<unsigned> different;
  for (const std::span<const ByteView> group : {frames, others}) {
    for (const ByteView frame : group) {
      if (found.holds(frame)) {
        different.insert(found.expected(frame));
      }
    }
  }
  return different.size() * 8 * info(found.check.method).bytes >=
         (is_usual(found) ? bits_for_usual_range : bits_for_any_range);
}

/// Every way in which the code of `method` could be written after the covered range.
std::vector<FoundCheck> placements(CheckMethod method, std::size_t from, std::size_t to_end) {
  std::vector<FoundCheck> found;
  for (const bool binary : {false, true}) {
    for (const ByteOrder order : {ByteOrder::high_first, ByteOrder::low_first}) {
      const w0::Check check{method, binary, order};
      if (order == ByteOrder::low_first && info(method).bytes == 1) {
        continue;
      }
      for (std::size_t after = 0; after <= most_bytes_after_code && after + check.width() <= to_end;
           ++after) {
        found.push_back({check, from, to_end, after});
      }
    }
  }
  return found;
}

bool holds_for_probes(const FoundCheck& found, std::span<const ByteView> probes,
                      std::span<const unsigned> first_codes) {
  const auto agrees = [&](std::size_t probe) {
    const ByteView frame = probes[probe];
    return found.check.read(frame.subspan(found.code_at(frame.size()), found.check.width())) ==
           first_codes[probe];
  };
  return (agrees(0) || (first_codes.size() > 1 && agrees(1))) &&
         std::ranges::count_if(probes, [&](ByteView frame) { return found.holds(frame); }) * 2 >
             std::ssize(probes);
}

constexpr std::size_t longest_trailer = 7;

/// For each piece, its code without the last 0, 1, 2 ... bytes.
using Endings = std::vector<std::array<std::uint16_t, longest_trailer>>;

Endings endings_of(std::span<const ByteView> pieces, const CheckMethodInfo& method,
                   std::size_t from) {
  Endings endings;
  std::vector<std::uint16_t> codes;
  for (const ByteView piece : pieces) {
    const ByteView covered = piece.subspan(std::min(from, piece.size()));
    codes.resize(covered.size());
    method.compute_prefixes(covered, codes);
    std::copy_n(codes.rbegin(), std::min(codes.size(), longest_trailer),
                endings.emplace_back().begin());
  }
  return endings;
}

/// Zero unless a fair share of the pieces agree. A code of zero proves nothing.
std::size_t agreeing_bits(const FoundCheck& found, std::span<const ByteView> pieces,
                          const Endings& endings) {
  std::set<unsigned> different;
  std::size_t holding = 0;
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    const ByteView piece = pieces[i];
    const unsigned code = endings[i][found.to_end];
    if (code != 0 && found.fits(piece.size()) &&
        found.check.read(piece.subspan(found.code_at(piece.size()), found.check.width())) == code) {
      different.insert(code);
      ++holding;
    }
  }
  return holding * 10 < pieces.size() * 3 ? 0
                                          : different.size() * 8 * info(found.check.method).bytes;
}

}  // namespace

bool FoundCheck::holds_for_most(std::span<const ByteView> frames) const {
  const auto holding = std::ranges::count_if(frames, [this](ByteView one) { return holds(one); });
  return holding > 0 && holding * 5 >= std::ssize(frames) * 3;
}

std::optional<FoundCheck> find_check(std::span<const ByteView> frames,
                                     std::span<const ByteView> others) {
  const std::vector<ByteView> probes = choose_probes(frames);
  std::vector<unsigned> codes(std::min<std::size_t>(probes.size(), 2));
  // Bytes that cancel each other let several ranges pass, so the widest is tried first.
  for (std::size_t left_out = 1;
       !probes.empty() && left_out <= std::min(w0::data_overhead, probes[0].size() - 1);
       ++left_out) {
    for (std::size_t from = 0; from < left_out; ++from) {
      for (const CheckMethodInfo& method : check_methods) {
        const FoundCheck range{{method.value}, from, left_out - from};
        std::ranges::transform(std::span(probes).first(codes.size()), codes.begin(),
                               [&range](ByteView probe) { return range.expected(probe); });
        for (const FoundCheck& found : placements(method.value, from, range.to_end)) {
          if (holds_for_probes(found, probes, codes) && is_proven(found, frames, others)) {
            return found;
          }
        }
      }
    }
  }
  return std::nullopt;
}

std::optional<FoundCheck> find_usual_check(std::span<const ByteView> pieces,
                                           std::size_t most_code_bytes) {
  constexpr std::size_t most_uncovered = 2;
  constexpr std::size_t bits_to_prove = 32;
  std::optional<FoundCheck> best;
  std::size_t best_bits = bits_to_prove - 1;
  for (const CheckMethodInfo& method : check_methods) {
    for (std::size_t from = 0; from <= most_uncovered && method.bytes <= most_code_bytes; ++from) {
      const Endings endings = endings_of(pieces, method, from);
      for (std::size_t to_end = 1; to_end < longest_trailer; ++to_end) {
        for (const FoundCheck& found : placements(method.value, from, to_end)) {
          const std::size_t bits = to_end == found.code_end + found.check.width()
                                       ? agreeing_bits(found, pieces, endings)
                                       : 0;
          if (bits > best_bits) {
            best = found;
            best_bits = bits;
          }
        }
      }
    }
  }
  return best;
}

std::optional<FoundCheck> find_range(const FoundCheck& like, std::span<const ByteView> frames) {
  if (like.holds_for_most(frames)) {
    return like;
  }
  FoundCheck found = like;
  for (found.to_end = like.code_end + like.check.width(); found.to_end <= like.to_end;
       ++found.to_end) {
    for (found.from = 0; found.from <= like.from; ++found.from) {
      if (found.holds_for_most(frames)) {
        return found;
      }
    }
  }
  return std::nullopt;
}

}  // namespace mewlink::analyzer
