#pragma once

#include <initializer_list>

#include "core/line/random.h"

namespace mewlink::testing {

template <typename Item>
Item any_of(Random& random, std::initializer_list<Item> items) {
  return *(items.begin() + random.next() % items.size());
}

}  // namespace mewlink::testing
