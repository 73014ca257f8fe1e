#pragma once

// The calls on files that differ between systems. Paths are UTF-8, and files are binary. A call
// that fails gives null, false or zero, and sets errno.

#include <cstdint>
#include <span>

#include "core/io/files.h"
#include "core/line/bytes.h"

namespace mewlink::native {

// Any number of bytes can be put back into these two, or else they can seek.
File open_to_read(const std::string& path);
File standard_input();

File standard_output();
/// Whether something is there that is written to directly, such as a pipe.
bool is_special_file(const std::string& path);
File open_special_file(const std::string& path);

/// It must not exist yet, and can be renamed while it is open.
File create_file(const std::string& path);
/// Whether a file that exists may be replaced.
bool may_replace(const std::string& path);
bool rename_over(const std::string& from, const std::string& to);

/// It has no name, and is gone once it is closed.
File temporary_file();
/// Empty for a pipe or a device.
std::optional<std::int64_t> regular_size(std::FILE* file);

// These go round the stream's buffer, and return how many bytes they moved.
std::size_t read_at(std::FILE& file, std::uint64_t offset, std::span<Byte> into);
std::size_t write_at(std::FILE& file, std::uint64_t offset, ByteView bytes);

int process_number();

}  // namespace mewlink::native
