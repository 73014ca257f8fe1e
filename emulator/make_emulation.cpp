#include "emulator/make_emulation.h"

#include "core/text/error.h"
#include "emulator/link/link_emulation.h"
#include "emulator/polled/polled_emulation.h"

namespace mewlink::emulator {

std::unique_ptr<Emulation> make_emulation(const Network& network, const Options& options) {
  if (network.is_polled()) {
    return std::make_unique<PolledEmulation>(network, options);
  }
  return std::make_unique<LinkEmulation>(network, options);
}

}  // namespace mewlink::emulator
