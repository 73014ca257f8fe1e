#include "analyzer/recognition/shape/crc_chain.h"

#include <algorithm>
#include <set>

#include "core/link/frame_sizes.h"

namespace mewlink::analyzer {
namespace {

constexpr std::size_t most_between = 4;
constexpr std::size_t fewest_links = 8;
constexpr std::size_t fewest_codes = 3;
constexpr std::size_t most_links = 400;

// A cycle has at most 192 words, so it has a frame this short, within this many bytes.
constexpr std::size_t longest_first_link = 300;
constexpr std::size_t starts_tried = 900;

class Links {
 public:
  Links(ByteView bytes, const w0::Check& check) : bytes_(bytes), check_(check) {}

  /// The end of the nearest code that holds for the bytes from `from` on. Zeros prove nothing.
  std::optional<std::size_t> end_from(std::size_t from, std::size_t longest) {
    if (from + most_between >= bytes_.size()) {
      return std::nullopt;
    }
    const ByteView rest =
        bytes_.subspan(from, std::min(longest, bytes_.size() - most_between - from));
    info(check_.method).compute_prefixes(rest, codes_);
    for (std::size_t covered = 2; covered + 2 <= rest.size(); ++covered) {
      const unsigned written = in_order(rest[covered] << 8U | rest[covered + 1], check_.order);
      if (written != 0 && written == codes_[covered - 1]) {
        return from + covered + 2;
      }
    }
    return std::nullopt;
  }

  /// A lone byte may stand between some frames, so the fewest bytes between any two count.
  Chain follow(std::size_t from, std::size_t links) {
    Chain chain{check_, most_between};
    std::optional<std::size_t> end =
        end_from(from, links == most_links ? w0::longest_frame : longest_first_link);
    while (end && chain.ranges.size() < links) {
      chain.ranges.emplace_back(from, *end);
      const std::size_t last_end = *end;
      std::optional<std::size_t> nearest;
      for (std::size_t between = 0; between <= most_between; ++between) {
        end = end_from(last_end + between,
                       nearest ? *nearest - last_end - between - 1 : w0::longest_frame);
        from = end ? last_end + between : from;
        nearest = end ? end : nearest;
        if (nearest && *nearest <= last_end + most_between + 1) {
          break;
        }
      }
      end = nearest;
      chain.between = end ? std::min(chain.between, from - last_end) : chain.between;
    }
    return chain;
  }

  bool is_proven(const Chain& chain) const {
    std::set<std::string_view> codes;
    for (const auto& [from, to] : chain.ranges) {
      codes.insert(as_text(bytes_.subspan(to - 2, 2)));
    }
    return chain.ranges.size() >= fewest_links && codes.size() >= fewest_codes;
  }

  /// The finest that begins within some bytes of `first`, since a CRC may hold for several frames
  /// together too.
  std::optional<Chain> chain_near(std::size_t first) {
    std::optional<Chain> best;
    const auto length = [](const Chain& chain) {
      return chain.ranges.back().second - chain.ranges.front().first;
    };
    for (std::size_t from = first; from < first + starts_tried; ++from) {
      if (is_monotonous(from)) {
        continue;
      }
      Chain chain = follow(from, fewest_links);
      if (is_proven(chain) && (!best || length(chain) * 3 < length(*best) * 2)) {
        best = std::move(chain);
      }
    }
    return best ? std::optional(follow(best->ranges[1].first, most_links)) : best;
  }

 private:
  /// No frame begins with one byte over and over, but a sum holds for that again and again.
  bool is_monotonous(std::size_t from) const {
    constexpr std::size_t length = 32;
    return from + length <= bytes_.size() &&
           std::ranges::count(bytes_.subspan(from, length), bytes_[from]) == length;
  }

  ByteView bytes_;
  w0::Check check_;
  std::array<std::uint16_t, w0::longest_frame> codes_{};
};

}  // namespace

std::optional<Chain> find_chain(ByteView bytes) {
  // Damage may break every chain in one place.
  for (const std::size_t first : {most_between, std::max(most_between, bytes.size() / 2)}) {
    for (const CheckMethodInfo& method : check_methods) {
      for (const ByteOrder order : {ByteOrder::low_first, ByteOrder::high_first}) {
        std::optional<Chain> chain =
            method.bytes == 2 ? Links(bytes, {method.value, true, order}).chain_near(first)
                              : std::nullopt;
        if (chain) {
          return chain;
        }
      }
    }
  }
  return std::nullopt;
}

}  // namespace mewlink::analyzer
