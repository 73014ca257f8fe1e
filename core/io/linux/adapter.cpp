#include "core/io/linux/adapter.h"

#include <algorithm>

#include "core/text/strings.h"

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
});

}  // namespace

PortFacts adapter_facts(const std::filesystem::path& folder) {
  std::error_code ignored;
  const std::string driver =
      std::filesystem::read_symlink(folder / "device/driver", ignored).filename();
  const auto* chip = std::ranges::find(chips, driver, &Chip::driver);
  return chip != chips.end()
             ? PortFacts{.adapter = std::string(chip->name), .sees_errors = chip->sees_errors}
             : PortFacts{.adapter = printable(driver), .sees_errors = std::nullopt};
}

}  // namespace mewlink
