#pragma once

// Results for scripts. docs/json.md lists the keys, which never change once they are released.

#include <string>

#include "analyzer/compare/compare.h"
#include "analyzer/diagnosis/report.h"
#include "analyzer/learn/learn.h"
#include "analyzer/probe/probe.h"
#include "core/planning/plan.h"
#include "core/planning/planned_circuit.h"
#include "ui/report/frame_tags.h"

namespace mewlink::ui {

std::string check_json(const Network& network, std::span<const Finding> findings,
                       const std::optional<SignalPlan>& signal = {});
std::string plan_json(const Plan& plan, std::optional<SignalDelay> delay);
std::string report_json(const analyzer::Report& report);
std::string learned_json(const analyzer::LearnedLayout& learned);
/// `after` is null for networks.
std::string comparison_json(const analyzer::Comparison& comparison, const analyzer::Report* after);
std::string probe_json(const analyzer::Probed& probed, bool one_line);
/// What `read`, `write` and `send` got back.
std::string answer_json(Unit unit, const Answer& answer, std::span<const Value> values,
                        std::span<const Finding> findings);
/// The units that answered, and what they said.
std::string scan_json(std::span<const std::pair<Unit, std::string>> found);
/// One line.
std::string frame_json(const Frame& frame, const Dissection& dissection, bool has_times,
                       std::span<const FrameTags::Shown> tags = {});

}  // namespace mewlink::ui
