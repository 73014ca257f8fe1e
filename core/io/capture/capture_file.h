#pragma once

#include <memory>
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

inline constexpr std::string_view pcapng_magic = "\x0A\x0D\x0D\x0A";

// The formats. `name` is the file's name in messages.
std::unique_ptr<Source> open_pcap(File file, const std::string& name,
                                  const CaptureOptions& options);
std::unique_ptr<Source> open_sigrok(File file, const std::string& name,
                                    const CaptureOptions& options);

}  // namespace mewlink
