#pragma once

// MEWTOCOL7-COM, which the FP7 speaks. A frame is
//
//   >@   unit (3)   frame number (2)   # $ or !   code (2)   command (4)   data   CRC (4)   [&] CR
//
// No source gives the data of its commands, so that is shown as it is.

#include "core/protocols/dialect.h"

namespace mewlink::mewtocol7 {

std::shared_ptr<const Dialect> make_dialect(const Variant& variant);

}  // namespace mewlink::mewtocol7
