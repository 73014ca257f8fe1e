#include "tests/support/asking.h"

#include <fmt/core.h>

#include "core/protocols/catalog/catalog.h"
#include "core/protocols/modbus/modbus_syntax.h"
#include "tests/support/files.h"

namespace mewlink::testing {

Bench::Bench(const Variant& variant, Model model, int unit)
    : protocol_(variant.protocol),
      plc_(model, Unit{unit}, 5ms),
      responder_(emulator::make_responder(plc_, {variant, row_of(protocols, protocol_).line})) {}

void Bench::set(const std::string& address, std::uint32_t value) {
  plc_.set(own_address(protocol_, address), value);
}

std::uint32_t Bench::get(const std::string& address) const {
  return plc_.get(own_address(protocol_, address));
}

Bytes Bench::exchange(ByteView request) {
  for (const Byte byte : request) {
    responder_->hear({&byte, 1}, false, now_ += 1ms);
  }
  traffic_.emplace_back(as_text(request));
  Bytes answers;
  for (const emulator::Reply& reply : responder_->take_replies()) {
    append(answers, reply.bytes);
    traffic_.emplace_back(as_text(reply.bytes));
  }
  return answers;
}

std::string Bench::ask(const std::string& request) {
  return to_readable(exchange(from_readable(request)));
}

std::string Bench::ask_modbus(const std::string& request) {
  const Bytes bytes = *parse_hex(request);
  const Bytes answer = exchange(modbus::seal(Unit{bytes[0]}, ByteView(bytes).subspan(1)));
  return answer.empty() ? "" : to_hex(ByteView(answer).first(answer.size() - 2), " ");
}

void Bench::wait(Duration time) {
  responder_->tick(now_ += time);
}

std::string unescaped(std::string_view text) {
  return std::string(as_text(from_readable(text)));
}

std::vector<std::vector<std::string>> rows_of(const std::string& path) {
  const std::string text = contents_of(path);
  std::vector<std::vector<std::string>> rows;
  for (const std::string_view line : split(text, '\n')) {
    if (const std::vector<std::string_view> cells = split(line, '\t'); cells.size() > 1) {
      rows.emplace_back(cells.begin(), cells.end());
    }
  }
  rows.erase(rows.begin());
  return rows;
}

std::string polled_toml(Protocol protocol) {
  std::string toml =
      fmt::format("protocol = '{}'\nbaud = 19200\ntimeout_ms = 200\ntap_position_m = 0\n{}",
                  row_of(protocols, protocol).name,
                  protocol == Protocol::fxlink ? "message_wait_ms = 50\n" : "");
  toml += "[[station]]\nunit = 9\nmaster = true\nposition_m = 0\nterminator = true\n";
  for (int unit = 1; unit <= 3; ++unit) {
    toml += fmt::format("[[station]]\nunit = {}\nscan_ms = {}\nposition_m = {}\nterminator = {}\n",
                        unit, 3 + unit, 20 * unit, unit == 3);
  }
  const bool is_panasonic = protocol != Protocol::facon && protocol != Protocol::fxlink;
  for (int poll = 0; poll < 5; ++poll) {
    toml += fmt::format("[[poll]]\nunit = {}\n", poll % 3 + 1);
    toml += protocol == Protocol::generic
                ? fmt::format("send = 'READ {0}'\nreply = 'VALUE {0} 17.5'\n", poll)
                : fmt::format("{} = '{}{}'\ncount = {}\n", poll < 3 ? "read" : "write",
                              is_panasonic ? "DT" : "D", 10 * poll, 2 + poll);
  }
  return toml;
}

}  // namespace mewlink::testing
