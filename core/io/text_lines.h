#pragma once

#include <array>
#include <optional>

#include "core/io/files.h"

namespace mewlink {

/// The lines of a text file of any length, as UTF-8.
class TextLines {
 public:
  /// `file` must be seekable. `encoding` is one that iconv knows, and `name` is for messages.
  TextLines(File file, std::string name, const std::string& encoding);

  /// Without its ending, and valid until the next call.
  std::optional<std::string_view> next();
  /// What ended the line given last: '\r' or '\n'.
  char ending() const { return follows_cr_ ? '\r' : '\n'; }
  void rewind();

  const std::string& name() const { return name_; }
  /// Of the line given last, from 1.
  std::int64_t line_number() const { return line_number_; }
  std::optional<double> progress() const { return progress_in(file_.get()); }

  /// Counts the line given last as not understood.
  void skip();
  /// A sentence on those lines, or nothing.
  std::string skipped() const;

 private:
  struct Ending {
    char character = 0;
    std::size_t place = 0;  // Of the next in the buffer, if that is after `next_`.
  };

  bool read_more();

  File file_;
  std::string name_;
  std::string buffer_;
  std::size_t next_ = 0;
  std::array<Ending, 2> endings_;
  std::string_view line_;
  bool follows_cr_ = false;
  std::int64_t line_number_ = 0;
  std::int64_t lines_skipped_ = 0;
  std::string first_skipped_;
};

}  // namespace mewlink
