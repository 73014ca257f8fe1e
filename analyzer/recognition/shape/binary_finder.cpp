#include "analyzer/recognition/shape/binary_finder.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "analyzer/recognition/shape/crc_chain.h"
#include "core/link/frame_sizes.h"

namespace mewlink::analyzer {
namespace {

constexpr std::size_t most_binary_anchors = 8;
constexpr std::size_t most_paired_anchors = 4;
constexpr int deepest_anchor = 3;
constexpr std::size_t most_anchor_probes = 32;
constexpr std::size_t shortest_piece = 4;
constexpr std::size_t most_seeds = 6;
constexpr std::size_t longest_start_delimiter = 2;

constexpr double nearly_all_bytes = 0.99;
constexpr double least_share_if_weak = 0.98;
constexpr double least_anchor_share = 0.2;

/// Some frames, and the check that holds for them.
struct Seed {
  FoundCheck check;
  FrameList frames;
  std::size_t pauses = 0;  ///< How many of them follow one.
};

/// A piece too short for a frame, such as a closing flag, stays with the one before.
FrameList pieces_from(ByteView bytes, auto begins_at) {
  FrameList pieces;
  std::optional<std::size_t> start;
  for (std::size_t at = 1; at + shortest_piece < bytes.size(); ++at) {
    if (begins_at(at) && !begins_at(at + 1)) {
      if (start && at - *start <= w0::longest_frame) {
        pieces.push_back(bytes.subspan(*start, at - *start));
      }
      start = at;
    }
  }
  return pieces;
}

/// Cuts `shift` bytes before each anchor.
FrameList pieces_by(ByteView bytes, Byte anchor, Byte other_anchor, int shift) {
  return pieces_from(bytes, [=](std::size_t at) {
    return bytes[at + shift] == anchor || bytes[at + shift] == other_anchor;
  });
}

/// The commonest bytes but zero. One of them is likely a start byte, or the type of a data frame.
std::vector<Byte> binary_anchors_in(ByteView bytes) {
  std::array<std::size_t, 256> counts{};
  for (const Byte byte : bytes) {
    ++counts[byte];
  }
  std::vector<Byte> anchors(255);
  std::iota(anchors.begin(), anchors.end(), 1);
  std::ranges::stable_sort(anchors, std::greater(), [&counts](Byte byte) { return counts[byte]; });
  anchors.resize(most_binary_anchors);
  return anchors;
}

/// Adds the frames with which the runs of junk begin. A weak check holds by chance too, but not at
/// the same size in most runs that begin alike.
void add_frames_in_junk(const Cut& cut, const FoundCheck& check, FrameList& frames) {
  std::map<Byte, FrameList> alike;
  for (const Heard& heard : cut.heard) {
    ByteView junk = heard.junk_before;
    junk = junk.subspan(junk.size() > 1 && junk[0] == ascii::ack && !check.holds(junk) ? 1 : 0);
    if (check.holds(junk)) {
      frames.push_back(junk);
    } else if (junk.size() > shortest_piece) {
      alike[junk[0]].push_back(junk);
    }
  }
  for (const auto& [first, runs] : alike) {
    std::map<std::size_t, FrameList> by_size;
    for (const ByteView run : std::span(runs).first(std::min(runs.size(), most_anchor_probes))) {
      for (std::size_t size = shortest_piece; size < std::min(run.size(), w0::longest_frame);
           ++size) {
        if (check.holds(run.first(size)) && check.expected(run.first(size)) != 0) {
          by_size[size].push_back(run.first(size));
        }
      }
    }
    const auto usual =
        std::ranges::max_element(by_size, {}, [](const auto& one) { return one.second.size(); });
    if (usual != by_size.end() &&
        usual->second.size() >=
            std::max<std::size_t>(3, std::min(runs.size(), most_anchor_probes) / 4)) {
      frames.insert(frames.end(), usual->second.begin(), usual->second.end());
    }
  }
}

/// Where a frame is two that the check holds for.
std::optional<std::size_t> seam_in(ByteView frame, const FoundCheck& check) {
  const auto is_frame = [&check](ByteView part) {
    return check.holds(part) && check.expected(part) != 0;
  };
  for (std::size_t at = shortest_piece; at + shortest_piece <= frame.size(); ++at) {
    if (is_frame(frame.first(at)) && is_frame(frame.subspan(at))) {
      return at;
    }
  }
  return std::nullopt;
}

/// A CRC that starts from zero holds for two frames together, so they may have been learnt as one.
/// It holds within a frame by chance too, but not with ever new codes before the same byte.
void part_joined_frames(const Framing& framing, FrameList& frames) {
  constexpr std::size_t fewest_codes = 3;
  const FoundCheck& check = framing.checks[0];
  if (!framing.has_strong_check() || frames.size() < 2) {
    return;
  }
  Bytes twice(frames[1].begin(), frames[1].end());
  twice.insert(twice.end(), frames[1].begin(), frames[1].end());
  if (!check.holds(twice)) {
    return;
  }
  struct Seams {
    std::vector<std::pair<std::size_t, std::size_t>> places;  // Which frame, and where in it.
    std::set<unsigned> codes;
  };
  std::map<Byte, Seams> by_next_byte;
  for (std::size_t i = 0; i < frames.size(); ++i) {
    if (const std::optional<std::size_t> at = seam_in(frames[i], check)) {
      Seams& seams = by_next_byte[frames[i][*at] != 0 ? frames[i][*at] : frames[i][*at + 1]];
      seams.places.emplace_back(i, *at);
      seams.codes.insert(check.expected(frames[i].first(*at)));
    }
  }
  for (const auto& [next, seams] : by_next_byte) {
    for (const auto& [i, at] : seams.places) {
      const ByteView second = frames[i].subspan(at);
      if ((next != 0 && seams.codes.size() >= fewest_codes) ||
          framing.openings->evidence(second) >= framing.openings->strong()) {
        frames[i] = frames[i].first(at);
        frames.push_back(second);
      }
    }
  }
}

class Finder {
 public:
  explicit Finder(const Sample& sample)
      : sample_(sample), bytes_(sample.chunks.bytes()), pauses_(pauses_in(sample)) {}

  std::vector<Cut> cuts() {
    const FrameList between_pauses =
        pieces_from(bytes_, [this](std::size_t at) { return pauses_[at]; });
    grow(seed_by_chain());
    if (best_.share < nearly_all_bytes && sample_.source.has_exact_times()) {
      grow(seed_among(between_pauses, 2));
    }
    for (const Seed& seed :
         best_.share < nearly_all_bytes ? seeds_by_anchors() : std::vector<Seed>()) {
      if (best_.share < nearly_all_bytes) {
        grow(seed);
      }
    }
    if (best_.framing.has_strong_check() && best_.share >= least_anchor_share) {
      return {best_};
    }
    // With less than a 16-bit check, bytes left over may be frames that were missed, and not
    // damage.
    if (best_.share >= least_anchor_share) {
      return best_.share >= least_share_if_weak ? std::vector{best_} : std::vector<Cut>();
    }
    std::vector<Cut> unchecked;
    if (sample_.source.has_exact_times()) {
      unchecked.push_back(grown({}, between_pauses));
    }
    std::vector<FrameList> anchored;
    for (const Byte anchor : binary_anchors_in(bytes_)) {
      anchored.push_back(pieces_by(bytes_, anchor, anchor, 0));
    }
    unchecked.push_back(grown(
        {}, *std::ranges::max_element(
                anchored, {}, [this](const FrameList& pieces) { return after_pauses(pieces); })));
    std::erase_if(unchecked, [](const Cut& cut) { return cut.share < least_share_if_weak; });
    return unchecked;
  }

 private:
  /// How many pieces have a pause before them, or before their byte at `offset`.
  std::size_t after_pauses(const FrameList& pieces, std::size_t offset = 0) const {
    return std::ranges::count_if(pieces, [this, offset](ByteView piece) {
      return pauses_[piece.data() - bytes_.data() + offset];
    });
  }

  std::optional<Seed> seed_among(FrameList pieces, std::size_t most_code_bytes) const {
    FrameList probes;
    const std::size_t step = pieces.size() / most_anchor_probes / 2 * 2 + 1;
    for (std::size_t at = 0; at < pieces.size(); at += step) {
      probes.push_back(pieces[at]);
    }
    const std::optional<FoundCheck> check = find_usual_check(probes, most_code_bytes);
    if (!check) {
      return std::nullopt;
    }
    std::erase_if(pieces, [&check](ByteView piece) { return !check->holds(piece); });
    const std::size_t pauses = after_pauses(pieces);
    return Seed{*check, std::move(pieces), pauses};
  }

  /// Whether the bytes between two checked ranges end one frame or begin the next, only the pauses
  /// can tell.
  std::optional<Seed> seed_by_chain() const {
    std::optional<Chain> chain = find_chain(bytes_);
    if (chain && chain->between > 0 && bytes_[chain->ranges[0].second] == ascii::ack &&
        bytes_[chain->ranges[1].second] == ascii::ack &&
        chain->ranges[1].first - chain->ranges[0].second == chain->between) {
      --chain->between;
    }
    std::optional<Seed> best;
    for (std::size_t trailer = 0; chain && trailer <= chain->between; ++trailer) {
      Seed seed{{chain->check, chain->between - trailer, trailer + 2, trailer}};
      for (const auto& [from, to] : chain->ranges) {
        seed.frames.push_back(bytes_.subspan(from - seed.check.from, to - from + chain->between));
      }
      seed.pauses = after_pauses(seed.frames);
      best = !best || seed.pauses > best->pauses + 1 ? seed : best;
    }
    return best;
  }

  /// The finest cuts first, since an XOR holds for several frames together too.
  std::vector<Seed> seeds_by_anchors() const {
    const std::vector<Byte> anchors = binary_anchors_in(bytes_);
    const auto rating = [](const Seed& seed) {
      return (seed.frames.size() + seed.pauses) * (seed.check.code_end == 0 ? 21 : 20);
    };
    std::vector<Seed> seeds;
    for (std::size_t first = 0; first < anchors.size(); ++first) {
      for (std::size_t second = first; second == first || second < most_paired_anchors; ++second) {
        for (int shift = -1; shift <= deepest_anchor; ++shift) {
          const std::size_t code_bytes = first == second && shift == 0 ? 2 : 1;
          std::optional<Seed> seed =
              seed_among(pieces_by(bytes_, anchors[first], anchors[second], shift), code_bytes);
          if (seed && std::ranges::none_of(seeds, [&seed](const Seed& other) {
                return other.frames.size() == seed->frames.size() &&
                       other.frames[0].data() == seed->frames[0].data();
              })) {
            seeds.push_back(std::move(*seed));
          }
        }
      }
    }
    std::ranges::stable_sort(seeds, std::greater(), rating);
    seeds.resize(std::min(seeds.size(), most_seeds));
    return seeds;
  }

  /// What some frames teach finds more, and those teach more.
  Cut grown(const std::vector<FoundCheck>& checks, FrameList frames) const {
    constexpr int most_rounds = 8;
    Cut cut;
    for (int round = 0; round < most_rounds && !frames.empty(); ++round) {
      Cut next = cut_sample(
          {.openings = Openings(frames, bytes_), .checks = checks, .bare = cut.framing.bare},
          sample_);
      next = with_odd_frames(next, sample_);
      const bool has_grown = next.share > cut.share + 0.002 ||
                             (next.share >= cut.share && next.heard.size() > cut.heard.size());
      cut = std::move(next);
      if (!has_grown) {
        break;
      }
      frames = cut.frames();
      if (!checks.empty()) {
        std::erase_if(frames, [&cut](ByteView frame) {
          const FoundCheck* check = cut.framing.check_of(frame);
          return check == nullptr || check->expected(frame) == 0;
        });
        part_joined_frames(cut.framing, frames);
        add_frames_in_junk(cut, checks[0], frames);
      }
    }
    return cut;
  }

  /// A byte or two that come before nearly every frame are its start delimiter, unless they are an
  /// ACK.
  std::optional<Seed> with_start_delimiter(const Cut& cut) const {
    std::map<std::size_t, FrameList> by_delimiter_size;
    std::size_t checked = 0;
    for (std::size_t i = 1; i < cut.heard.size(); ++i) {
      const ByteView before = cut.heard[i - 1].bytes;
      const Heard& heard = cut.heard[i];
      checked += heard.bytes.size() > longest_start_delimiter ? 1 : 0;
      if (before.size() <= longest_start_delimiter && before[0] != ascii::ack &&
          heard.bytes.size() > longest_start_delimiter && heard.junk_before.empty()) {
        by_delimiter_size[before.size()].emplace_back(before.data(),
                                                      before.size() + heard.bytes.size());
      }
    }
    for (auto& [size, frames] : by_delimiter_size) {
      if (frames.size() * 10 >= checked * 9 && after_pauses(frames) >= after_pauses(frames, size)) {
        FoundCheck check = cut.framing.checks[0];
        check.from += size;
        return Seed{check, std::move(frames)};
      }
    }
    return std::nullopt;
  }

  void grow(const std::optional<Seed>& seed) {
    Cut cut = seed ? grown({seed->check}, seed->frames) : Cut();
    if (const std::optional<Seed> delimited = with_start_delimiter(cut)) {
      cut = grown({delimited->check}, delimited->frames);
    }
    if (cut.share > best_.share + 0.004) {
      best_ = std::move(cut);
    }
  }

  const Sample& sample_;
  ByteView bytes_;
  std::vector<bool> pauses_;
  Cut best_;
};

}  // namespace

std::vector<Cut> binary_cuts(const Sample& sample) {
  return Finder(sample).cuts();
}

}  // namespace mewlink::analyzer
