#pragma once

#include "core/io/port/master.h"
#include "ui/dashboard/model/session.h"

namespace mewlink::ui {

struct Probing {
  std::vector<std::shared_ptr<Master>> masters;
  Unit unit{};
  std::optional<Network> plan;
  bool may_write = false;  ///< To DT90219, in the first look only.
  Instant limit = never;
};

/// Asks the PLCs about their link again and again. The session's frames are the questions to the
/// first, and its answers.
Session::Job probing_job(Probing probing);

}  // namespace mewlink::ui
