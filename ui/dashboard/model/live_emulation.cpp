#include "ui/dashboard/model/live_emulation.h"

#include <algorithm>
#include <utility>

#include "core/link/frame_sizes.h"
#include "ui/input/inputs.h"

namespace mewlink::ui {
namespace {

constexpr Duration emulation_step = 25ms;

}  // namespace

LiveEmulation::LiveEmulation(std::unique_ptr<emulator::Emulation> emulation, Duration head_start)
    : emulation_(std::move(emulation)),
      info_(emulation_->info()),
      head_start_(head_start),
      faults_(emulation_->faults()) {
  info_.start = head_start > 0s ? emulation_epoch : wall_time();
  emulation_->run_until(time_zero + head_start);
}

std::optional<Chunk> LiveEmulation::next() {
  if (const std::optional<Chunk> chunk = emulation_->next()) {
    last_time_ = chunk->time;
    return chunk;
  }
  // A frame that is still on the line will be dated by its start.
  const Instant quiet_until = emulation_->now() - info().send_time(w0::longest_frame);
  clock_.sleep_until(clock_.now() + emulation_step);
  const std::scoped_lock lock(mutex_);
  if (std::exchange(faults_changed_, false)) {
    emulation_->set_faults(faults_);
  }
  now_ = clock_.now() + head_start_;
  emulation_->run_until(now_);
  return Chunk{.time = std::max(last_time_, quiet_until)};
}

std::vector<FaultEvent> LiveEmulation::active_faults() const {
  const std::scoped_lock lock(mutex_);
  std::vector<FaultEvent> active;
  std::ranges::copy_if(faults_, std::back_inserter(active),
                       [this](const FaultEvent& event) { return event.is_active(now_); });
  return active;
}

void LiveEmulation::toggle(FaultEvent event) {
  const std::scoped_lock lock(mutex_);
  const auto ended = std::erase_if(faults_, [&](const FaultEvent& other) {
    return other.is_active(now_) && other.fault == event.fault && other.unit == event.unit &&
           other.position_m == event.position_m;
  });
  if (ended == 0) {
    event.at = now_;
    faults_.push_back(event);
  }
  faults_changed_ = true;
}

void LiveEmulation::mend_all() {
  const std::scoped_lock lock(mutex_);
  std::erase_if(faults_, [this](const FaultEvent& event) { return event.is_active(now_); });
  faults_changed_ = true;
}

}  // namespace mewlink::ui
