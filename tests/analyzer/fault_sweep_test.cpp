#include "tests/support/fault_sweep.h"

#include "tests/support/expect.h"

namespace mewlink::testing {
namespace {

// A small sweep, as a guard. The benchmark has the full one, on other seeds.
TEST(FaultSweep, TheRightCauseComesFirstAndAFalseOneSeldom) {
  Marks faulty;
  for (const std::string& row : sweep_rows()) {
    const Marks marks = sweep(row, 1, row == "healthy" ? 100 : 20);
    EXPECT_GE(marks.right, marks.runs * (row == "healthy" ? 1 : 0.7)) << marks.misses;
    if (row != "healthy") {
      faulty += marks;
    }
  }
  EXPECT_GE(faulty.right, faulty.runs * 0.94) << faulty.misses;
  EXPECT_GE(faulty.sure, faulty.right * 0.9);
  EXPECT_LE(faulty.false_cause, faulty.runs * 0.01) << faulty.misses;
}

}  // namespace
}  // namespace mewlink::testing
