// Finds the traffic in any text log (docs/logs.md).
#pragma once

#include "core/io/capture/text/text_captures.h"

namespace mewlink {

/// The loggers that `CaptureOptions::format` may name. All are read in the same way.
std::vector<std::string_view> log_format_names();

/// What the first lines of a file show of a log. More is likelier to be in the right encoding.
enum class LogSign {
  none,
  bytes,  ///< Rows of numbers, as a table has too.
  traffic,
  directions,  ///< In words.
};
LogSign log_sign_in(Head head);

/// Null if the text has no traffic.
std::unique_ptr<Source> open_log(TextLines lines, Head head, const CaptureOptions& options);

}  // namespace mewlink
