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

Expectation Expectation::fitted_to(ByteView heard, std::size_t step) const {
  constexpr std::size_t head_size = 7;
  constexpr std::size_t tail_size = 3;
  if (step == 0 || std::min(bytes.size(), heard.size()) < head_size + tail_size ||
      (heard[0] != bytes[0] && heard.back() != bytes.back())) {
    return *this;
  }
  const std::size_t size = heard.size() + (bytes.size() + step - heard.size() % step) % step;
  Expectation fitted{{bytes.begin(), bytes.begin() + head_size},
                     {steady.begin(), steady.begin() + head_size}};
  for (std::size_t at = head_size; at + tail_size < size; ++at) {
    fitted.bytes.push_back(at < bytes.size() - tail_size ? bytes[at] : '0');
    fitted.steady.push_back(false);
  }
  for (std::size_t at = bytes.size() - tail_size; at < bytes.size(); ++at) {
    fitted.bytes.push_back(bytes[at]);
    fitted.steady.push_back(bytes[at] < ' ' && is_hex_digit(bytes[head_size - 1]));  // An end mark.
  }
  return fitted;
}

ByteView Expectation::head() const {
  return ByteView(bytes).first(std::find(steady.begin(), steady.end(), false) - steady.begin());
}

}  // namespace mewlink::analyzer
