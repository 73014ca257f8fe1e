// Some of the traffic is in a protocol that we do not know. Unlike damage, it comes again in the
// same form, and the receiver finds nothing wrong with its bytes.

#include <algorithm>

#include <fmt/core.h>

#include "analyzer/diagnosis/case.h"
#include "analyzer/diagnosis/causes.h"

namespace mewlink::analyzer::cause {
namespace {

constexpr std::size_t head_size = 2;
constexpr std::size_t longer_than_noise = 16;

double fit_foreign_traffic(const Clues& clues, const Scene& scene) {
  // No other device could get a word in on a PLC link that runs.
  const bool is_link_running = scene.is_link() && scene.mean_frame_size() > 0;
  if (clues.sign != Sign::damaged || scene.syntax().protocol() == Protocol::generic ||
      is_link_running) {
    return 0;
  }
  const bool is_in_a_turn = clues.size_ratio && *clues.size_ratio < 2.5;
  if (is_in_a_turn || clues.float_share > 0.5 || clues.heard.size() < head_size) {
    return 0;
  }
  const bool recurs = clues.heard_before.size() >= head_size &&
                      std::ranges::equal(ByteView(clues.heard).first(head_size),
                                         ByteView(clues.heard_before).first(head_size));
  const double by_marks = clues.marks.empty() ? 1 : 0.1;
  if (recurs) {
    return 10 * by_marks;
  }
  return (clues.heard.size() >= longer_than_noise ? 1 : 0.1) * by_marks;
}

Findings word_foreign_traffic(const Case& sum, const Scene& scene) {
  return {{.message = fmt::format(
               "{} of bytes did not form any {} frame. These bytes {}belong to another protocol.",
               counted(sum.evidence.count, "block"),
               row_of(protocols, scene.syntax().protocol()).title, sum.hedge()),
           .advice = "Look for a device that speaks its maker's own protocol on this line."}};
}

}  // namespace

const Cause foreign_traffic{.code = Code::unrecognised,
                            .nature = Nature::harmless,
                            .cost_on_line = 2,
                            .cost_of_change = 5,
                            .fit = fit_foreign_traffic,
                            .word = word_foreign_traffic};

}  // namespace mewlink::analyzer::cause
