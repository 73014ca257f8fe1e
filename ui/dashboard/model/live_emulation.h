#pragma once

#include <memory>
#include <mutex>

#include "core/io/clock.h"
#include "emulator/engine/emulation.h"

namespace mewlink::ui {

/// An emulation that keeps pace with the clock, and whose faults another thread may change.
class LiveEmulation final : public Source {
 public:
  /// The first `head_start` of it passes at once.
  LiveEmulation(std::unique_ptr<emulator::Emulation> emulation, Duration head_start);

  const SourceInfo& info() const override { return info_; }
  std::optional<Chunk> next() override;

  std::vector<FaultEvent> active_faults() const;
  /// Ends the active faults like `event`, or starts it if there are none.
  void toggle(FaultEvent event);
  void mend_all();

 private:
  std::unique_ptr<emulator::Emulation> emulation_;
  SourceInfo info_;
  Duration head_start_;
  Stopwatch clock_;
  Instant last_time_;

  mutable std::mutex mutex_;
  std::vector<FaultEvent> faults_;
  Instant now_;
  bool faults_changed_ = false;
};

}  // namespace mewlink::ui
