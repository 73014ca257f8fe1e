#include "core/findings/finding.h"

#include <algorithm>
#include <tuple>

namespace mewlink {

void sort_findings(Findings& findings) {
  std::ranges::stable_sort(findings, {}, [](const Finding& finding) {
    return std::tuple(finding.severity() == Severity::info, &row_of(codes, finding.code),
                      finding.start);
  });
}

bool has_problems(std::span<const Finding> findings) {
  return count_of(findings, Severity::info) < std::ssize(findings);
}

int count_of(std::span<const Finding> findings, Severity severity) {
  return static_cast<int>(std::ranges::count(findings, severity, &Finding::severity));
}

}  // namespace mewlink
