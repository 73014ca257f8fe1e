// What can be said of traffic in no known protocol.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "analyzer/diagnosis/observations.h"
#include "analyzer/tracking/plain/sequence_tracker.h"

namespace mewlink::analyzer {
namespace {

constexpr double least_hex_share_of_link = 0.7;

bool resembles_link(const PlainState& state, const Report& report) {
  const bool is_fast = !report.source.line || report.source.line->baud >= standard_link_baud;
  return is_fast && report.sequence->sizes.size() > 1 &&
         static_cast<double>(state.hex_messages) >=
             least_hex_share_of_link * static_cast<double>(state.messages.count);
}

}  // namespace

void add_observations(const PlainState& state, const Scene& scene, Report& report) {
  const Options& options = scene.options;
  const bool is_asked_for = options.protocol ? options.protocol != Protocol::w0
                                             : scene.network() != nullptr || options.framing;
  if (is_asked_for || is_misread(report)) {
    return;
  }
  const bool expects_link = options.protocol || options.network_of(Protocol::w0) != nullptr;
  if (report.sequence && (expects_link || resembles_link(state, report))) {
    report.findings.push_back(state.messages.cited_in(
        {.code = Code::shape_mismatch,
         .message = fmt::format(
             "Frames of {} bytes repeat{}, but nothing in them shows stations that take turns.",
             fmt::join(report.sequence->sizes, ", "),
             report.sequence->period ? " every " + to_text(*report.sequence->period) : "")}));
  } else if (expects_link) {
    report.findings.push_back(state.messages.cited_in(
        {.code = report.bytes == 0 ? Code::plan_mismatch : Code::shape_mismatch,
         .message = report.bytes == 0
                        ? "A PLC link was expected, but nothing was heard."
                        : "A PLC link was expected, but no stations could be seen to take turns.",
         .advice =
             "Check the tap's connection, --baud and --format, and record for some seconds."}));
  } else {
    report.findings.push_back(
        {.code = Code::unrecognised,
         .message = report.bytes == 0 ? "Nothing was heard."
                                      : "The traffic matches no known protocol, so it is shown as "
                                        "general-purpose messages."});
  }
}

}  // namespace mewlink::analyzer
