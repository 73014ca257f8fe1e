#pragma once

#include "analyzer/diagnosis/report.h"
#include "analyzer/diagnosis/scene.h"

namespace mewlink::analyzer {

/// Puts a report's findings in order, and adds what was not checked and the verdict.
void conclude(Report& report, const Scene& scene);

}  // namespace mewlink::analyzer
