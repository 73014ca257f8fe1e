#include "analyzer/recognition/shape/delimiter_finder.h"

#include <algorithm>

#include "analyzer/recognition/shape/cut.h"

namespace mewlink::analyzer {
namespace {

constexpr std::size_t most_anchors = 8;
constexpr std::size_t most_after_end = 5;  // A CRC in hex, and perhaps one more byte.

constexpr std::size_t rarity_without_start = 6;

bool is_usual_end(Byte byte) {
  return byte == ascii::cr || byte == ascii::lf || byte == ascii::etx;
}

/// The characters outside the hex alphabet that come most often.
std::vector<Byte> anchors_in(ByteView bytes) {
  std::array<std::size_t, 256> counts{};
  for (const Byte byte : bytes) {
    ++counts[byte];
  }
  std::vector<Byte> anchors;
  for (Byte byte = 1; byte <= '~'; ++byte) {
    if (!is_hex_digit(byte) && byte != ascii::ack && counts[byte] >= 2 &&
        counts[byte] * 1000 >= bytes.size()) {
      anchors.push_back(byte);
    }
  }
  std::ranges::stable_sort(anchors, std::greater(), [&counts](Byte byte) {
    return std::pair(is_usual_end(byte) || byte == ascii::stx, counts[byte]);
  });
  anchors.resize(std::min(anchors.size(), most_anchors));
  return anchors;
}

struct Guess {
  w0::Delimiters delimiters;
  std::size_t votes = 0;
  std::size_t rarity = std::numeric_limits<std::size_t>::max() / 2;
};

std::size_t rarity_of(const w0::Delimiters& delimiters) {
  return delimiters.after_end + (delimiters.start ? 0 : rarity_without_start) +
         (delimiters.end && is_usual_end(*delimiters.end) ? 0 : 12) +
         (delimiters.start && is_usual_end(*delimiters.start) ? 24 : 0);
}

/// Stray bytes between frames may hide a delimiter part of the time.
std::optional<Byte> usual_delimiter(const std::array<std::size_t, 256>& counts,
                                    std::size_t boundaries) {
  for (Byte byte = 1; byte <= '~'; ++byte) {
    if (!is_hex_digit(byte) && counts[byte] * 10 > boundaries * 8) {
      return byte;
    }
  }
  return std::nullopt;
}

/// Supposes that frames start `shift` bytes after each `anchor`, and looks for the other delimiter.
Guess guess_from(Byte anchor, std::size_t shift, ByteView bytes, const std::vector<bool>& pauses) {
  Guess guess;
  std::array<std::array<std::size_t, 256>, most_after_end + 2> seen{};
  std::size_t boundaries = 0;
  for (std::size_t at = most_after_end + 2; at + shift < bytes.size(); ++at) {
    if (bytes[at] == anchor) {
      ++boundaries;
      guess.votes += pauses[at + shift] ? 1 : 0;
      const std::size_t between = shift == 0 && bytes[at - 1] == ascii::ack ? 1 : 0;
      for (std::size_t back = 0; back < seen.size(); ++back) {
        ++seen[back][bytes[at + shift - back - (back > 0 ? between : 0)]];
      }
    }
  }
  const auto delimiter_at = [&](std::size_t back) {
    return usual_delimiter(seen[back], boundaries);
  };
  guess.delimiters.start = delimiter_at(0) != ascii::ack ? delimiter_at(0) : std::nullopt;
  for (std::size_t back = 1; back < seen.size() && !guess.delimiters.end; ++back) {
    guess.delimiters.end = back == shift ? anchor : delimiter_at(back);
    guess.delimiters.after_end = guess.delimiters.end ? back - 1 : 0;
  }

  guess.rarity = rarity_of(guess.delimiters);
  if (seen[1][ascii::ack] * 2 > boundaries) {
    return {};  // A lone ACK is no part of the frame before it.
  }
  return guess;
}

}  // namespace

std::vector<w0::Delimiters> likely_delimiters(const Sample& sample) {
  const ByteView bytes = sample.chunks.bytes();
  if (std::ranges::count_if(bytes, is_hex_digit) * 4 < std::ssize(bytes)) {
    return {};
  }
  const std::vector<bool> pauses = pauses_in(sample);
  std::vector<Guess> guesses;
  std::size_t most_votes = 0;
  for (const Byte anchor : anchors_in(bytes)) {
    for (std::size_t shift = 0; shift <= most_after_end + 1; ++shift) {
      guesses.push_back(guess_from(anchor, shift, bytes, pauses));
      most_votes = std::max(most_votes, guesses.back().votes);
      // What most frames start with may be the type of a data frame, and no delimiter at all.
      if (Guess undelimited = guesses.back();
          undelimited.delimiters.start && undelimited.delimiters.end) {
        undelimited.delimiters.start.reset();
        undelimited.rarity += rarity_without_start;
        guesses.push_back(undelimited);
      }
    }
  }
  std::ranges::stable_sort(guesses, {}, [most_votes](const Guess& guess) {
    return std::pair(guess.rarity > 1 && (guess.votes + 2) * 3 < most_votes, guess.rarity);
  });
  std::vector<w0::Delimiters> delimiters;
  for (const Guess& guess : guesses) {
    if (std::ranges::count(delimiters, guess.delimiters) == 0) {
      delimiters.push_back(guess.delimiters);
    }
  }
  delimiters.emplace_back();
  return delimiters;
}

}  // namespace mewlink::analyzer
