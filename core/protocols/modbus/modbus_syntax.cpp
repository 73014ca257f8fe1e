#include "core/protocols/modbus/modbus_syntax.h"

#include <algorithm>

#include "core/protocols/check_code.h"
#include "core/protocols/modbus/functions.h"

namespace mewlink::modbus {
namespace {

struct Candidate {
  FrameKind kind;
  const LengthRule& rule;
};

/// What the frame at the start of the window can be, the likelier reading first.
std::array<Candidate, 2> candidates(const FunctionInfo& function, const Window& window) {
  if (answers(window.bytes, window.request)) {
    return {{{FrameKind::response, function.response}, {FrameKind::request, function.request}}};
  }
  return {{{FrameKind::request, function.request}, {FrameKind::response, function.response}}};
}

/// A one-register reply and a stray 00 pass for a read request, but ask for an absurd quantity.
bool is_plausible(const FunctionInfo& function, FrameKind kind, ByteView frame) {
  const auto most = static_cast<unsigned>(most_in_one(holds_bits(function.table), false));
  const bool ambiguous = kind == FrameKind::request && function.response.count_at != 0 &&
                         frame.back() == 0 && size_by(function.response, frame) + 1 == frame.size();
  return !ambiguous || (word_at(frame, 4) >= 1 && word_at(frame, 4) <= most);
}

bool has_good_crc(ByteView frame) {
  return found_crc(frame) == expected_crc(frame);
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
Match match_unknown(const Window& window) {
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
  for (std::size_t size = shortest_frame; size <= most; ++size) {
    const bool ends_here =
        size == bytes.size() || size == window.until_gap ||
        (size + 1 < bytes.size() && (bytes[size] == bytes[0] || bytes[size] == 0 ||
                                     find_function(bytes[size + 1]) != nullptr));
    if (const Match match = ends_here ? checked(window, size, kind) : Match{}) {
      return match;
    }
  }
  return bounded || bytes.size() > longest_frame + 1 ? Match{} : Match::wait(window);
}

/// A standard function with a length of the vendor's own. A standard frame whose CRC ends in 00
/// passes without that byte too, and is not one.
Match match_vendors(const Window& window, const FunctionInfo& function) {
  const Match match = match_unknown(window);
  const LengthRule rule = match.kind == FrameKind::request ? function.request : function.response;
  return size_by(rule, window.bytes) == match.size + 1 ? Match{} : match;
}

}  // namespace

const FunctionInfo* standard_function(ByteView frame, FrameKind kind) {
  const FunctionInfo* function = find_function(frame[1]);
  if (function == nullptr) {
    return nullptr;
  }
  const LengthRule rule = kind == FrameKind::request ? function->request : function->response;
  const bool has_any_length = function->value == Function::diagnostics && frame.size() >= 6;
  return has_any_length || size_by(rule, frame) == frame.size() ? function : nullptr;
}

std::size_t size_by(LengthRule rule, ByteView bytes) {
  const bool counted = rule.count_at != 0 && rule.count_at < bytes.size();
  return rule.fixed + (counted ? bytes[rule.count_at] : 0);
}

unsigned expected_crc(ByteView frame) {
  return check_code(CheckMethod::crc_modbus, frame.first(frame.size() - crc_size));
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

Match ModbusSyntax::match(const Window& window) const {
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
  for (const auto& [kind, rule] : candidates(*function, window)) {
    const std::size_t size = size_by(rule, bytes);
    if (size > bytes.size()) {
      is_undecided = !window.complete;
      awaited_size = size;
    } else if (has_good_crc(bytes.first(size)) &&
               is_plausible(*function, kind, bytes.first(size))) {
      // Once in 65,536 times, the first bytes of an answer have a good CRC of their own.
      const bool is_awaited =
          answers(bytes, window.request) && !std::ranges::equal(bytes.first(size), window.request);
      const bool could_grow =
          is_undecided && (is_awaited || (bytes.size() == size && awaited_size == size + 1));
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
  for (const auto& [kind, rule] : candidates(*function, window)) {
    const std::size_t size = size_by(rule, bytes);
    if (size == bytes.size() || size == window.until_gap) {
      return {size, kind, unit, Damage::check};
    }
    const bool is_likeliest = kind == candidates(*function, window).front().kind;
    if (is_likeliest && size < std::min(bytes.size(), window.until_gap) && !window.exact_gaps) {
      found = {size, kind, unit, Damage::check};
    }
  }
  return found;
}

}  // namespace mewlink::modbus
