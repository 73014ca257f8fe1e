// The two ways to tell what a PLC-link frame says: by a layout, or by its shape alone. The link
// tracker works the same on either.
#pragma once

#include <memory>

#include "analyzer/recognition/shape/shape.h"
#include "core/network/network.h"
#include "core/protocols/w0/codec.h"

namespace mewlink::analyzer {

class LinkReader {
 public:
  virtual ~LinkReader() = default;

  /// What a good frame says. Frames must be given in order.
  virtual w0::Message read(const Frame& frame) = 0;

  /// Who sent the data frame that was read last.
  virtual SenderKey sender() const = 0;

  /// Of a frame that is not data.
  virtual Variety variety(const Frame& frame) const = 0;

  /// Whom such a frame names, where a data frame has its sender.
  virtual std::optional<SenderKey> named_in(const Frame& frame) const = 0;

  /// In bytes.
  virtual std::size_t word_size() const = 0;

  /// Whether more data may follow in the same turn, after `frame` has brought it to `so_far`.
  virtual bool may_go_on(const Frame& frame, TurnSize so_far) const = 0;

  /// Empty if the size does not tell.
  virtual std::optional<int> words_in(TurnSize turn) const = 0;

  /// Whether a station is known to send more words in some turns than in others.
  virtual bool sizes_vary() const = 0;

  /// How the link differs from the manual, in clauses.
  virtual std::vector<std::string> differences() const = 0;

  /// Null by shape alone.
  virtual const w0::Layout* layout() const = 0;

  /// Whether damage that the UART missed is caught by a check code.
  virtual bool verifies_checks() const = 0;

  /// Whether frames are told apart by so little that a good one may be missed now and then.
  virtual bool may_miss_frames() const = 0;

  /// Of one data frame from each station in token order, the lowest unit's, if that shows.
  virtual std::optional<std::size_t> lowest(std::span<const ByteView> frames) const = 0;

  /// The units that can have sent each of the same frames, given from the lowest on.
  virtual std::vector<UnitSet> units_of(std::span<const ByteView> frames) const = 0;
};

/// What the arguments refer to must outlive the reader. `network` may be null.
std::unique_ptr<LinkReader> read_by_layout(const w0::Layout& layout);
std::unique_ptr<LinkReader> read_by_shape(const Shape& shape, const Network* network);

}  // namespace mewlink::analyzer
