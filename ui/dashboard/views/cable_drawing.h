#pragma once

#include "ui/dashboard/drawing/widgets.h"

namespace mewlink::ui {

/// The whole cable with all that is on it, in a panel. `emulation` is null unless faults can be
/// made.
void draw_cable(const Network& network, Workspace& workspace, LiveEmulation* emulation);

}  // namespace mewlink::ui
