#include "core/io/scratch_file.h"

#include <algorithm>

#include "core/io/native_files.h"
#include "core/text/error.h"

namespace mewlink {
namespace {

constexpr std::size_t write_batch = std::size_t{256} << 10;
constexpr std::uint64_t page_size = 8192;

}  // namespace

ScratchFile::ScratchFile(std::uint64_t capacity)
    : file_(native::temporary_file()), capacity_(capacity) {
  if (!file_) {
    fail("cannot make a temporary file: {}.", system_error_text());
  }
}

void ScratchFile::append(ByteView bytes) {
  mewlink::append(tail_, bytes);
  if (tail_.size() < write_batch) {
    return;
  }
  for (ByteView rest = tail_; !rest.empty();) {
    const std::uint64_t at = (size() - rest.size()) % capacity_;
    const std::size_t done =
        native::write_at(*file_, at, rest.first(std::min(rest.size(), capacity_ - at)));
    if (done == 0) {
      fail("cannot write a temporary file: {}.", system_error_text());
    }
    rest = rest.subspan(done);
  }
  written_ += tail_.size();
  tail_.clear();
}

void ScratchFile::read_page(std::uint64_t offset) const {
  const std::uint64_t at = offset % capacity_;
  page_offset_ = offset;
  page_.resize(std::min({page_size, capacity_ - at, written_ - offset}));
  page_.resize(native::read_at(*file_, at, page_));
  if (page_.empty()) {
    fail("cannot read a temporary file: {}.", system_error_text());
  }
}

void ScratchFile::read(std::uint64_t offset, std::span<Byte> into) const {
  while (!into.empty() && offset < written_) {
    if (offset < page_offset_ || offset >= page_offset_ + page_.size()) {
      read_page(offset);
    }
    const ByteView held = ByteView(page_).subspan(offset - page_offset_);
    const std::size_t size = std::min(into.size(), held.size());
    std::ranges::copy(held.first(size), into.begin());
    into = into.subspan(size);
    offset += size;
  }
  if (!into.empty()) {
    std::ranges::copy(ByteView(tail_).subspan(offset - written_, into.size()), into.begin());
  }
}

}  // namespace mewlink
