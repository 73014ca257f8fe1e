#include "ui/dashboard/model/workspace.h"

#include <filesystem>
#include <functional>

#include "core/io/places.h"
#include "core/io/port/line_tap.h"
#include "core/io/read_ahead.h"
#include "emulator/emulation.h"
#include "ui/dashboard/model/probe_job.h"
#include "ui/input/inputs.h"
#include "ui/input/probing.h"

namespace mewlink::ui {
namespace {

using News = std::function<void()>;

/// A `limit` is reached at once, and there the emulation stops.
void emulate(Workspace& workspace, const std::optional<w0::Layout>& layout,
             std::optional<Duration> limit, const News& on_news) {
  const Network& network = workspace.editor->sorted();
  const emulator::Options options{.timing = emulator::Timing::free,
                                  .layout = layout.value_or(w0::reference_layout())};
  workspace.emulation = std::make_shared<LiveEmulation>(emulator::make_emulation(network, options),
                                                        limit.value_or(0s));
  workspace.session = std::make_unique<Session>(
      analyzer::Pace::live,
      reading_job(workspace.emulation, {.layout = layout, .network = network},
                  limit ? time_zero + *limit : never),
      on_news);
}

void open_traffic(Workspace& workspace, std::span<const std::string> targets, const Inputs& inputs,
                  std::optional<Duration> limit, const News& on_news) {
  const analyzer::Options options = inputs.analysis_options();
  const bool is_live = names_endpoint(targets.front());
  const std::shared_ptr<Source> source =
      is_live ? std::make_unique<ReadAhead>(inputs.tap(targets.front(), options))
              : inputs.capture(targets);
  workspace.session = std::make_unique<Session>(
      is_live ? analyzer::Pace::live : analyzer::Pace::file,
      reading_job(source, options, is_live && limit ? time_zero + *limit : never), on_news);
}

void open_probe(Workspace& workspace, const Arguments& arguments, const Inputs& inputs,
                std::optional<Duration> limit, const News& on_news) {
  workspace.session = std::make_unique<Session>(
      analyzer::Pace::live,
      probing_job(std::make_shared<Master>(inputs.master(arguments.operands()[0])),
                  probed_unit(arguments),
                  workspace.editor ? std::optional(workspace.editor->sorted()) : std::nullopt,
                  limit ? time_zero + *limit : never),
      on_news);
}

}  // namespace

const Network* Workspace::network() const {
  if (snapshot->network) {
    return &*snapshot->network;
  }
  return editor && !session ? &editor->sorted() : nullptr;
}

void Workspace::show_frame(FrameNumber number, ViewName view) {
  selected = number;
  reveal_selected = true;
  wanted_view = view;
}

const Usage& dashboard_usage() {
  static const Usage usage{"dashboard", "[CAPTURE...|NETWORK|ENDPOINT]", "", "",
                           window_options() + opening_options() + period_options() +
                               reading_options() + OptionList{{"demo"}}};
  return usage;
}

Workspace open_workspace(const Arguments& arguments, const News& on_news) {
  Workspace workspace;
  const auto notices = std::make_shared<std::string>();
  const Warn tell = [notices](const std::string& text) {
    *notices += (notices->empty() ? "" : " ") + text;
  };
  const Inputs inputs(arguments, tell, tell);
  const std::string target = arguments.operands().empty() ? "" : arguments.operands()[0];
  const std::string network_path = arguments.text("network").value_or("");
  const std::optional<Duration> limit = arguments.has("screenshot")
                                            ? arguments.duration("duration").value_or(demo_duration)
                                            : arguments.duration("duration");
  const bool is_traffic =
      !target.empty() && (names_endpoint(target) || target == "-" ||
                          std::filesystem::is_directory(target) || is_capture(target));
  const bool takes_files = is_traffic && !names_endpoint(target);
  if (!takes_files &&
      (arguments.operands().size() > 1 || arguments.has("from") || arguments.has("until"))) {
    fail("only captures can be opened several at once, or in part.");
  }
  const std::string plan_path = is_traffic || target.empty() ? network_path : target;
  if (arguments.has("demo")) {
    workspace.editor.emplace(demo_network(), "");
  } else if (!plan_path.empty()) {
    workspace.editor.emplace(inputs.network(plan_path), plan_path);
  }
  if (arguments.has("probe")) {
    if (!names_endpoint(target)) {
      fail("--probe needs the ENDPOINT of a PLC, such as /dev/ttyUSB0 or tcp://192.168.1.5:9094.");
    }
    workspace.title = target;
    open_probe(workspace, arguments, inputs, limit, on_news);
  } else if (is_traffic) {
    workspace.title = takes_files ? title_of(arguments.operands()) : target;
    open_traffic(workspace, arguments.operands(), inputs, limit, on_news);
  } else if (workspace.editor) {
    const std::string& name = workspace.editor->network().name;
    workspace.title = name.empty() ? std::filesystem::path(plan_path).filename().string() : name;
    if (workspace.editor->can_run()) {
      emulate(workspace, inputs.layout(), limit, on_news);
    } else {
      workspace.wanted_view = ViewName::planner;
      *notices = "The network cannot run yet: see the findings.";
    }
  }
  workspace.notice = *notices;
  return workspace;
}

void run_plan(Workspace& workspace, const News& on_news) {
  workspace.selected = 0;
  workspace.wanted_view = ViewName::overview;
  workspace.title =
      workspace.editor->network().name.empty() ? "Plan" : workspace.editor->network().name;
  emulate(workspace, std::nullopt, std::nullopt, on_news);
}

}  // namespace mewlink::ui
