// An adapter hears what it sends. A program that then reads as many bytes as the answer should have
// gets the start of its own request.

#include <algorithm>

#include <fmt/core.h>

#include "analyzer/diagnosis/case.h"
#include "analyzer/diagnosis/causes.h"

namespace mewlink::analyzer::cause {
namespace {

constexpr double fit_of_cut_echo = 300;
constexpr std::size_t shortest_echo = 4;

/// Whether the bytes start as their request does, and no answer would.
bool is_cut_echo(const Clues& clues) {
  const std::size_t size = std::min(clues.heard.size(), clues.request.size());
  return size >= shortest_echo &&
         std::ranges::equal(ByteView(clues.heard).first(size), ByteView(clues.request).first(size));
}

double fit_echo(const Clues& clues, const Scene& /*scene*/) {
  if (clues.sign == Sign::copied) {
    return 1;
  }
  if (clues.sign != Sign::damaged || !is_cut_echo(clues)) {
    return 0;
  }
  // Where the answer repeats the request, this may as well be an answer that lost its end.
  const ByteView head = clues.suspects.any() ? clues.expected.head() : ByteView();
  const std::size_t size = std::min(head.size(), clues.heard.size());
  const bool may_be_answer =
      !head.empty() && std::ranges::equal(head.first(size), ByteView(clues.heard).first(size));
  return may_be_answer ? 1 : fit_of_cut_echo;
}

/// A link repeats a short frame now and then after an upset. An echo repeats one in every cycle.
Detail look_at_echo(const Sighting& sighting, const Scene& scene) {
  const std::int64_t rounds = sighting.symptoms.back()->round - sighting.symptoms.front()->round;
  const bool is_rare =
      scene.is_link() && std::ssize(sighting.symptoms) * 2 < std::max<std::int64_t>(rounds, 10);
  return {.culprits = SenderSet(),
          .most_confidence = is_rare ? Confidence::possible : Confidence::certain};
}

Findings word_echo(const Case& sum, const Scene& /*scene*/) {
  std::string message = fmt::format("An adapter {}receives what it sends.", sum.hedge());
  if (const std::int64_t whole = sum.count(Sign::copied); whole > 0) {
    message += fmt::format(" {} came twice in a row.", counted(whole, "frame"));
  }
  if (const std::int64_t cut = sum.count(Sign::damaged); cut > 0) {
    message += fmt::format(" The start of a request came back {}.", counted(cut, "time"));
  }
  return {{.message = message}};
}

}  // namespace

const Cause echo{.code = Code::echo,
                 .nature = Nature::harmless,
                 .cost_on_line = 1,
                 .cost_of_change = 6,
                 .most_confidence = Confidence::certain,
                 .fit = fit_echo,
                 .look_closer = look_at_echo,
                 .word = word_echo};

}  // namespace mewlink::analyzer::cause
