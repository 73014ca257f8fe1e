#include "core/io/programs.h"
#include "ui/cli/command.h"

namespace mewlink::ui {
namespace {

/// The window is a program of its own, so that the command line needs no OpenGL.
ExitStatus dashboard(const Arguments& arguments, const Inputs& /*inputs*/) {
  return static_cast<ExitStatus>(run_sibling("mewlink-dashboard", arguments.words()));
}

}  // namespace

Command dashboard_command() {
  return {window_usage(), dashboard};
}

}  // namespace mewlink::ui
