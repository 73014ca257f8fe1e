// Another master asks without regard to the first. Its requests fall between a request and its
// answer, or on top of other frames.

#include <fmt/core.h>

#include "analyzer/diagnosis/case.h"
#include "analyzer/diagnosis/causes.h"

namespace mewlink::analyzer::cause {
namespace {

/// Two frames that overlap in part are longer than either.
constexpr std::ptrdiff_t least_overhang = 2;

double fit_of_damage(const Clues& clues) {
  if (!clues.surplus) {
    return 0.5;
  }
  if (*clues.surplus >= least_overhang) {
    return 0.9;
  }
  // A request within a long frame spoils more than a byte or two of it.
  const bool is_slight = clues.intact_share &&
                         (1 - *clues.intact_share) * static_cast<double>(clues.heard.size()) < 2.5;
  return clues.weight * (is_slight ? 0.15 : 0.6);
}

double fit(const Clues& clues, const Scene& scene) {
  if (scene.is_link() || scene.syntax().protocol() == Protocol::generic) {
    return 0;
  }
  switch (clues.sign) {
    case Sign::other_side:
      return 1;
    case Sign::cut_in:
      return 0.3;
    case Sign::damaged:
      return fit_of_damage(clues);
    case Sign::missed:
    case Sign::absent:
      return clues.is_hurried ? 0.3 : 0.02;
    case Sign::late:
      return 0.15;
    default:
      return 0;
  }
}

/// Without a whole request from the other master, only frames that overlap speak for it.
Detail look_closer(const Sighting& sighting, const Scene& /*scene*/) {
  constexpr double fewest_telling = 0.3;
  const bool is_heard = sighting.share_that([](const Clues& clues) {
    return clues.sign == Sign::other_side || clues.sign == Sign::cut_in;
  }) > 0.02;
  const double overlapping = sighting.share_that([](const Clues& clues) {
    return clues.surplus >= least_overhang && clues.head_is_intact == true;
  });
  // A second master strikes at random, and so not the same frame every time.
  const Bytes& middle = sighting.symptoms[sighting.symptoms.size() / 2]->heard;
  const double alike = sighting.share_that([&middle](const Clues& clues) {
    constexpr std::size_t head = 3;
    return std::min(middle.size(), clues.heard.size()) >= head &&
           std::equal(middle.begin(), middle.begin() + head, clues.heard.begin());
  });
  if (is_heard || (overlapping >= fewest_telling && alike < 0.6)) {
    return {};
  }
  return {.alternatives = {Code::noise, Code::unit_duplicate},
          .most_confidence = Confidence::possible};
}

Findings word(const Case& sum, const Scene& /*scene*/) {
  std::string message = fmt::format("A second master is {}on the line.", sum.hedge());
  if (const std::int64_t count = sum.count(Sign::other_side); count > 0) {
    message += fmt::format(" {} came in that this master did not send.", counted(count, "request"));
  }
  if (const std::int64_t count = sum.count(Sign::cut_in); count > 0) {
    message += fmt::format(" {} came before the answer to an earlier request was complete.",
                           counted(count, "request"));
  }
  return {{.message = message + " " + sum.figures()}};
}

}  // namespace

const Cause second_master{.code = Code::second_master,
                          .nature = Nature::distinct,
                          .cost_on_line = 2.5,
                          .cost_of_change = 4.5,
                          .strikes_by_size = true,
                          .fit = fit,
                          .look_closer = look_closer,
                          .word = word};

}  // namespace mewlink::analyzer::cause
