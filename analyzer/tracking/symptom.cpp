#include "analyzer/tracking/symptom.h"

#include <algorithm>

namespace mewlink::analyzer {

Expectation Expectation::like(ByteView last, ByteView before_last) {
  Expectation expectation{{last.begin(), last.end()}, std::vector<bool>(last.size(), true)};
  for (std::size_t at = 0; at < last.size() && !before_last.empty(); ++at) {
    expectation.steady[at] = at < before_last.size() && last[at] == before_last[at];
  }
  return expectation;
}

ByteView Expectation::head() const {
  return ByteView(bytes).first(std::find(steady.begin(), steady.end(), false) - steady.begin());
}

}  // namespace mewlink::analyzer
