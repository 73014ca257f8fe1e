#pragma once

// Puts tags together from the words and bits that frames carry.

#include <map>
#include <unordered_map>

#include "core/network/tag.h"
#include "core/protocols/syntax.h"

namespace mewlink::analyzer {

struct Reading {
  std::size_t tag = 0;  ///< Its place in the reader's list.
  std::optional<Unit> unit;
  double value = 0;
};

class TagReader {
 public:
  explicit TagReader(Tags tags) : tags_(std::move(tags)) {}

  const Tags& tags() const { return tags_; }

  /// The tags that `values` of `unit` touch, in their order. A tag's other word may have come in an
  /// earlier call.
  std::vector<Reading> take(Protocol protocol, std::optional<Unit> unit,
                            std::span<const Value> values);
  /// The same, with nothing from earlier calls.
  std::vector<Reading> read(Protocol protocol, std::optional<Unit> unit,
                            std::span<const Value> values);
  void forget() { partial_.clear(); }

  /// The tags that have bits at this address.
  std::vector<std::size_t> tags_at(Protocol protocol, const std::string& address);

 private:
  /// Bits that a value and a tag share.
  struct Piece {
    std::size_t tag = 0;
    int in_value = 0;
    int in_tag = 0;
    int count = 0;
  };

  struct Partial {
    std::uint32_t bits = 0;
    std::uint32_t known = 0;
  };

  const std::vector<Piece>& pieces_at(Protocol protocol, const std::string& address);

  Tags tags_;
  std::optional<Protocol> protocol_;
  std::vector<BitRun> runs_;  // Of each tag. Empty where the protocol has no such address.
  std::unordered_map<std::string, std::vector<Piece>> pieces_;
  std::map<std::pair<std::size_t, std::optional<Unit>>, Partial> partial_;
};

/// Follows what the PLCs hold. A write counts once it is answered, and not if it is refused.
class ValueFollower {
 public:
  explicit ValueFollower(Tags tags) : reader_(std::move(tags)) {}

  const Tags& tags() const { return reader_.tags(); }
  std::vector<Reading> follow(const Frame& frame, const Syntax& syntax);
  void forget() { reader_.forget(); }

 private:
  TagReader reader_;
  std::optional<Unit> asked_;
  std::vector<Value> written_;
};

}  // namespace mewlink::analyzer
