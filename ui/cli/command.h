#pragma once

#include <span>

#include "core/findings/finding.h"
#include "ui/cli/terminal.h"
#include "ui/input/inputs.h"

namespace mewlink::ui {

enum class ExitStatus { done = 0, error_found = 1, could_not = 2 };

inline ExitStatus status_of(std::span<const Finding> findings) {
  return count_of(findings, Severity::error) > 0 ? ExitStatus::error_found : ExitStatus::done;
}

struct Command {
  Usage usage;
  ExitStatus (*run)(const Arguments&, const Inputs&);
};

// Each is in the file of its name, and has a row in main.cpp.
Command allocate_command();
Command analyze_command();
Command check_command();
Command compare_command();
Command convert_command();
Command dashboard_command();
Command decode_command();
Command demo_command();
Command emulate_command();
Command export_command();
Command extcap_command();
Command learn_command();
Command plan_command();
Command probe_command();
Command read_command();
Command scan_command();
Command send_command();
Command serve_command();
Command tap_command();
Command write_command();

}  // namespace mewlink::ui
