// Another master asks without regard to the first. Its requests fall between a request and its
// answer, or on top of other frames.

#include <fmt/core.h>

#include "analyzer/diagnosis/case.h"
#include "analyzer/diagnosis/causes.h"
#include "analyzer/diagnosis/causes/collision.h"

namespace mewlink::analyzer::cause {
namespace {

/// A request spoils as many bytes as it has. The usual ones have 8 or more, but a byte at each end
/// may be touched too little to change.
constexpr std::size_t least_spoilt_by_request = 6;

/// Two stations with one number start within a few bytes of each other, and spoil all the rest.
constexpr std::size_t least_left_whole = 5;

/// A receiver that is out of step drops a byte or two. If more are gone, the line may have been
/// open.
constexpr std::ptrdiff_t most_lost_out_of_step = 2;

/// Nearly every request that falls within a frame garbles a long stretch, and we take one burst of
/// noise in four to last as long.
constexpr double fit_of_long_garbling = 4;

/// A request on the idle line is heard whole, so damage in nobody's turn is seldom from a master.
constexpr double fit_outside_turns = 0.1;

bool has_lost_bytes(const Clues& clues) {
  return clues.surplus && *clues.surplus < -most_lost_out_of_step;
}

/// The bytes from the first that is wrong to the last, with those that are lost.
std::size_t spoilt_stretch(const Clues& clues) {
  const Bytes& heard = clues.heard;
  const Expectation& expected = clues.expected;
  const auto may_be = [&expected](Byte byte, std::size_t at) {
    return !expected.steady[at] || byte == expected.bytes[at];
  };
  const std::size_t common = std::min(heard.size(), expected.bytes.size());
  std::size_t head = 0;
  while (head < common && may_be(heard[head], head)) {
    ++head;
  }
  std::size_t tail = 0;
  while (head + tail < common &&
         may_be(heard[heard.size() - 1 - tail], expected.bytes.size() - 1 - tail)) {
    ++tail;
  }
  return std::max(heard.size(), expected.bytes.size()) - head - tail;
}

/// A short hit can spoil a long stretch too, but that is one sender's bits, read out of step.
bool has_request_within(const Clues& clues) {
  const std::size_t stretch = spoilt_stretch(clues);
  return stretch >= least_spoilt_by_request &&
         stretch + least_left_whole <= clues.expected.bytes.size() && !has_lost_bytes(clues) &&
         clues.misread.log_odds_of_mixing > clearly_two_senders;
}

double fit_of_collision_damage(const Clues& clues) {
  if (!clues.surplus) {
    return clues.suspects.none() ? fit_outside_turns : 0.5;
  }
  if (*clues.surplus >= least_overhang) {
    return 0.9;
  }
  if (has_request_within(clues)) {
    return clues.weight * fit_of_long_garbling;
  }
  // A request within a long frame spoils more than a byte or two of it.
  const bool is_slight = clues.intact_share && !has_lost_bytes(clues) &&
                         (1 - *clues.intact_share) * static_cast<double>(clues.heard.size()) < 2.5;
  return clues.weight * (is_slight ? 0.15 : 0.6);
}

/// The more the line rests, the more requests fall into a wait for an answer, and not on a frame.
double fit_of_cutting_in(const Scene& scene) {
  constexpr double share_of_waits = 0.5;  // Of the pauses. The others come before requests.
  constexpr double on_busy_line = 0.3;
  const double waiting = share_of_waits * scene.idle_share();
  const double sending = 1 - scene.idle_share();
  return waiting >= sending ? 1 : std::max(waiting / sending, on_busy_line);
}

double fit_second_master(const Clues& clues, const Scene& scene) {
  if (scene.is_link() || scene.syntax().protocol() == Protocol::generic) {
    return 0;
  }
  switch (clues.sign) {
    case Sign::other_side:
      return 1;
    case Sign::cut_in:
      return fit_of_cutting_in(scene);
    case Sign::damaged:
      return fit_of_collision_damage(clues);
    case Sign::missed:
    case Sign::absent:
      return clues.is_hurried ? 0.3 : 0.02;
    case Sign::late:
      return 0.15;
    default:
      return 0;
  }
}

/// Two stations with one number spoil their own answers, and the request after them. A second
/// master does not choose whom it hits.
bool keeps_to_one_slave(const Sighting& sighting, const Scene& scene) {
  constexpr double nearly_all = 0.85;  // The rest is damage that was booked to the wrong turn.
  for (std::size_t sender = 0; sender < scene.senders.size(); ++sender) {
    const auto is_at_or_after = [sender](const Clues& clues) {
      return clues.suspects[sender] || (clues.follows && index_of(*clues.follows) == sender);
    };
    if (!scene.senders[sender].is_master && sighting.share_that(is_at_or_after) > nearly_all) {
      return true;
    }
  }
  return false;
}

/// Without a whole request from the other master, only frames that overlap speak for it.
Detail look_at_second_master(const Sighting& sighting, const Scene& scene) {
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
  if (is_heard ||
      (overlapping >= fewest_telling && alike < 0.6 && !keeps_to_one_slave(sighting, scene))) {
    return {};
  }
  return {.alternatives = {Code::noise, Code::unit_duplicate},
          .most_confidence = Confidence::possible};
}

Findings word_second_master(const Case& sum, const Scene& /*scene*/) {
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
                          .fit = fit_second_master,
                          .look_closer = look_at_second_master,
                          .word = word_second_master};

}  // namespace mewlink::analyzer::cause
