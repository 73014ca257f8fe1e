#include "analyzer/diagnosis/observations.h"

namespace mewlink::analyzer {

void add_observations(const Scene& scene, Report& report) {
  constexpr std::int64_t frames_per_bad_one = 25;
  constexpr std::int64_t fewest_to_upset = 4;
  const std::size_t diagnosed = report.findings.size();
  std::visit([&](const auto* state) { add_observations(*state, scene, report); }, scene.state);
  const bool has_dropouts_by_damage =
      scene.is_link() && report.bad_frames > fewest_to_upset &&
      std::ranges::any_of(report.stations,
                          [](const StationReport& one) { return one.dropout_count > 0; });
  if (report.bad_frames * frames_per_bad_one <= report.frames && !has_dropouts_by_damage) {
    return;
  }
  for (Finding& finding : std::span(report.findings).subspan(diagnosed)) {
    if (finding.severity() != Severity::info) {
      finding.confidence = Confidence::possible;
      finding.grade = Severity::warning;
      finding.message += " The damage on the line may be the reason.";
    }
  }
}

}  // namespace mewlink::analyzer
