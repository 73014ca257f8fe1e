#include "analyzer/tracking/link/link_reader.h"

#include <algorithm>

#include "analyzer/recognition/shape/unit_matching.h"
#include "core/link/frame_sizes.h"

namespace mewlink::analyzer {
namespace {

class LayoutReader final : public LinkReader {
 public:
  explicit LayoutReader(const w0::Layout& layout) : layout_(layout) {}

  w0::Message read(const Frame& frame) override {
    sender_ = sender_key(frame.unit.value_or(Unit{}));
    const w0::Message message = w0::decode(layout_, frame.kind, frame.bytes).message;
    planned_words_ = message.send ? std::optional(total_words(*message.send)) : std::nullopt;
    return message;
  }

  SenderKey sender() const override { return sender_; }
  const w0::Layout* layout() const override { return &layout_; }
  bool may_miss_frames() const override { return false; }
  bool sizes_vary() const override { return layout_.habits.changed_words_only; }
  std::size_t word_size() const override { return layout_.format(FrameKind::data).item_size; }

  std::optional<SenderKey> named_in(const Frame& frame) const override {
    return frame.unit ? std::optional(sender_key(*frame.unit)) : std::nullopt;
  }

  Variety variety(const Frame& frame) const override {
    return Variety{static_cast<std::uint32_t>(frame.bytes.size())};
  }

  bool may_go_on(const Frame& frame, TurnSize so_far) const override {
    const std::optional<int> full = layout_.habits.words_per_frame;
    return full && frame.part != Part::last && words_in({1, frame.bytes.size()}) == full &&
           words_in(so_far) < planned_words_.value_or(w0::most_words);
  }

  std::optional<int> words_in(TurnSize turn) const override {
    const w0::FrameFormat& format = layout_.format(FrameKind::data);
    return (turn.bytes - turn.frames * format.skeleton.size()) / format.item_size;
  }

  std::vector<std::string> differences() const override {
    const bool is_plain =
        layout_.habits == w0::Habits{} && layout_.extras.empty() &&
        layout_.format(FrameKind::data).skeleton.size() == w0::data_overhead &&
        layout_.format(FrameKind::link_table).skeleton.size() == w0::link_table_overhead;
    return is_plain ? std::vector<std::string>() : std::vector<std::string>{"as its layout says"};
  }

  bool verifies_checks() const override {
    return layout_.format(FrameKind::data).find(w0::Role::check) != nullptr;
  }

  std::optional<std::size_t> lowest(std::span<const ByteView> frames) const override {
    const std::vector<UnitSet> units = units_of(frames);
    return std::ranges::min_element(units, {}, &UnitSet::word) - units.begin();
  }

  std::vector<UnitSet> units_of(std::span<const ByteView> frames) const override {
    std::vector<UnitSet> units;
    for (const ByteView frame : frames) {
      units.emplace_back().insert(
          w0::decode(layout_, FrameKind::data, frame).message.unit.value_or(Unit{}));
    }
    return units;
  }

 private:
  const w0::Layout& layout_;
  std::optional<int> planned_words_;  // Of the last frame's sender.
  SenderKey sender_{};
};

class ShapeReader final : public LinkReader {
 public:
  ShapeReader(const Shape& shape, const Network* network) : shape_(shape), network_(network) {}

  w0::Message read(const Frame& frame) override {
    const w0::Message message = shape_.message_of(frame.kind, frame.bytes);
    if (frame.kind == FrameKind::data) {
      sender_ = shape_.sender_fields.empty() ? by_order(frame.bytes.size())
                                             : shape_.sender_of(frame.bytes);
    } else if (frame.kind == FrameKind::link_table) {
      listed_ = message.items;
      sizes_in_round_.clear();
    }
    return message;
  }

  Variety variety(const Frame& frame) const override {
    return shape_.kinds.variety_of(frame.bytes);
  }
  std::optional<SenderKey> named_in(const Frame& frame) const override {
    const bool has_field =
        !shape_.sender_fields.empty() && shape_.sender_fields[0].fits(frame.bytes);
    return has_field ? std::optional(shape_.sender_of(frame.bytes)) : std::nullopt;
  }

  std::size_t word_size() const override {
    return shape_.framing.is_binary() ? sizeof(Word) : w0::bytes_per_word;
  }
  bool may_miss_frames() const override {
    return shape_.framing.is_binary() && !shape_.framing.has_strong_check();
  }
  bool sizes_vary() const override { return shape_.sizes.vary; }
  std::optional<int> words_in(TurnSize turn) const override { return shape_.sizes.words_in(turn); }
  std::vector<std::string> differences() const override { return shape_.differences; }

  bool may_go_on(const Frame& frame, TurnSize so_far) const override {
    return shape_.sizes.may_go_on(sender_, frame.bytes.size(), so_far);
  }

  SenderKey sender() const override { return sender_; }
  const w0::Layout* layout() const override { return nullptr; }
  bool verifies_checks() const override { return !shape_.framing.checks.empty(); }

  std::optional<std::size_t> lowest(std::span<const ByteView> frames) const override {
    if (!shape_.senders_rise) {
      return std::nullopt;
    }
    const auto number = [this](ByteView frame) { return shape_.sender_of(frame); };
    return std::ranges::min_element(frames, {}, number) - frames.begin();
  }

  std::vector<UnitSet> units_of(std::span<const ByteView> frames) const override {
    return network_ != nullptr ? match_units(frames, shape_, *network_)
                               : std::vector<UnitSet>(frames.size());
  }

 private:
  /// Without a field that tells them apart, stations go by their size and their order in the cycle.
  SenderKey by_order(std::size_t size) {
    if (std::ssize(sizes_in_round_) > listed_) {
      sizes_in_round_.clear();
    }
    sizes_in_round_.push_back(size);
    return SenderKey{
        static_cast<std::uint32_t>(size << 16U | std::ranges::count(sizes_in_round_, size))};
  }

  const Shape& shape_;
  const Network* network_;
  SenderKey sender_{};
  std::vector<std::size_t> sizes_in_round_;
  int listed_ = most_link_units;
};

}  // namespace

std::unique_ptr<LinkReader> read_by_layout(const w0::Layout& layout) {
  return std::make_unique<LayoutReader>(layout);
}

std::unique_ptr<LinkReader> read_by_shape(const Shape& shape, const Network* network) {
  return std::make_unique<ShapeReader>(shape, network);
}

}  // namespace mewlink::analyzer
