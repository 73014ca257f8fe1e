#pragma once

#include "core/protocols/dialect.h"

namespace mewlink {

/// A protocol whose frames have marks of their own, so that one is found whole even if its check
/// code is wrong.
class DelimitedDialect : public Dialect {
 public:
  bool may_start_damage(Byte first) const final { return may_start_frame(first); }
  Match match(const Window& window) const final { return with_damage(Damage::none, window); }
  Match salvage(const Window& window) const final { return with_damage(Damage::check, window); }

 private:
  /// The frame at the start of the window, good or with a wrong check code.
  virtual Match find(const Window& window) const = 0;

  Match with_damage(Damage damage, const Window& window) const {
    const Match found = find(window);
    return found.damage == damage ? found : Match{};
  }
};

}  // namespace mewlink
