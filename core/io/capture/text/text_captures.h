#pragma once

// The captures that are text. Each is told by `head`, the first lines of its file.

#include "core/io/capture_options.h"
#include "core/io/text_lines.h"
#include "core/line/time_stamp.h"

namespace mewlink {

using Head = std::span<const std::string_view>;
inline constexpr std::size_t head_lines = 400;

/// A table of bytes from a Saleae analyzer.
bool is_saleae_table(Head head);
std::unique_ptr<Source> open_saleae_table(TextLines lines, const CaptureOptions& options);

/// A table of times and levels.
bool is_level_table(Head head);
std::unique_ptr<Source> open_level_table(TextLines lines, const CaptureOptions& options);

/// An oscilloscope's table of voltages.
bool is_scope_table(Head head);
std::unique_ptr<Source> open_scope_table(TextLines lines, const CaptureOptions& options);

bool is_vcd(Head head);
std::unique_ptr<Source> open_vcd(TextLines lines, const CaptureOptions& options);

/// The comma, semicolon or tab that a heading is split by.
char separator_of(std::string_view heading);
/// A cell that holds only a time, perhaps with a decimal comma.
std::optional<TimeStamp> time_in_cell(std::string& cell);

}  // namespace mewlink
