// The window's contents on 50 million frames in rotated files, built but not drawn.

#include <functional>

#include <benchmark/benchmark.h>
#include <imgui.h>
#include <sys/resource.h>

#include "core/io/disk.h"
#include "tests/benchmarks/inputs.h"
#include "ui/dashboard/app.h"

namespace mewlink::testing {
namespace {

/// Returns how long it took.
Duration build_frame(ui::App& app) {
  if (ui::rebuild_fonts_if_needed() || !ImGui::GetIO().Fonts->IsBuilt()) {
    ImGui::GetIO().Fonts->Build();
  }
  const Stopwatch clock;
  ImGui::NewFrame();
  app.draw();
  ImGui::Render();
  return clock.now() - time_zero;
}

void dashboard(benchmark::State& state) {
  constexpr int frames_timed = 200;
  const Folder folder;
  run(emulate_into(folder, busy_link(),
                   cycle_time(network_from(busy_link())).total() * (50'000'000 / 17 + 1)));
  const std::string series = as_rotated_files(folder, folder / "a.pcap");
  disk::remove(folder / "a.pcap");
  ImGui::CreateContext();
  ImGui::GetIO().IniFilename = nullptr;
  ImGui::GetIO().DisplaySize = {1920, 1080};
  while (state.KeepRunning()) {
    const Stopwatch clock;
    ui::App app(ui::Arguments(ui::dashboard_usage(), {series, "--network", folder / "n.toml"}), 1,
                ui::Preferences(""), [] {});
    const auto until = [&](const std::function<bool()>& condition) {
      for (build_frame(app); !condition(); build_frame(app)) {
        clock.sleep_until(clock.now() + 16ms);
      }
      return to_seconds(clock.now());
    };
    state.counters["first_view_s"] =
        until([&] { return !app.workspace().snapshot->report.stations.empty(); });
    state.counters["all_read_s"] = until([&] { return !app.is_reading(); });
    state.counters["frames"] = static_cast<double>(app.workspace().snapshot->report.frames);
    for (const auto& [view, name] : ui::view_names) {
      app.workspace().wanted_view = view;
      build_frame(app);
      until([&] { return !app.is_busy(); });
      Duration total{};
      for (int i = 0; i < frames_timed; ++i) {
        total += build_frame(app);
      }
      state.counters[fmt::format("{}_ms", name)] = to_ms(total / frames_timed);
    }
  }
  ImGui::DestroyContext();
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  state.counters["MB"] = static_cast<double>(usage.ru_maxrss) / 1024;
}

// It comes last, since a program that a benchmark starts is charged with this one's memory.
BENCHMARK(dashboard)->Iterations(1)->Unit(benchmark::kSecond);

}  // namespace
}  // namespace mewlink::testing
