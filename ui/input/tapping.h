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

/// Tells a recorder when something new has gone wrong.
class TroubleTrigger {
 public:
  /// `interval` has passed since the last look.
  void look(const analyzer::Report& report, Duration interval, Recorder& recorder);

 private:
  std::string known_ = "0";
};

}  // namespace mewlink::ui
