#include "core/protocols/dialect.h"

#include <algorithm>

namespace mewlink {

std::vector<Message> requests_for(const Dialect& dialect, Unit unit, Span span,
                                  std::span<const std::uint32_t> values) {
  std::vector<Message> requests;
  for (int done = 0; done < span.count;) {
    const Address first = span.first + done;
    const int count = std::min(span.count - done, dialect.most_items(first, !values.empty()));
    requests.push_back(values.empty()
                           ? dialect.read_request(unit, {first, count})
                           : dialect.write_request(unit, first, values.subspan(done, count)));
    done += count;
  }
  return requests;
}

}  // namespace mewlink
