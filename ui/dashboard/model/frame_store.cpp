#include "ui/dashboard/model/frame_store.h"

#include <algorithm>
#include <cstring>
#include <limits>

namespace mewlink::ui {
namespace {

constexpr std::uint64_t bounded_bytes = std::uint64_t{128} << 20;
constexpr std::int64_t frames_dropped_at_once = 1024;

std::optional<SenderKey> lane_of(const Frame& frame) {
  if (!frame.ok()) {
    return frame.damage == Damage::cut ? std::nullopt : std::optional(damage_lane);
  }
  if (frame.kind == FrameKind::response || frame.kind == FrameKind::error) {
    return sender_key(frame.unit.value_or(Unit{}));
  }
  return frame.sender.value_or(master_lane);
}

}  // namespace

FrameStore::FrameStore(History history)
    : history_(history),
      bytes_(history == History::bounded ? bounded_bytes
                                         : std::numeric_limits<std::int64_t>::max()) {}

void FrameStore::add(const Frame& frame, const std::shared_ptr<const Syntax>& syntax) {
  const std::scoped_lock lock(mutex_);
  if (syntaxes_.empty() || syntaxes_.back() != syntax) {
    syntaxes_.push_back(syntax);
  }
  const std::uint64_t offset = bytes_.size();
  const auto keep = [this](ByteView bytes) {
    bytes = bytes.first(std::min<std::size_t>(bytes.size(), 0xFFFF));
    bytes_.append(bytes);
    return static_cast<std::uint16_t>(bytes.size());
  };
  entries_.push_back({.start = frame.start,
                      .offset = offset & 0xFFFF'FFFF'FFFF,
                      .syntax = (syntaxes_.size() - 1) & 0x1FFF,
                      .has_marks = !frame.marks.empty(),
                      .was_sent = frame.direction == Direction::sent,
                      .has_unit = frame.unit.has_value(),
                      .length = std::chrono::round<Length>(std::max(frame.end - frame.start, 0ns)),
                      .size = keep(frame.bytes),
                      .request_size = keep(frame.request),
                      .earlier_size = keep(frame.earlier),
                      .unit = static_cast<std::uint8_t>(frame.unit.value_or(Unit{})),
                      .kind = frame.kind,
                      .damage = frame.damage});
  keep({reinterpret_cast<const Byte*>(frame.marks.data()), frame.marks.size()});
  if (const std::optional<SenderKey> key = lane_of(frame)) {
    std::deque<Turn>& lane = lanes_[*key];
    lane.push_back(
        {std::max(frame.start, lane.empty() ? time_zero : lane.back().start), frame.number});
  }
  while (history_ == History::bounded && !entries_.empty() &&
         (std::ssize(entries_) > bounded_frames || !bytes_.still_holds(entries_.front().offset))) {
    drop_oldest();
  }
}

void FrameStore::drop_oldest() {
  const std::int64_t count = std::min(frames_dropped_at_once, std::ssize(entries_));
  entries_.erase(entries_.begin(), entries_.begin() + count);
  first_ += count;
  for (auto& [key, lane] : lanes_) {
    lane.erase(lane.begin(), std::ranges::lower_bound(lane, first_, {}, &Turn::number));
  }
  std::erase_if(lanes_, [](const auto& lane) { return lane.second.empty(); });
}

FrameNumber FrameStore::first() const {
  const std::scoped_lock lock(mutex_);
  return first_;
}

FrameNumber FrameStore::end() const {
  const std::scoped_lock lock(mutex_);
  return first_ + std::ssize(entries_);
}

bool FrameStore::load(FrameNumber number, LoadedFrame& into, bool with_bytes) const {
  const std::scoped_lock lock(mutex_);
  if (number < first_ || number >= first_ + std::ssize(entries_)) {
    return false;
  }
  const Entry& entry = entries_[number - first_];
  into.syntax = syntaxes_[entry.syntax].get();
  into.frame = {.number = number,
                .protocol = into.syntax->protocol(),
                .kind = entry.kind,
                .damage = entry.damage,
                .direction = entry.was_sent ? Direction::sent : Direction::received,
                .unit = entry.has_unit ? std::optional(Unit{entry.unit}) : std::nullopt,
                .start = entry.start,
                .end = end_of(number)};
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

Instant FrameStore::end_of(FrameNumber number) const {
  const Entry& entry = entries_[number - first_];
  return entry.start + entry.length;
}

std::vector<Box> FrameStore::fold(SenderKey lane, const TimeWindow& window, Duration grain) const {
  const std::scoped_lock lock(mutex_);
  std::vector<Box> boxes;
  const auto found = lanes_.find(lane);
  if (found == lanes_.end()) {
    return boxes;
  }
  const std::deque<Turn>& turns = found->second;
  auto next = std::ranges::lower_bound(turns, window.start, {}, &Turn::start);
  next -= next != turns.begin() && end_of((next - 1)->number) > window.start ? 1 : 0;
  for (std::ptrdiff_t stride = 1; next != turns.end() && next->start < window.end();) {
    // Traffic is regular, so the next box nearly always ends about as far on as the last did.
    const Instant limit = next->start + grain;
    auto low = next + 1;
    auto high = turns.end();
    if (const std::ptrdiff_t slack = 2; high - next > stride + slack) {
      high = (next + stride + slack)->start >= limit ? next + stride + slack : high;
      low = stride > slack && (next + stride - slack)->start < limit ? next + stride - slack : low;
    }
    const auto after = std::ranges::lower_bound(low, high, limit, {}, &Turn::start);
    stride = after - next;
    const Instant end = end_of((after - 1)->number);
    if (stride > 1 && !boxes.empty() && next->start - boxes.back().end < grain / 2) {
      boxes.back().end = end;
      boxes.back().count += stride;
    } else {
      boxes.push_back({next->start, end, next->number, stride});
    }
    next = after;
  }
  return boxes;
}

}  // namespace mewlink::ui
