// A sender's own program or driver spoils its frames. The wire is not at fault, so the mistake is
// the same each time, and undoing it gives a good frame.

#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "analyzer/diagnosis/case.h"
#include "analyzer/diagnosis/causes.h"
#include "analyzer/recognition/trial/mending.h"

namespace mewlink::analyzer::cause {
namespace {

constexpr double fit_of_known_bug = 300;
constexpr double fit_when_off_alike = 40;
constexpr double fit_when_repeated = 5;
constexpr double fit_beside_bug = 0.003;

/// How the sender has spoilt a frame, if undoing that mends it.
std::optional<std::string_view> slip_in(const Clues& clues, const Scene& scene) {
  const Mender mender(scene.syntax(), clues.request);
  if (mender.has_swapped_check(clues.heard)) {
    return "the two halves of the code are the wrong way round";
  }
  if (mender.lacks_leading_zero(clues.heard)) {
    return "the code lacks its leading zero";
  }
  if (mender.has_doubled_ff(clues.heard)) {
    return "every FF is sent twice, as by a serial server in telnet mode, or a port that is set to "
           "mark errors (PARMRK)";
  }
  return std::nullopt;
}

/// Of a frame that has nothing wrong but its check code.
std::optional<CheckCodes> codes_in(ByteView frame, ByteView request, const Scene& scene) {
  const auto* dialect = dynamic_cast<const Dialect*>(&scene.syntax());
  if (dialect == nullptr || frame.empty()) {
    return std::nullopt;
  }
  const Match match =
      dialect->salvage({.bytes = frame, .request = request, .after_gap = true, .complete = true});
  return match.size == frame.size() ? std::optional(dialect->check_codes(frame)) : std::nullopt;
}

/// By how much a code is off, if the sender's last one was off by as much.
std::optional<unsigned> steady_offset(const Clues& clues, const Scene& scene) {
  const std::optional<CheckCodes> now = codes_in(clues.heard, clues.request, scene);
  const std::optional<CheckCodes> before = codes_in(clues.heard_before, clues.request, scene);
  if (!now || !before) {
    return std::nullopt;
  }
  if ((now->found ^ now->expected) == (before->found ^ before->expected)) {
    return now->found ^ now->expected;
  }
  const auto difference = static_cast<Byte>(now->found - now->expected);
  const bool is_sum = now->expected <= 0xFF && before->expected <= 0xFF;
  return is_sum && difference == static_cast<Byte>(before->found - before->expected)
             ? std::optional<unsigned>(difference)
             : std::nullopt;
}

double fit_check_code(const Clues& clues, const Scene& scene) {
  if (clues.sign != Sign::damaged) {
    return 0;
  }
  if (slip_in(clues, scene)) {
    return fit_of_known_bug;
  }
  if (!clues.is_well_formed) {
    return fit_beside_bug;
  }
  if (steady_offset(clues, scene)) {
    return clues.heard == clues.heard_before ? fit_when_repeated : fit_when_off_alike;
  }
  if (sum_of(clues.sound_before, clues.suspects).turns > 0) {
    return 0.5;  // The sender has shown that it can get the code right.
  }
  // A hit seldom leaves text as text, but it often leaves a binary frame its size.
  constexpr std::size_t marks = 3;
  return printable_run(ByteView(clues.heard).subspan(1)) + marks >= clues.heard.size() ? 4 : 1;
}

std::string mistake_in(const Clues& clues, const Scene& scene) {
  constexpr unsigned percent_sign = '%';
  if (const std::optional<std::string_view> slip = slip_in(clues, scene)) {
    return std::string(*slip);
  }
  const std::optional<unsigned> offset = steady_offset(clues, scene);
  if (!offset) {
    return "";
  }
  const bool omits_header =
      scene.syntax().protocol() == Protocol::mewtocol && offset == percent_sign;
  return fmt::format("the code is always off by {:02X} hex{}", *offset,
                     omits_header ? ", so the sender likely leaves out the %" : "");
}

Detail look_at_check_code(const Sighting& sighting, const Scene& scene) {
  constexpr std::size_t most_looked_at = 50;
  std::map<std::string, int> mistakes;
  for (const Clues* symptom :
       std::span(sighting.symptoms).first(std::min(sighting.symptoms.size(), most_looked_at))) {
    if (const std::string mistake = mistake_in(*symptom, scene); !mistake.empty()) {
      ++mistakes[mistake];
    }
  }
  if (!mistakes.empty()) {
    return {.remark = std::ranges::max_element(mistakes, {}, [](const auto& one) {
                        return one.second;
                      })->first};
  }
  const Clues& first = *sighting.symptoms.front();
  const std::optional<CheckCodes> codes = codes_in(first.heard, first.request, scene);
  return {
      .remark =
          codes
              ? fmt::format(
                    "the frames are complete, but the first has the code {:02X} instead of {:02X}",
                    codes->found, codes->expected)
              : "the frames are correct except for the check code",
      .most_confidence = Confidence::possible};
}

Findings word_check_code(const Case& sum, const Scene& scene) {
  return {{.message = fmt::format("{} {}sends a wrong check code: {}. {}", scene.name(sum.culprits),
                                  sum.hedge(), sum.detail.remark, sum.figures())}};
}

}  // namespace

const Cause check_code{.code = Code::check_code,
                       .nature = Nature::distinct,
                       .cost_at_sender = 2,
                       .cost_on_line = 5,
                       .cost_of_change = 7,
                       .most_confidence = Confidence::certain,
                       .fit = fit_check_code,
                       .look_closer = look_at_check_code,
                       .word = word_check_code};

}  // namespace mewlink::analyzer::cause
