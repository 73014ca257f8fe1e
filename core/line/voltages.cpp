#include "core/line/voltages.h"

#include <fmt/core.h>

namespace mewlink {

std::string sample_rate_text(Seconds sample_time) {
  double rate = 1s / sample_time;
  std::string_view prefixes = " kMG";
  for (; rate > 999.9995 && prefixes.size() > 1; prefixes.remove_prefix(1)) {
    rate /= 1000;
  }
  return fmt::format("{:.6g} {}S/s", rate, prefixes.substr(0, prefixes[0] == ' ' ? 0 : 1));
}

}  // namespace mewlink
