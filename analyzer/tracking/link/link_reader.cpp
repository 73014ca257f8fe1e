#include "analyzer/tracking/link/link_reader.h"

#include <algorithm>

#include "analyzer/recognition/shape/shape_syntax.h"
#include "analyzer/recognition/shape/unit_matching.h"

namespace mewlink::analyzer {
namespace {

class LayoutReader final : public LinkReader {
 public:
  explicit LayoutReader(const w0::Layout& layout) : layout_(layout) {}

  w0::Message read(const Frame& frame) override {
    sender_ = sender_key(frame.unit.value_or(Unit{}));
    return w0::decode(layout_, frame.kind, frame.bytes).message;
  }

  SenderKey sender() const override { return sender_; }
  const w0::Layout* layout() const override { return &layout_; }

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
  SenderKey sender_{};
};

class ShapeReader final : public LinkReader {
 public:
  ShapeReader(const Shape& shape, const Network* network) : shape_(shape), network_(network) {}

  /// Without a field that tells them apart, stations of one size go by their order in the cycle.
  w0::Message read(const Frame& frame) override {
    const std::size_t size = frame.bytes.size();
    if (frame.kind == FrameKind::data) {
      std::size_t mark = 0;
      if (shape_.sender_fields.empty()) {
        mark = std::ranges::count(sizes_in_round_, size);
        sizes_in_round_.push_back(size);
      } else {
        const ByteView field = shape_.sender_fields.front().in(frame.bytes);
        mark = field.front() << 8U | field.back();
      }
      sender_ = SenderKey{static_cast<std::uint32_t>(size << 16U | mark)};
    }
    if (frame.kind == FrameKind::link_table) {
      listed_ = message_by_size(frame.kind, size).items;
    }
    if (frame.kind == FrameKind::link_table || std::ssize(sizes_in_round_) > listed_) {
      sizes_in_round_.clear();
    }
    return message_by_size(frame.kind, size);
  }

  SenderKey sender() const override { return sender_; }
  const w0::Layout* layout() const override { return nullptr; }
  bool verifies_checks() const override { return shape_.check(FrameKind::data).has_value(); }

  std::optional<std::size_t> lowest(std::span<const ByteView> frames) const override {
    if (!shape_.senders_rise) {
      return std::nullopt;
    }
    const auto number = [this](ByteView frame) {
      return as_text(shape_.sender_fields.front().in(frame));
    };
    return std::ranges::min_element(frames, {}, number) - frames.begin();
  }

  std::vector<UnitSet> units_of(std::span<const ByteView> frames) const override {
    return network_ != nullptr ? match_units(frames, shape_, *network_)
                               : std::vector<UnitSet>(frames.size());
  }

 private:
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
