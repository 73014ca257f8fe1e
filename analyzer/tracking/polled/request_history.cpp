#include "analyzer/tracking/polled/request_history.h"

#include <algorithm>

namespace mewlink::analyzer {
namespace {

std::size_t bytes_in_common(ByteView a, ByteView b) {
  std::size_t from_start = 0;
  std::size_t from_end = 0;
  for (std::size_t at = 0; at < std::min(a.size(), b.size()); ++at) {
    from_start += a[at] == b[at] ? 1 : 0;
    from_end += a[a.size() - 1 - at] == b[b.size() - 1 - at] ? 1 : 0;
  }
  return std::max(from_start, from_end);
}

/// The values that a request writes change from round to round, and its start does not.
bool asks_the_same(ByteView a, ByteView b) {
  return a.size() == b.size() && std::ranges::equal(a.first(a.size() / 2), b.first(b.size() / 2));
}

}  // namespace

bool RequestHistory::contains(ByteView bytes) const {
  return std::ranges::any_of(
      ring_, [bytes](const Request& request) { return std::ranges::equal(request.bytes, bytes); });
}

std::vector<const RequestHistory::Request*> RequestHistory::likely_next(std::size_t most,
                                                                        const Frame* next) const {
  std::size_t age = 2;
  while (age <= size() && !asks_the_same(at_age(age).bytes, at_age(1).bytes)) {
    ++age;
  }
  std::vector<const Request*> requests;
  for (age = age <= size() ? age - 1 : 0; age > 0 && requests.size() < most; --age) {
    const Request& request = at_age(age);
    if (next != nullptr && asks_the_same(request.bytes, next->bytes)) {
      break;
    }
    requests.push_back(&request);
    if (next != nullptr && next->kind != FrameKind::request && request.unit == next->unit) {
      break;
    }
  }
  return requests;
}

const RequestHistory::Request* RequestHistory::most_like(ByteView heard) const {
  const Request* best = nullptr;
  std::size_t most = 0;
  for (std::size_t age = 1; age <= size(); ++age) {
    const std::size_t common = bytes_in_common(at_age(age).bytes, heard);
    if (common > most && common * 2 >= at_age(age).bytes.size()) {
      best = &at_age(age);
      most = common;
    }
  }
  return best;
}

}  // namespace mewlink::analyzer
