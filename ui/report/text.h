#pragma once

// Results for a terminal. Names and bus data are made printable here.

#include <string>

#include "analyzer/diagnosis/report.h"
#include "analyzer/learn/learn.h"
#include "core/planning/plan.h"
#include "core/protocols/syntax.h"
#include "ui/report/tables.h"

namespace mewlink::ui {

std::string table_text(const Table& table);
/// Each finding with its next step, and then the verdict.
std::string findings_text(std::span<const Finding> findings);

std::string check_text(const Network& network, std::span<const Finding> findings,
                       const std::optional<SignalPlan>& signal = {});
std::string plan_text(const Network& network, const Plan& plan, std::optional<SignalDelay> delay);
/// With `memory`, every station's last values too.
std::string report_text(const analyzer::Report& report, bool memory = false);
std::string comparison_text(const analyzer::Comparison& comparison, bool of_recordings);
std::string probe_text(const analyzer::Probed& probed);
/// A line for each value, which has `bits` bits.
std::string values_text(std::span<const Value> values, int bits);
std::string learned_text(const analyzer::LearnedLayout& learned);

/// Appends the line that `decode` prints.
void append_frame_line(TextBuffer& text, const Frame& frame, const Syntax& syntax, bool has_times,
                       std::string_view tags = {});

}  // namespace mewlink::ui
