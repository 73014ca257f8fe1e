#pragma once

// What a tap does, on the command line and in the window.

#include "analyzer/diagnosis/report.h"
#include "core/io/capture/recorder.h"
#include "ui/input/inputs.h"

namespace mewlink::ui {

/// -o, and the options that make a series of files.
OptionList recording_options();
/// Empty without -o.
std::optional<Recorder::Settings> recording_settings(const Arguments& arguments);

/// Is told what is tried next. It may throw, to give up.
using OnTrial = std::function<void(const SerialSettings&)>;

/// Listens with one setting after another, until the traffic makes sense, and leaves the port so.
/// Returns what is then known of the line.
SourceInfo find_settings(Source& tap, const LineHints& hints, const analyzer::Options& options,
                         const OnTrial& on_trial);

/// Notices when something new has gone wrong, for a recorder that keeps only that.
class TroubleTrigger {
 public:
  /// How long ago it may have begun, if anything has since the last look, `interval` ago.
  std::optional<Duration> look(const analyzer::Report& report, Duration interval);

 private:
  std::string known_ = "0";
};

}  // namespace mewlink::ui
