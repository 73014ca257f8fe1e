#pragma once

#include "core/io/capture/recording.h"

namespace mewlink {

/// Captures, and those in folders, one after the other. What lies between two of them is a hole,
/// unless the second goes on where the first ends. Files that end before `from` are not read.
std::unique_ptr<Source> join_files(std::span<const std::string> paths,
                                   const CaptureOptions& options, const Moment& from = time_zero);

}  // namespace mewlink
