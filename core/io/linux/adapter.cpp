#include "core/io/linux/adapter.h"

#include "core/io/port/drivers.h"

namespace mewlink {
PortFacts adapter_facts(const std::filesystem::path& folder) {
  std::error_code ignored;
  const std::string driver =
      std::filesystem::read_symlink(folder / "device/driver", ignored).filename();
  return facts_of_driver(driver);
}

}  // namespace mewlink
