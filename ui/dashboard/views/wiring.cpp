#include <algorithm>

#include "core/network/rules/rules.h"
#include "ui/dashboard/views/cable_drawing.h"
#include "ui/dashboard/views/view.h"

namespace mewlink::ui {
namespace {

void draw_fault_switches(LiveEmulation& emulation) {
  const std::vector<FaultEvent> active = emulation.active_faults();
  for (const auto& [fault, label] : {std::pair(Fault::noise, "Noise"),
                                     {Fault::terminator_missing, "Terminator missing"},
                                     {Fault::bias_missing, "Bias missing"}}) {
    bool on = std::ranges::count(active, fault, &FaultEvent::fault) != 0;
    if (checkbox(label, on)) {
      emulation.toggle({.fault = fault});
    }
    ImGui::SameLine();
  }
  if (button("Mend all", !active.empty())) {
    emulation.mend_all();
  }
  ImGui::SameLine();
  text("Click the cable to cut it, or a station to switch it off.", palette().faint);
}

void list_planned_faults(const Network* network) {
  if (network != nullptr) {
    Findings findings;
    check_wiring(*network, findings);
    finding_list(findings, nullptr);
  }
}

class WiringView final : public View {
 public:
  void draw(Workspace& workspace) override {
    const Snapshot& snapshot = *workspace.snapshot;
    const Network* network = workspace.network();
    LiveEmulation* emulation = snapshot.running ? workspace.emulation.get() : nullptr;
    if (emulation != nullptr) {
      draw_fault_switches(*emulation);
    }
    if (network == nullptr) {
      paragraph(
          "The wire does not show where stations are. Open this recording again with a network "
          "file that gives each station's position.",
          palette().faint);
    } else {
      draw_cable(*network, workspace, emulation);
    }
    if (workspace.session) {
      panel("Seen on the wire", {ImGui::GetContentRegionAvail().x * 0.6F, 0},
            [&] { finding_list(snapshot.report.findings, &workspace); });
      ImGui::SameLine();
    }
    panel("Faults in the wiring as planned", {}, [&] { list_planned_faults(network); });
  }
};

}  // namespace

std::unique_ptr<View> make_wiring_view() {
  return std::make_unique<WiringView>();
}

}  // namespace mewlink::ui
