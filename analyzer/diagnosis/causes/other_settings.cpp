// A sender has another rate, parity or number of bits than the receiver. Another parity leaves the
// values as they are, and only the receiver's marks show it.

#include <algorithm>
#include <bit>
#include <map>

#include <fmt/core.h>

#include "analyzer/diagnosis/case.h"
#include "analyzer/diagnosis/causes.h"
#include "analyzer/diagnosis/causes/misread.h"

namespace mewlink::analyzer::cause {
namespace {

// A rate that we do not model still gives another size, and the same bytes for the same frame.
constexpr double fit_of_steady_garbage = 3;
constexpr double least_change_of_size = 1.4;
constexpr double least_foretold = 0.3;

bool is_steady_garbage(const Clues& clues) {
  return clues.is_garbled_alike && clues.heard.front() != clues.expected.bytes.front() &&
         std::max(*clues.size_ratio, 1 / *clues.size_ratio) > least_change_of_size;
}

/// Counts of bytes, by whether they have an odd number of ones, and by whether they are marked.
using ByParity = std::array<std::array<int, 2>, 2>;

void count_by_parity(const Clues& clues, ByParity& bytes) {
  for (std::size_t at = 0; at < clues.marks.size() && clues.sign == Sign::flagged; ++at) {
    ++bytes[std::popcount(clues.heard[at]) % 2][clues.marks[at] != ErrorMark::none ? 1 : 0];
  }
}

/// Another parity is wrong in all the odd bytes, or in all the even ones, or in both.
double fit_of_parity(const Clues& clues, const Scene& /*scene*/) {
  constexpr std::ptrdiff_t bytes_per_mark = 6;
  if (clues.sign != Sign::flagged) {
    return clues.sign == Sign::flagged_packet ? 1 : 0;
  }
  ByParity bytes{};
  count_by_parity(clues, bytes);
  const bool is_one_kind_marked = std::ranges::any_of(
      bytes, [](const std::array<int, 2>& kind) { return kind[0] == 0 && kind[1] > 1; });
  const bool both_kinds_pass = bytes[0][0] > 1 && bytes[1][0] > 1;
  const bool is_much_marked =
      (bytes[0][1] + bytes[1][1]) * bytes_per_mark > std::ssize(clues.marks);
  return is_one_kind_marked || (is_much_marked && !both_kinds_pass) ? 1 : 0.02;
}

double fit_other_settings(const Clues& clues, const Scene& scene) {
  if (clues.sign != Sign::damaged) {
    return 0;
  }
  if (const std::optional<Garbling>& garbling = scene.recognition.garbling) {
    return garbling->swapped ? 0 : fit_of({*garbling, beyond_doubt}, clues, scene);
  }
  return std::max(fit_of(clues.misread.other_settings, clues, scene),
                  is_steady_garbage(clues) ? fit_of_steady_garbage : 0);
}

/// What the marks say of the bit that follows the data: it is wrong always, or for odd or even
/// bytes.
std::optional<CharacterFormat> format_by_marks(const Sighting& sighting, CharacterFormat read_as) {
  ByParity bytes{};
  for (const Clues* symptom : sighting.symptoms) {
    count_by_parity(*symptom, bytes);
  }
  const bool even_pass = bytes[0][1] == 0 && bytes[0][0] > 0;
  const bool odd_pass = bytes[1][1] == 0 && bytes[1][0] > 0;
  if (even_pass == odd_pass) {
    return std::nullopt;  // The other parity, or an adapter that flags whole packets.
  }
  if (read_as.parity != Parity::none) {
    return CharacterFormat{read_as.data_bits, Parity::none, 2};
  }
  return CharacterFormat{read_as.data_bits, even_pass ? Parity::odd : Parity::even};
}

/// The settings that most of the symptoms point to.
std::optional<SerialSettings> sent_as(const Sighting& sighting, const Scene& scene) {
  if (const std::optional<Garbling>& garbling = scene.recognition.garbling) {
    return garbling->is_unknown ? std::nullopt : std::optional(garbling->sent_as);
  }
  if (!scene.source().line) {
    return std::nullopt;
  }
  std::map<std::string, std::pair<double, SerialSettings>> votes;
  for (const Clues* symptom : sighting.symptoms) {
    if (const Misreading& best = symptom->misread.other_settings; best.log_odds > 0) {
      auto& [odds, settings] = votes[to_text(best.way.sent_as)];
      odds += best.log_odds;
      settings = best.way.sent_as;
    }
  }
  if (!votes.empty()) {
    return std::ranges::max_element(votes, {}, [](const auto& vote) { return vote.second.first; })
        ->second.second;
  }
  const std::optional<CharacterFormat> format =
      format_by_marks(sighting, scene.source().line->format);
  return format ? std::optional(SerialSettings{scene.source().line->baud, *format}) : std::nullopt;
}

Detail look_at_other_settings(const Sighting& sighting, const Scene& scene) {
  Detail detail = find_misread_sender(sighting, scene);
  const std::optional<SerialSettings>& line = scene.source().line;
  const bool is_readable = std::ranges::count(sighting.symptoms, Sign::damaged, &Clues::sign) * 2 <
                           std::ssize(sighting.symptoms);
  detail.remark = is_readable ? "with another parity or number of stop bits"
                              : "at another rate or in another format";
  if (const std::optional<SerialSettings> settings = sent_as(sighting, scene)) {
    detail.remark = "at " + to_text(*settings);
    if (detail.is_at_tap) {
      detail.advice = fmt::format("Record again with --baud {} --format {}.", settings->baud,
                                  to_text(settings->format));
    }
  } else if (detail.is_at_tap) {
    detail.advice = "Record again with --baud auto, or with the two wires the other way round.";
  }
  const double foretold = sighting.share_that(
      [](const Clues& clues) { return clues.misread.other_settings.log_odds > 1; });
  if (!is_readable && line && !detail.is_at_tap && foretold < least_foretold) {
    // No setting that we know gives these bytes.
    detail.most_confidence = Confidence::possible;
    detail.alternatives = {Code::unit_duplicate};
  }
  if (scene.recognition.garbling && scene.recognition.garbling->is_unknown) {
    detail.alternatives = {Code::polarity_swapped};
  }
  detail.remark += line ? ", and the tap reads " + to_text(*line) : " than the tap reads";
  return detail;
}

Findings word_other_settings(const Case& sum, const Scene& scene) {
  const std::string sender =
      sum.detail.is_at_tap ? "the whole line" : scene.name(sum.culprits, "one station");
  Finding finding{.message = fmt::format("{} {}sends {}. {}", sender, sum.hedge(),
                                         sum.detail.remark, sum.figures())};
  if (!sum.detail.is_at_tap) {
    finding.advice = fmt::format(
        "Set {} to {}{}.", sender,
        scene.source().line ? to_text(*scene.source().line) : "the others' rate and format",
        scene.is_link() ? fmt::format(" (system register {})", baud_register) : "");
  }
  return {finding};
}

}  // namespace

const Cause other_parity{.code = Code::line_settings,
                         .nature = Nature::distinct,
                         .cost_at_sender = 2,
                         .cost_on_line = 2,
                         .cost_of_change = 6,
                         .least_rate = 0.6,
                         .least_rate_on_line = 0.6,
                         .fit = fit_of_parity,
                         .look_closer = look_at_other_settings,
                         .word = word_other_settings};

const Cause other_settings{.code = Code::line_settings,
                           .nature = Nature::distinct,
                           .cost_at_sender = 2,
                           .cost_on_line = 4,
                           .cost_of_change = 6,
                           .least_rate = 0.6,
                           .fit = fit_other_settings,
                           .look_closer = look_at_other_settings,
                           .word = word_other_settings};

}  // namespace mewlink::analyzer::cause
