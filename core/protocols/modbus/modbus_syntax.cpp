#include "core/protocols/modbus/modbus_syntax.h"

#include <algorithm>

#include "core/protocols/check_code.h"
#include "core/protocols/modbus/functions.h"

namespace mewlink::modbus {
namespace {

LengthRule rule_for(const FunctionInfo& function, FrameKind kind) {
  return kind == FrameKind::request ? function.request : function.response;
}

/// What a frame can be, the likelier reading first.
std::array<FrameKind, 2> readings(bool is_answer) {
  return is_answer ? std::array{FrameKind::response, FrameKind::request}
                   : std::array{FrameKind::request, FrameKind::response};
}

/// A one-register reply and a stray 00 pass for a read request, but ask for an absurd quantity.
bool is_plausible(const FunctionInfo& function, FrameKind kind, ByteView frame) {
  const bool ambiguous = kind == FrameKind::request && function.response.count_at != 0 &&
                         frame.back() == 0 && size_by(function.response, frame) + 1 == frame.size();
  return !ambiguous || (word_at(frame, 4) >= 1 &&
                        word_at(frame, 4) <=
                            static_cast<unsigned>(most_in_one(holds_bits(function.table), false)));
}

bool has_good_crc(ByteView frame) {
  return crc_modbus(frame) == 0;
}

Match checked(const Window& window, std::size_t size, FrameKind kind) {
  if (window.bytes.size() < size) {
    return Match::wait(window);
  }
  const ByteView frame = window.bytes.first(size);
  return has_good_crc(frame) ? Match{size, kind, Unit{frame[0]}} : Match{};
}

/// Where no length rule fits, a frame ends at the first good CRC that a gap or another frame
/// follows.
[[gnu::noinline]] Match match_unknown(const Window& window) {
  if (!window.after_gap && !window.junk_before.empty()) {
    return {};
  }
  const ByteView bytes = window.bytes;
  const bool is_awaited = !window.request.empty() && bytes[0] != 0 &&
                          std::ranges::equal(bytes.first(2), window.request.first(2));
  const FrameKind kind = is_awaited ? FrameKind::response : FrameKind::request;
  const bool bounded = window.exact_gaps && window.until_gap != Window::no_gap;
  const std::size_t most =
      std::min({bytes.size(), longest_frame, bounded ? window.until_gap : longest_frame});
  unsigned crc = crc_modbus(bytes.first(shortest_frame - 1));
  for (std::size_t size = shortest_frame; size <= most; ++size) {
    crc = crc_modbus(bytes.subspan(size - 1, 1), crc);
    if (crc == 0 && (size == bytes.size() || size == window.until_gap ||
                     (size + 1 < bytes.size() && (bytes[size] == bytes[0] || bytes[size] == 0 ||
                                                  find_function(bytes[size + 1]) != nullptr)))) {
      return {size, kind, Unit{bytes[0]}};
    }
  }
  return bounded || bytes.size() > longest_frame + 1 ? Match{} : Match::wait(window);
}

/// A standard function with a length of the vendor's own. A standard frame whose CRC ends in 00
/// passes without that byte too, and is not one.
[[gnu::noinline]] Match match_vendors(const Window& window, const FunctionInfo& function) {
  const Match match = match_unknown(window);
  return size_by(rule_for(function, match.kind), window.bytes) == match.size + 1 ? Match{} : match;
}

}  // namespace

const FunctionInfo* standard_function(ByteView frame, FrameKind kind) {
  const FunctionInfo* function = find_function(frame[1]);
  if (function == nullptr) {
    return nullptr;
  }
  const bool has_any_length = function->value == Function::diagnostics && frame.size() >= 6;
  return has_any_length || size_by(rule_for(*function, kind), frame) == frame.size() ? function
                                                                                     : nullptr;
}

std::size_t size_by(LengthRule rule, ByteView bytes) {
  const bool counted = rule.count_at != 0 && rule.count_at < bytes.size();
  return rule.fixed + (counted ? bytes[rule.count_at] : 0);
}

unsigned expected_crc(ByteView frame) {
  return crc_modbus(frame.first(frame.size() - crc_size));
}

unsigned found_crc(ByteView frame) {
  return static_cast<unsigned>(frame[frame.size() - 2] | frame.back() << 8);
}

bool answers(ByteView frame, ByteView request) {
  if (request.empty() || frame[0] != request[0] || request[0] == 0 ||
      (frame[1] & ~exception_flag) != request[1]) {
    return false;
  }
  const FunctionInfo* function = find_function(frame[1]);
  if (function == nullptr) {
    return true;
  }
  if (size_by(function->request, request) != request.size()) {
    return false;
  }
  if (function->response.count_at != 0) {
    return frame[2] == packed_size(function->table, word_at(request, 4));
  }
  return frame[2] == request[2] && frame[3] == request[3];
}

[[gnu::flatten]] Match ModbusSyntax::match(const Window& window) const {
  const ByteView bytes = window.bytes;
  if (bytes[0] > highest_unit) {
    return {};
  }
  if (bytes.size() < shortest_frame) {
    return Match::wait(window);
  }
  if ((bytes[1] & exception_flag) != 0) {
    return checked(window, exception_size, FrameKind::error);
  }
  const FunctionInfo* function = find_function(bytes[1]);
  if (function == nullptr || function->value == Function::diagnostics) {
    return bytes[1] == 0 ? Match{} : match_unknown(window);
  }
  // A reading that needs more bytes must not hold up one that is good already, unless it is the
  // expected answer.
  bool is_undecided = false;
  std::size_t awaited_size = 0;
  const bool is_answer = answers(bytes, window.request);
  for (const FrameKind kind : readings(is_answer)) {
    const std::size_t size = size_by(rule_for(*function, kind), bytes);
    if (size > bytes.size()) {
      is_undecided = !window.complete;
      awaited_size = size;
    } else if (has_good_crc(bytes.first(size)) &&
               is_plausible(*function, kind, bytes.first(size))) {
      // Once in 65,536 times, the first bytes of an answer have a good CRC of their own.
      const bool could_grow =
          is_undecided && ((is_answer && !std::ranges::equal(bytes.first(size), window.request)) ||
                           (bytes.size() == size && awaited_size == size + 1));
      return could_grow ? Match::wait(window) : Match{size, kind, Unit{bytes[0]}};
    }
  }
  return is_undecided ? Match{.undecided = true} : match_vendors(window, *function);
}

bool ModbusSyntax::is_standard(ByteView frame) const {
  return standard_function(frame, FrameKind::request) != nullptr ||
         standard_function(frame, FrameKind::response) != nullptr;
}

Match ModbusSyntax::salvage(const Window& window) const {
  const ByteView bytes = window.bytes;
  if (bytes.size() < exception_size || bytes[0] > highest_unit ||
      (!window.after_gap && !window.junk_before.empty())) {
    return {};
  }
  const Unit unit{bytes[0]};
  const FunctionInfo* function = find_function(bytes[1] & ~exception_flag);
  if (function == nullptr) {
    return {};
  }
  if ((bytes[1] & exception_flag) != 0) {
    return {exception_size, FrameKind::error, unit, Damage::check};
  }
  // Best is the reading that ends where the bytes do.
  Match found;
  const std::array kinds = readings(answers(bytes, window.request));
  for (const FrameKind kind : kinds) {
    const std::size_t size = size_by(rule_for(*function, kind), bytes);
    if (size == bytes.size() || size == window.until_gap) {
      return {size, kind, unit, Damage::check};
    }
    if (kind == kinds.front() && size < std::min(bytes.size(), window.until_gap) &&
        !window.exact_gaps) {
      found = {size, kind, unit, Damage::check};
    }
  }
  return found;
}

}  // namespace mewlink::modbus
