#pragma once

#include "core/io/capture_options.h"

namespace mewlink {

inline constexpr std::string_view pcapng_magic = "\x0A\x0D\x0D\x0A";

/// Classic pcap or pcapng. `name` is the file's name in messages.
std::unique_ptr<Source> open_pcap(File file, const std::string& name,
                                  const CaptureOptions& options);

}  // namespace mewlink
