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
  return {{"dashboard", "[CAPTURE...|NETWORK|ENDPOINT]", "Open the window",
           "monday.pcap --network line.toml --view timing",
           window_options() + probing_options() + period_options() + reading_options()},
          dashboard};
}

}  // namespace mewlink::ui
