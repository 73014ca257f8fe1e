// How long a link's turns are, and how many words that means.
#pragma once

#include <map>

#include "core/protocols/frame.h"

namespace mewlink::analyzer {

/// The data frames of one turn.
struct TurnSize {
  int frames = 0;
  std::size_t bytes = 0;

  void add(std::size_t frame_size) {
    ++frames;
    bytes += frame_size;
  }
  auto operator<=>(const TurnSize&) const = default;
};

/// A data frame has `overhead` + `per_word` w bytes.
struct WordFormula {
  std::size_t overhead = 0;
  std::size_t per_word = 0;

  std::optional<int> words_in(TurnSize turn) const {
    const std::size_t rest = static_cast<std::size_t>(turn.frames) * overhead;
    // Every frame comes here, and a division of 32 bits is the quicker.
    const auto payload = static_cast<std::uint32_t>(turn.bytes - rest);
    const auto step = static_cast<std::uint32_t>(per_word);
    if (turn.bytes < rest || payload % step != 0) {
      return std::nullopt;
    }
    return static_cast<int>(payload / step);
  }
  bool operator==(const WordFormula&) const = default;
};

struct Sizes {
  std::map<SenderKey, TurnSize> turns;  ///< Each station's usual one, or its longest if they vary.
  std::optional<WordFormula> formula;
  std::size_t longest_frame = 0;
  bool fit_plan = false;  ///< Whether each station sends the words of one in the network file.
  bool vary = false;
  bool are_split = false;  ///< Whether a station may take several frames.

  std::optional<int> words_in(TurnSize turn) const {
    return formula ? formula->words_in(turn) : std::nullopt;
  }

  /// Whether more may follow in the same turn, after a frame that has brought it to `so_far`.
  bool may_go_on(SenderKey sender, std::size_t frame_size, TurnSize so_far) const;
};

}  // namespace mewlink::analyzer
