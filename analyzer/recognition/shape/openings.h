// How a link's binary frames begin, and how long those that begin alike are.
#pragma once

#include <array>
#include <map>
#include <vector>

#include "core/line/bytes.h"

namespace mewlink::analyzer {

class Openings {
 public:
  static constexpr std::size_t depth = 4;

  /// `frames` are examples from `traffic`.
  Openings(std::span<const ByteView> frames, ByteView traffic);

  /// In bits: how much likelier these bytes are to begin a frame than to lie anywhere else.
  double evidence(ByteView bytes) const;

  /// More evidence than the inside of a frame is likely to give.
  double strong() const { return strong_; }

  /// The sizes of the frames that begin like `bytes`, rising.
  std::span<const std::size_t> sizes_of(ByteView bytes) const;

  /// Whether frames that begin alike have many sizes.
  bool sizes_vary() const { return sizes_vary_; }

 private:
  using Key = std::array<Byte, depth>;

  Key key_of(ByteView bytes) const;

  std::array<std::array<float, 256>, depth> bits_{};
  std::array<bool, depth> tells_apart_{};  // Not so a counter, or data.
  std::map<Key, std::vector<std::size_t>> sizes_;
  double strong_ = 0;
  bool sizes_vary_ = false;
};

}  // namespace mewlink::analyzer
