#pragma once

#include "core/protocols/dialect.h"
#include "core/protocols/digits.h"
#include "core/protocols/modbus/functions.h"

namespace mewlink::modbus {

unsigned expected_crc(ByteView frame);
unsigned found_crc(ByteView frame);

/// Frames by each function's length rule and the CRC. The CRC alone will not do: a good frame with
/// a stray 00 after it passes too.
class ModbusSyntax final : public Dialect {
 public:
  explicit ModbusSyntax(const Variant& variant) : variant_(variant) {}

  Protocol protocol() const override { return Protocol::modbus; }
  Match match(const Window& window) const override;
  Match salvage(const Window& window) const override;
  bool is_standard(ByteView frame) const override;
  Dissection dissect(const Frame& frame) const override;
  void summarise(const Frame& frame, TextBuffer& text) const override;

  /// A reference number, or the FP-XH's name for one.
  Address address(std::string_view text) const override;
  Address as_on_bus(Address address) const override;
  int most_items(Address first, bool writing) const override;
  Message read_request(Unit unit, Span span) const override;
  Message write_request(Unit unit, Address first,
                        std::span<const std::uint32_t> values) const override;
  Message command(Unit unit, std::string_view text) const override;
  std::string_view greeting() const override { return "03 0000 0001"; }

  bool fits(ByteView request, ByteView answer) const override;
  bool answers_with_copy(ByteView request) const override;
  bool expects_answer(ByteView request) const override { return request[0] != 0; }
  Bytes answer_head(ByteView request) const override;
  Refusal refusal(ByteView frame) const override;
  CheckCodes check_codes(ByteView frame) const override {
    return {found_crc(frame), expected_crc(frame)};
  }
  std::pair<std::size_t, std::size_t> answer_sizes(ByteView request) const override;
  Pauses pauses(ByteView request, Duration scan, const SerialSettings& line) const override;

 private:
  Variant variant_;
};

/// Whether `frame` has the unit and function of `request`, and the byte count that it asks for.
bool answers(ByteView frame, ByteView request);
/// The frame's function, if the frame has the length that the function calls for. Vendors give
/// standard functions other lengths, and then it is null.
const FunctionInfo* standard_function(ByteView frame, FrameKind kind);
/// The size that a rule gives, or while its count has not come the least that will bring it.
std::size_t size_by(LengthRule rule, ByteView bytes);

/// `body` is the function and its data.
Bytes seal(Unit unit, ByteView body);
/// Appends a byte count and the values.
void append_packed(Bytes& bytes, Table table, std::span<const std::uint32_t> values);

/// What an FP-XH has at these bus addresses, if they all lie in one of its areas.
std::optional<Span> fp_xh_span(Table table, int address, int count);

inline std::shared_ptr<const Dialect> make_dialect(const Variant& variant) {
  return std::make_shared<ModbusSyntax>(variant);
}

}  // namespace mewlink::modbus
