#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/io/capture_options.h"

namespace mewlink {

/// Opens a capture of any format that we read, going by its content. "-" is standard input.
std::unique_ptr<Source> open_capture(const std::string& path, const CaptureOptions& options);

std::unique_ptr<Source> open_capture(File file, const std::string& name,
                                     const CaptureOptions& options);

/// The names that `CaptureOptions::format` takes.
std::vector<std::string_view> capture_formats();

/// Whether the file's first bytes are those of a capture.
bool is_capture(const std::string& path);
/// The same without text logs, which only a guess tells from other text.
bool is_binary_capture(const std::string& path);

}  // namespace mewlink
