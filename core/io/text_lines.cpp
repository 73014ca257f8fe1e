#include "core/io/text_lines.h"

#include <algorithm>
#include <utility>

#include "core/io/encoding.h"
#include "core/io/native_files.h"
#include "core/text/csv.h"
#include "core/text/error.h"
#include "core/text/strings.h"
#include "core/text/utf8.h"

namespace mewlink {
namespace {

constexpr std::size_t text_block = std::size_t{1} << 16;
constexpr std::size_t longest_line = std::size_t{64} << 20;
constexpr std::size_t largest_converted = std::size_t{512} << 20;

/// UTF-8 is read as it comes. Anything else is converted first.
File as_utf8(File file, const std::string& name, const std::string& encoding) {
  if (lower_case(encoding) == "utf-8") {
    return file;
  }
  std::string bytes;
  std::string block(text_block, '\0');
  while (const std::size_t size = std::fread(block.data(), 1, block.size(), file.get())) {
    bytes.append(block, 0, size);
    if (bytes.size() > largest_converted) {
      fail("{} is over {} MB, the limit for a log in {}. Save it as UTF-8.", name,
           largest_converted >> 20, encoding);
    }
  }
  const std::string text = decode_leniently(bytes, encoding);
  File copy = native::temporary_file();
  if (!copy || std::fwrite(text.data(), 1, text.size(), copy.get()) != text.size()) {
    fail("cannot copy {} to a temporary file: {}.", name, system_error_text());
  }
  return copy;
}

}  // namespace

TextLines::TextLines(File file, std::string name, const std::string& encoding)
    : file_(as_utf8(std::move(file), name, encoding)), name_(std::move(name)) {
  rewind();
}

void TextLines::rewind() {
  std::rewind(file_.get());
  buffer_.clear();
  next_ = 0;
  follows_cr_ = false;
  line_number_ = lines_skipped_ = 0;
  read_more();
  next_ = buffer_.starts_with(byte_order_mark) ? byte_order_mark.size() : 0;
}

bool TextLines::read_more() {
  buffer_.erase(0, std::exchange(next_, 0));
  endings_ = {{{'\n'}, {'\r'}}};
  const std::size_t held = buffer_.size();
  if (held > longest_line) {
    fail("{}:{}: the line is over {} MB long.", name_, line_number_ + 1, longest_line >> 20);
  }
  buffer_.resize(held + std::max(held, text_block));
  buffer_.resize(held + std::fread(&buffer_[held], 1, buffer_.size() - held, file_.get()));
  if (std::ferror(file_.get()) != 0) {
    fail("cannot read {}: {}.", name_, system_error_text());
  }
  return buffer_.size() > held;
}

std::optional<std::string_view> TextLines::next() {
  if (next_ == buffer_.size()) {
    read_more();
  }
  next_ += std::exchange(follows_cr_, false) && buffer_[next_] == '\n' ? 1 : 0;
  const auto line_size = [this] {
    // A file may have only one of the two, which must not be searched for at every line.
    for (auto& [ending, place] : endings_) {
      if (place <= next_) {
        place = std::min(std::string_view(buffer_).find(ending, next_), buffer_.size());
      }
    }
    return std::min(endings_[0].place, endings_[1].place) - next_;
  };
  std::size_t size = line_size();
  while (next_ + size == buffer_.size() && read_more()) {
    size = line_size();
  }
  if (next_ == buffer_.size()) {
    return std::nullopt;
  }
  line_ = std::string_view(buffer_).substr(next_, size);
  follows_cr_ = buffer_[next_ + size] == '\r';
  next_ = std::min(next_ + size + 1, buffer_.size());
  ++line_number_;
  return line_;
}

void TextLines::skip() {
  constexpr std::size_t most_shown = 60;
  if (lines_skipped_++ == 0) {
    first_skipped_ =
        fmt::format("line {}: '{}'", line_number_, printable(trim(line_).substr(0, most_shown)));
  }
}

std::string TextLines::skipped() const {
  if (lines_skipped_ == 0) {
    return {};
  }
  return fmt::format("{} of {} {} not understood and left out. The first is {}.",
                     counted(lines_skipped_, "line"), name_, lines_skipped_ == 1 ? "was" : "were",
                     first_skipped_);
}

}  // namespace mewlink
