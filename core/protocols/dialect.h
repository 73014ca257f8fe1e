#pragma once

// A master-and-slave protocol. A new one implements this and has a row in catalog/catalog.cpp. The
// analyzer, the master commands, the planner and the emulated bus then work with it.

#include <memory>

#include "core/protocols/address.h"
#include "core/protocols/framing.h"
#include "core/protocols/syntax.h"

namespace mewlink {

/// A protocol, and the choices that it leaves to its user.
struct Variant {
  Protocol protocol = Protocol::mewtocol;
  bool long_frames = false;  ///< MEWTOCOL's < header.
  int fx_format = 1;
  bool sum_check = true;
  Duration message_wait{};
  generic::Framing framing{.terminator = generic::Terminator::cr};

  // Who is on the bus, where a network file says so.
  bool is_from_fp_xh = false;
  bool is_among_fp_xh = false;  ///< Every station is one.
  bool is_to_fp3 = false;
};

/// The frames of one request. Each after the first waits to be asked for.
using Message = std::vector<Bytes>;

struct CheckCodes {
  unsigned found = 0;
  unsigned expected = 0;
};

struct Refusal {
  unsigned code = 0;
  std::string text;  ///< The code as the manual writes it, and its meaning.
};

/// What a slave and its master take, beyond sending.
struct Pauses {
  Duration before_answer{};
  Duration after_answer{};  ///< Before an acknowledgement, or the next request.
  Duration before_next{};   ///< What the next request must wait besides.
};

class Dialect : public Syntax {
 public:
  // For a master.
  virtual Address address(std::string_view text) const = 0;
  /// In one frame and its answer.
  virtual int most_items(Address first, bool writing) const = 0;
  virtual Message read_request(Unit unit, Span span) const = 0;
  virtual Message write_request(Unit unit, Address first,
                                std::span<const std::uint32_t> values) const = 0;
  /// Any command as the user typed it, with header and check added.
  virtual Message command(Unit unit, std::string_view text) const = 0;
  /// A command that changes nothing, and that every PLC answers.
  virtual std::string_view greeting() const = 0;
  /// Whether an answer, or its first frame, is of the kind that `request` calls for.
  virtual bool fits(ByteView /*request*/, ByteView /*answer*/) const { return true; }
  /// Whether the answer repeats the request, and so cannot be told from an echo or a retry.
  virtual bool answers_with_copy(ByteView /*request*/) const { return false; }
  /// What the master sends on hearing `answer`, if anything.
  virtual Bytes acknowledgement(const Frame& /*answer*/) const { return {}; }

  // For an observer.
  /// The name that a frame's values have for `address`.
  virtual Address as_on_bus(Address address) const { return address; }
  virtual bool expects_answer(ByteView request) const = 0;
  /// How any good answer to `request` begins.
  virtual Bytes answer_head(ByteView /*request*/) const { return {}; }
  /// `frame` is of the kind `error`.
  virtual Refusal refusal(ByteView frame) const = 0;
  /// `frame` has a wrong check code.
  virtual CheckCodes check_codes(ByteView frame) const = 0;

  // For a planner.
  /// The bytes of a good answer to `request`, and of its acknowledgement.
  virtual std::pair<std::size_t, std::size_t> answer_sizes(ByteView request) const = 0;
  /// The longest, for a slave with this scan time.
  virtual Pauses pauses(ByteView /*request*/, Duration scan, const SerialSettings& /*line*/) const {
    return {scan};
  }
};

/// The requests that read `span`, or write `values` from its start.
std::vector<Message> requests_for(const Dialect& dialect, Unit unit, Span span,
                                  std::span<const std::uint32_t> values = {});

}  // namespace mewlink
