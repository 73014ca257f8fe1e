#pragma once

#include "core/protocols/dialect.h"

namespace mewlink::generic {

/// Messages have no addresses and no check here, so a master can only send them.
class GenericSyntax final : public Dialect {
 public:
  explicit GenericSyntax(Framing framing) : framing_(framing) {}

  Protocol protocol() const override { return Protocol::generic; }
  Match match(const Window& window) const override;
  Match salvage(const Window& /*window*/) const override { return {}; }
  Dissection dissect(const Frame& frame) const override { return dissect_raw(frame); }

  Address address(std::string_view /*text*/) const override { refuse(); }
  int most_items(Address /*first*/, bool /*writing*/) const override { refuse(); }
  Message read_request(Unit /*unit*/, Span /*span*/) const override { refuse(); }
  Message write_request(Unit /*unit*/, Address /*first*/,
                        std::span<const std::uint32_t> /*values*/) const override {
    refuse();
  }
  std::string_view greeting() const override { refuse(); }
  /// Control characters may be written as <STX> or \r.
  Message command(Unit /*unit*/, std::string_view text) const override {
    return {framing_.seal(from_readable(text))};
  }

  bool answers_with_copy(ByteView /*request*/) const override { return true; }
  bool expects_answer(ByteView /*request*/) const override { return true; }
  Refusal refusal(ByteView /*frame*/) const override { return {}; }
  CheckCodes check_codes(ByteView /*frame*/) const override { return {}; }
  /// An echo, unless the network file says otherwise.
  std::pair<std::size_t, std::size_t> answer_sizes(ByteView request) const override {
    return {request.size(), 0};
  }
  Pauses pauses(ByteView request, Duration scan, const SerialSettings& line) const override;

 private:
  [[noreturn]] static void refuse();

  Framing framing_;
};

/// How long a pause ends a message that has no end code (system register 424 at 0).
constexpr Duration idle_time(const SerialSettings& line) {
  return line.send_time(4);
}

inline std::shared_ptr<const Dialect> make_dialect(const Variant& variant) {
  return std::make_shared<GenericSyntax>(variant.framing);
}

}  // namespace mewlink::generic
