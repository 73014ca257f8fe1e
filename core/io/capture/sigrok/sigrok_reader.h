#pragma once

#include "core/io/capture_options.h"

namespace mewlink {

/// `name` is the file's name in messages.
std::unique_ptr<Source> open_sigrok(File file, const std::string& name,
                                    const CaptureOptions& options);

}  // namespace mewlink
