#pragma once

#include <cstdio>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "core/text/error.h"

namespace mewlink {

struct FileCloser {
  void operator()(std::FILE* file) const { static_cast<void>(std::fclose(file)); }
};
using File = std::unique_ptr<std::FILE, FileCloser>;

/// "-" is standard input.
File open_input(const std::string& path);

/// The path as messages name it.
std::string input_name(const std::string& path);

/// Up to `size` bytes from the file, which the next read will get again. Works on pipes too.
std::string peek(std::FILE& file, std::size_t size);

/// How far into the file reading has come, from 0 to 1. Empty for a pipe.
std::optional<double> progress_in(std::FILE* file);

/// The file itself, or for a pipe a temporary copy, so that it can be read more than once.
File seekable(File file);

/// The bytes of a network or layout file.
std::string read_small_file(const std::string& path);
/// Those bytes as read_text_file() gives them.
std::string text_in(std::string_view bytes, const std::string& path, const std::string& encoding,
                    const Warn& warn);

/// A small text file as UTF-8, whatever its encoding. A non-empty `encoding` overrides the guess.
std::string read_text_file(const std::string& path, const std::string& encoding, const Warn& warn);

/// What errno says.
std::string system_error_text();

bool is_same_file(const std::string& a, const std::string& b);

/// Renames a file that holds anything after the time it was last written, as in
/// monday.2026-12-21_143205.pcap. Returns the new name, or nothing if there was no such file.
std::string move_aside(const std::string& path);

/// A file that replaces its path only when commit() is called, so that a failure never leaves an
/// older file half written. "-" is standard output; it, devices and pipes are written directly.
class OutputFile {
 public:
  explicit OutputFile(std::string path);
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  std::FILE* stream() const { return file_.get(); }
  void write(std::string_view bytes);

  /// Throws if anything written so far did not reach the file.
  void flush();

  /// Puts the file in place. Writing may go on afterwards, as for a recording.
  void commit();

 private:
  std::string path_;
  std::string target_;
  std::string temporary_;
  std::string buffer_;  // Of `file_`.
  File file_;
};

void write_file(const std::string& path, std::string_view bytes);

}  // namespace mewlink
