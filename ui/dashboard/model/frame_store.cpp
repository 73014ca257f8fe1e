#include "ui/dashboard/model/frame_store.h"

#include <algorithm>

namespace mewlink::ui {
namespace {

constexpr std::uint64_t bounded_bytes = std::uint64_t{128} << 20;
constexpr std::int64_t frames_dropped_at_once = 1024;

}  // namespace

FrameStore::FrameStore(History history)
    : history_(history),
      bytes_(history == History::bounded ? bounded_bytes : ScratchFile::endless),
      entries_(history == History::bounded ? (bounded_frames + 1) * sizeof(Entry)
                                           : ScratchFile::endless),
      lanes_(history == History::bounded ? std::optional(bounded_frames) : std::nullopt) {}

void FrameStore::add(const Frame& frame, const std::shared_ptr<const Syntax>& syntax) {
  const std::scoped_lock lock(mutex_);
  if (syntaxes_.empty() || syntaxes_.back() != syntax) {
    syntaxes_.push_back(syntax);
  }
  const std::uint64_t offset = bytes_.size();
  const auto keep = [this](ByteView bytes) {
    bytes = bytes.first(std::min<std::size_t>(bytes.size(), 0xFFFF));
    if (!bytes.empty()) {
      bytes_.append(bytes);
    }
    return static_cast<std::uint16_t>(bytes.size());
  };
  const Entry entry = {.start = frame.start,
                       .offset = offset & 0xFFFF'FFFF'FFFF,
                       .syntax = (syntaxes_.size() - 1) & 0x1FFF,
                       .has_marks = !frame.marks.empty(),
                       .was_sent = frame.direction == Direction::sent,
                       .has_unit = frame.unit.has_value(),
                       .length = length_of(frame),
                       .size = keep(frame.bytes),
                       .request_size = keep(frame.request),
                       .earlier_size = keep(frame.earlier),
                       .unit = static_cast<std::uint16_t>(frame.unit.value_or(Unit{})),
                       .kind = frame.kind,
                       .damage = frame.damage};
  keep({reinterpret_cast<const Byte*>(frame.marks.data()), frame.marks.size()});
  entries_.append_values<Entry>({&entry, 1});
  lanes_.add(frame);
  ++end_;
  while (history_ == History::bounded &&
         (end_ - first_ > bounded_frames || !bytes_.still_holds(first_offset_))) {
    drop_oldest();
  }
}

void FrameStore::drop_oldest() {
  first_ = std::min(first_ + frames_dropped_at_once, end_);
  first_offset_ = first_ < end_ ? entry_of(first_).offset : bytes_.size();
  lanes_.forget_before(first_);
}

FrameStore::Entry FrameStore::entry_of(FrameNumber number) const {
  Entry entry{};
  entries_.read_values<Entry>((number - 1) * sizeof entry, {&entry, 1});
  return entry;
}

FrameNumber FrameStore::first() const {
  const std::scoped_lock lock(mutex_);
  return first_;
}

FrameNumber FrameStore::end() const {
  const std::scoped_lock lock(mutex_);
  return end_;
}

bool FrameStore::load(FrameNumber number, LoadedFrame& into, bool with_bytes) const {
  const std::scoped_lock lock(mutex_);
  if (number < first_ || number >= end_) {
    return false;
  }
  const Entry entry = entry_of(number);
  into.syntax = syntaxes_[entry.syntax].get();
  into.frame = {.number = number,
                .protocol = into.syntax->protocol(),
                .kind = entry.kind,
                .damage = entry.damage,
                .direction = entry.was_sent ? Direction::sent : Direction::received,
                .unit = entry.has_unit ? std::optional(Unit{entry.unit}) : std::nullopt,
                .start = entry.start,
                .end = entry.start + entry.length};
  if (with_bytes) {
    into.marks.resize(entry.has_marks ? entry.size : 0);
    into.bytes.resize(into.marks.size() + entry.size + entry.request_size + entry.earlier_size);
    bytes_.read(entry.offset, into.bytes);
    const ByteView all = into.bytes;
    std::ranges::transform(all.last(into.marks.size()), into.marks.begin(),
                           [](Byte byte) { return ErrorMark{byte}; });
    into.frame.bytes = all.first(entry.size);
    into.frame.request = all.subspan(entry.size, entry.request_size);
    into.frame.earlier = all.subspan(entry.size + entry.request_size, entry.earlier_size);
    into.frame.marks = into.marks;
  }
  return true;
}

std::vector<Box> FrameStore::fold(SenderKey lane, const TimeWindow& window, Duration grain) const {
  const std::scoped_lock lock(mutex_);
  return lanes_.fold(lane, window, grain);
}

}  // namespace mewlink::ui
