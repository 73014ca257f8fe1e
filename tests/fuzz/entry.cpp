// libFuzzer's entry point. tests/fuzz/run starts it, and names the target in the environment.

#include <cstdlib>

#include "tests/fuzz/targets.h"

// NOLINTNEXTLINE(readability-identifier-naming): the name is libFuzzer's.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* const target = std::getenv("MEWLINK_FUZZ_TARGET");
  using mewlink::testing::Depth;
  static const Depth depth =
      std::getenv("MEWLINK_FUZZ_DEEP") != nullptr ? Depth::analysis : Depth::reader;
  mewlink::testing::accepts(target != nullptr ? target : "frames", {data, size}, depth);
  return 0;
}
