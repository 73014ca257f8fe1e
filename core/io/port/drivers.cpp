#include "core/io/port/drivers.h"

#include <algorithm>
#include <utility>

#include "core/text/strings.h"
#include "core/text/utf8.h"

namespace mewlink {
namespace {

struct Chip {
  std::string_view driver;
  std::string_view name;
  std::optional<bool> sees_errors;  // Empty where that depends on the model.
};

constexpr auto chips = std::to_array<Chip>({
    {"ftdi_sio", "FTDI", true},
    {"ch341-uart", "CH340", false},
    {"cp210x", "CP210x"},
    {"pl2303", "PL2303"},
    {"cdc_acm", "USB CDC"},
    {"serial", "built-in UART", true},
    {"serial8250", "built-in UART", true},
    {"ftser2k", "FTDI", true},
    {"ch341ser_a64", "CH340"},
    {"silabser", "CP210x"},
    {"ser2pl", "PL2303"},
    {"usbser", "USB CDC"},
});

}  // namespace

PortFacts facts_of_driver(const std::string& driver) {
  const auto* chip = std::ranges::find(chips, driver, &Chip::driver);
  return chip != chips.end()
             ? PortFacts{.adapter = std::string(chip->name), .sees_errors = chip->sees_errors}
             : PortFacts{.adapter = printable(driver), .sees_errors = std::nullopt};
}

void mark_all(LineErrors& errors, Reception& reception) {
  reception.overflowed = std::exchange(errors.overrun, false);
  if (reception.bytes.empty()) {
    return;
  }
  const LineErrors told = std::exchange(errors, {});
  const bool is_break =
      told.line_break && std::ranges::count(reception.bytes, 0) == std::ssize(reception.bytes);
  if (is_break) {
    reception.marks.assign(reception.bytes.size(), ErrorMark::line_break);
  } else if (told.framing || told.line_break) {
    reception.marks.assign(reception.bytes.size(), ErrorMark::framing_error);
  } else if (told.parity) {
    reception.marks.assign(reception.bytes.size(), ErrorMark::parity_error);
  }
}

}  // namespace mewlink
