#pragma once

// What the reader of every capture format is given.

#include <string>
#include <vector>

#include "core/io/files.h"
#include "core/io/source.h"
#include "core/line/line_detection.h"

namespace mewlink {

struct CaptureOptions {
  LineHints line;
  std::vector<std::string> channels;  ///< Or interfaces of a pcapng file. Empty to detect them.
  std::optional<int> port;            ///< Of an Ethernet capture.
  std::string format;                 ///< Empty to go by the content.
  std::string encoding;               ///< Of a text log. Empty to detect it.
};

/// What a file says of its line, with what the user says in its place.
inline std::optional<SerialSettings> with_hints(std::optional<SerialSettings> stated,
                                                const LineHints& hints) {
  if (!stated && !hints.baud) {
    return std::nullopt;
  }
  const SerialSettings known = stated.value_or(SerialSettings{});
  return SerialSettings{hints.baud.value_or(known.baud), hints.format.value_or(known.format)};
}

}  // namespace mewlink
