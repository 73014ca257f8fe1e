#include "ui/report/frame_printer.h"

#include "core/protocols/w0/layout_syntax.h"
#include "core/text/error.h"
#include "tests/support/expect.h"

namespace mewlink::testing {
namespace {

/// Frames 1 to `last`, each with its number as its bytes, which are gone once it has been added.
std::string listed(FrameNumber last, const ui::FramePrinter::Writer& write) {
  const std::shared_ptr<const Syntax> syntax =
      std::make_shared<w0::LayoutSyntax>(w0::reference_layout());
  std::string printed;
  ui::FramePrinter printer(write, [&printed](std::string_view text) { printed += text; });
  for (FrameNumber number = 1; number <= last; ++number) {
    printer.add({.number = number, .bytes = as_bytes(fmt::format("{},", number))}, syntax);
  }
  printer.finish();
  return printed;
}

TEST(FramePrinter, PrintsEveryFrameOnceAndInOrder) {
  const auto write = [](const Frame& frame, const Syntax& /*syntax*/, TextBuffer& text) {
    text.add(as_text(frame.bytes));
  };
  for (const FrameNumber last : {0, 1, 4096, 4097, 20'000}) {
    std::string expected;
    for (FrameNumber number = 1; number <= last; ++number) {
      expected += fmt::format("{},", number);
    }
    EXPECT_TRUE(listed(last, write) == expected) << last;
  }
}

TEST(FramePrinter, AnErrorOnTheOtherThreadReachesTheCaller) {
  const auto write = [](const Frame& frame, const Syntax& /*syntax*/, TextBuffer& /*text*/) {
    if (frame.number == 5000) {
      fail("no words for it.");
    }
  };
  EXPECT_EQ(error_of([&] { listed(5000, write); }), "no words for it.");
}

}  // namespace
}  // namespace mewlink::testing
