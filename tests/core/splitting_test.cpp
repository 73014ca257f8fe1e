// Frames do not depend on how the reads fall.

#include <rapidcheck.h>

#include "tests/support/asking.h"
#include "tests/support/expect.h"
#include "tests/support/networks.h"

namespace mewlink::testing {
namespace {

/// The same bytes in reads of the given sizes, taken round and round.
Recording split_into(ByteView bytes, SerialSettings line, const std::vector<std::size_t>& sizes) {
  Recording split{{.line = line, .timestamps = Timestamps::read}};
  for (std::size_t read = 0; !bytes.empty(); ++read) {
    const std::size_t size = std::min(sizes[read % sizes.size()], bytes.size());
    split.chunks.add({split.end, bytes.first(size)});
    split.end += line.send_time(size);
    bytes = bytes.subspan(size);
  }
  return split;
}

void expect_same_however_split(const Recording& whole, const analyzer::Options& options) {
  const auto frames_of = [&options](const Recording& recording) {
    std::vector<std::string> frames;
    for (const Seen& frame : decode(recording, options)) {
      frames.push_back(frame.bytes + frame.dissection.summary);
    }
    return frames;
  };
  const std::vector<std::string> expected = frames_of(whole);
  ASSERT_GT(expected.size(), 20);
  setenv("RC_PARAMS", "seed=1 max_success=40", 0);
  const auto property = [&] {
    const auto sizes = *rc::gen::nonEmpty(
        rc::gen::container<std::vector<std::size_t>>(rc::gen::inRange<std::size_t>(1, 300)));
    RC_ASSERT(frames_of(split_into(whole.chunks.bytes(), *whole.info.line, sizes)) == expected);
  };
  EXPECT_TRUE(rc::check(property));
}

TEST(Framing, ALinksFramesDoNotDependOnHowReadsAreSplit) {
  Random random(5);
  const Network network = random_network(random);
  expect_same_however_split(emulate(network, 2s), {});
  const Recording foreign = emulate(network, 2s, {.layout = other_layout()});
  expect_same_however_split(foreign, {});
  expect_same_however_split(foreign, {.layout = other_layout(), .network = network});
}

class SplitBus : public ::testing::TestWithParam<Protocol> {};

INSTANTIATE_TEST_SUITE_P(Each, SplitBus,
                         ::testing::Values(Protocol::mewtocol, Protocol::mewtocol_dat,
                                           Protocol::modbus, Protocol::facon, Protocol::fxlink));

TEST_P(SplitBus, FramesDoNotDependOnHowReadsAreSplit) {
  const Recording wire = emulate(network_from(polled_toml(GetParam())), 3s);
  const auto summaries = [](const Recording& recording) {
    std::vector<std::string> lines;
    for (const Seen& frame : decode(recording)) {
      lines.push_back(frame.bytes + frame.dissection.summary);
    }
    return lines;
  };
  const std::vector<std::string> expected = summaries(wire);
  EXPECT_TRUE(rc::check([&] {
    Recording split{{.timestamps = Timestamps::none}};
    const std::size_t longest = *rc::gen::inRange<std::size_t>(2, 300);
    Random random(*rc::gen::arbitrary<std::uint64_t>());
    for (ByteView rest = wire.chunks.bytes(); !rest.empty();) {
      const std::size_t size = std::min(1 + random.next() % longest, rest.size());
      split.chunks.add({.bytes = rest.first(size)});
      rest = rest.subspan(size);
    }
    RC_ASSERT(summaries(split) == expected);
  }));
}

}  // namespace
}  // namespace mewlink::testing
