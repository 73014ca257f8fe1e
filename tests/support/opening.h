#pragma once

// Reads a text as a capture file.

#include "core/io/capture/capture_file.h"
#include "tests/support/files.h"
#include "tests/support/networks.h"

namespace mewlink::testing {

inline Recording opened(const std::string& contents, const CaptureOptions& options = {}) {
  const Folder folder;
  return record(*open_capture(folder.write("capture", contents), options));
}

inline std::string bytes_in(const std::string& contents, const CaptureOptions& options = {}) {
  return std::string(as_text(opened(contents, options).chunks.bytes()));
}

}  // namespace mewlink::testing
