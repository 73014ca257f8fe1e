#pragma once

#include "core/io/port/port.h"

namespace mewlink {

/// What is known of a serial chip, by the name of its driver in Linux or its service in Windows.
PortFacts facts_of_driver(const std::string& driver);

/// What a driver says has gone wrong since it was last asked, without saying at which byte.
struct LineErrors {
  bool parity = false;
  bool framing = false;
  bool line_break = false;
  bool overrun = false;
};

/// Marks every byte of `reception`, since any may be the one. With no bytes, the errors stay in
/// `errors` for the next.
void mark_all(LineErrors& errors, Reception& reception);

}  // namespace mewlink
