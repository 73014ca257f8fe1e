// inputs/TARGET/ has the seeds, named seed-*, and every input that once made a parser fail.

#include "core/io/system_paths.h"
#include "tests/fuzz/targets.h"
#include "tests/support/expect.h"
#include "tests/support/files.h"

namespace mewlink::testing {
namespace {

TEST(Fuzzing, TheSeedsAreAcceptedAndNoKeptInputDoesHarm) {
  for (const auto& [parse, target] : fuzz_targets()) {
    const std::string folder = source_path(fmt::format("tests/fuzz/inputs/{}/", target));
    EXPECT_THAT(list_folder(folder), Not(IsEmpty())) << target;
    for (const FolderEntry& entry : list_folder(folder)) {
      const bool is_accepted = accepts(target, as_bytes(contents_of(folder + entry.name)));
      EXPECT_TRUE(is_accepted || !entry.name.starts_with("seed-")) << folder << entry.name;
    }
  }
}

}  // namespace
}  // namespace mewlink::testing
