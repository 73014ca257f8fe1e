#include "ui/dashboard/model/workspace.h"

#include <functional>

#include "core/io/system_paths.h"
#include "core/network/rules/rules.h"
#include "emulator/make_emulation.h"
#include "ui/dashboard/model/probe_job.h"
#include "ui/input/probing.h"

namespace mewlink::ui {
namespace {

using News = std::function<void()>;

/// How long a live source runs before it stops by itself.
std::optional<Duration> limit_of(const Arguments& arguments) {
  const std::optional<Duration> given = arguments.duration("duration");
  return arguments.has("screenshot") ? given.value_or(demo_duration) : given;
}

Instant end_of(std::optional<Duration> limit) {
  return limit ? time_zero + *limit : never;
}

/// A `limit` is reached at once, and there the emulation stops.
void emulate(Workspace& workspace, std::optional<Duration> limit, const News& on_news) {
  const Network& network = workspace.editor->sorted();
  const std::optional<w0::Layout> layout = workspace.inputs().layout();
  const emulator::Options options{.timing = emulator::Timing::free,
                                  .layout = layout.value_or(w0::reference_layout())};
  workspace.emulation = std::make_shared<LiveEmulation>(emulator::make_emulation(network, options),
                                                        limit.value_or(0s));
  workspace.origin = Origin::emulation;
  workspace.memory = std::make_shared<LineMemory>();
  workspace.session = std::make_unique<Session>(
      analyzer::Pace::live,
      reading_job(workspace.emulation, {.layout = layout, .network = network}, end_of(limit),
                  workspace.memory),
      on_news);
}

void open_capture(Workspace& workspace, const News& on_news) {
  const analyzer::Options options = analysis_options(workspace);
  workspace.session = std::make_unique<Session>(
      analyzer::Pace::file,
      reading_job(workspace.inputs().capture(workspace.arguments->operands()), options), on_news);
}

void open_tap(Workspace& workspace, const News& on_news) {
  const analyzer::Options options = analysis_options(workspace);
  const Arguments& arguments = *workspace.arguments;
  const auto open = [arguments, options, tell = workspace.notices.teller()] {
    return Inputs(arguments, tell, tell).tap(arguments.operands()[0], options);
  };
  const auto tap = std::make_shared<LiveTap>(open, workspace.notices.teller());
  workspace.tap = tap;
  workspace.memory = std::make_shared<LineMemory>();
  const auto job = [tap, options, hints = workspace.inputs().line_hints(),
                    detects = arguments.text("baud") == "auto",
                    read =
                        reading_job(tap, options, end_of(limit_of(arguments)), workspace.memory)](
                       Session& session, const std::stop_token& stop) {
    if (detects) {
      tap->find_settings(hints, options, [&](const SerialSettings& next) {
        if (stop.stop_requested() || tap->is_stopped()) {
          fail("the search for the baud rate was stopped.");
        }
        session.publish({.doing = "Trying " + to_text(next)});
      });
    }
    read(session, stop);
  };
  workspace.session = std::make_unique<Session>(analyzer::Pace::live, job, on_news);
}

void open_probe(Workspace& workspace, bool may_write, const News& on_news) {
  const Arguments& arguments = *workspace.arguments;
  Probing probing{
      .unit = probed_unit(arguments),
      .plan = workspace.editor ? std::optional(workspace.editor->sorted()) : std::nullopt,
      .may_write = may_write,
      .limit = end_of(limit_of(arguments))};
  for (const std::string& endpoint : arguments.operands()) {
    probing.masters.push_back(std::make_shared<Master>(workspace.inputs().master(endpoint)));
  }
  workspace.session =
      std::make_unique<Session>(analyzer::Pace::live, probing_job(std::move(probing)), on_news);
}

/// A network file among captures, as when they are dropped together, is their --network.
Arguments sorted_operands(const Arguments& arguments) {
  const std::vector<std::string>& operands = arguments.operands();
  if (operands.size() < 2 || names_endpoint(operands.front()) || arguments.has("network")) {
    return arguments;
  }
  std::vector<std::string> others;
  std::ranges::remove_copy_if(operands, std::back_inserter(others), is_recording);
  if (others.size() != 1) {
    return arguments;
  }
  std::vector<std::string> words = arguments.words_with("network", others.front());
  std::erase(words, others.front());
  return {dashboard_usage(), words};
}

Origin origin_of(const Arguments& arguments) {
  const std::vector<std::string>& operands = arguments.operands();
  const bool is_endpoint = !operands.empty() && names_endpoint(operands.front());
  if (arguments.has("probe")) {
    if (!is_endpoint) {
      fail("--probe needs the ENDPOINT of a PLC, such as {} or tcp://192.168.1.5:9094.",
           usual_serial_port());
    }
    return Origin::probe;
  }
  if (!is_endpoint && !operands.empty() && is_recording(operands.front())) {
    return Origin::capture;
  }
  if (operands.size() > 1 || arguments.has("from") || arguments.has("until")) {
    fail("only captures can be opened several at once, or in part.");
  }
  if (is_endpoint) {
    return Origin::tap;
  }
  // To ask for a view of traffic, or for how long it shall run, is to ask for an emulation.
  const std::optional<ViewName> view = arguments.choice("view", view_names);
  const bool wants_traffic = arguments.has("emulate") || arguments.has("demo") ||
                             arguments.has("duration") || (view && needs_traffic(*view));
  return wants_traffic ? Origin::emulation : Origin::none;
}

void open_plan(Workspace& workspace, const News& on_news) {
  const PlanEditor& editor = *workspace.editor;
  const std::string& name = editor.network().name;
  workspace.title = name.empty() ? disk::name_of(editor.path()) : name;
  if (workspace.origin == Origin::emulation && editor.can_run()) {
    emulate(workspace, limit_of(*workspace.arguments), on_news);
    return;
  }
  if (workspace.origin == Origin::emulation) {
    workspace.notices.teller()("The plan cannot be emulated yet. See its findings.");
  }
  workspace.origin = Origin::none;
  workspace.wanted_view = ViewName::planner;
}

Tags plotted(const Workspace& workspace) {
  Tags tags;
  for (const std::unique_ptr<ValueHistory>& plot : workspace.plots) {
    tags.push_back(plot->tag());
  }
  return tags;
}

}  // namespace

void Workspace::refresh() {
  if (session) {
    snapshot = session->snapshot();
  }
  if (const std::string news = notices.take(); !news.empty()) {
    notice = news;
  }
  if (const int revision = editor ? editor->revision() : 0;
      std::exchange(tags_revision, revision) != revision) {
    Tags all = editor ? editor->network().tags : Tags();
    all.insert(all.end(), listed_tags.begin(), listed_tags.end());
    tags = all == *tags ? tags : std::make_shared<const Tags>(std::move(all));
  }
}

const Network* Workspace::network() const {
  if (snapshot->network) {
    return &*snapshot->network;
  }
  return editor && !session ? &editor->sorted() : nullptr;
}

bool Workspace::is_listening() const {
  const std::shared_ptr<const LiveTap> line = tap.lock();
  return snapshot->running && origin != Origin::capture && !(line && line->is_stopped());
}

bool Workspace::has_unsaved_traffic() const {
  return origin == Origin::tap && memory && memory->state().is_unsaved;
}

void Workspace::show_frame(FrameNumber number, ViewName view) {
  selected = number;
  reveal_selected = true;
  wanted_view = view;
}

void Workspace::plot(const Tag& tag) {
  if (const std::optional<Protocol> protocol = snapshot->report.protocol;
      protocol && origin != Origin::probe) {
    bits_of(*protocol, tag);
  }
  if (session && std::ranges::count(plotted(*this), tag) == 0) {
    plots.push_back(std::make_unique<ValueHistory>(session->frames(), tag));
  }
}

const Usage& dashboard_usage() {
  static const Usage usage{.name = window_usage().name,
                           .operands = window_usage().operands,
                           .options = window_usage().options + OptionList{{"demo"}}};
  return usage;
}

Workspace open_workspace(const Arguments& arguments, const News& on_news) {
  Workspace workspace{.arguments = std::make_shared<Arguments>(sorted_operands(arguments))};
  const Inputs inputs = workspace.inputs();
  const std::vector<std::string>& operands = workspace.arguments->operands();
  workspace.origin = origin_of(*workspace.arguments);
  const bool is_plan = workspace.origin == Origin::none || workspace.origin == Origin::emulation;
  if (arguments.has("demo")) {
    workspace.editor.emplace(demo_network(), "");
  } else if (const std::optional<std::string> path =
                 is_plan && !operands.empty() ? operands.front() : inputs.network_path()) {
    workspace.editor.emplace(inputs.network(*path), *path);
  }
  workspace.listed_tags = inputs.tags(nullptr);
  if (workspace.origin == Origin::capture) {
    workspace.title = title_of(operands);
    open_capture(workspace, on_news);
  } else if (workspace.origin == Origin::tap) {
    workspace.title = operands.front();
    open_tap(workspace, on_news);
  } else if (workspace.origin == Origin::probe) {
    workspace.title = listed(operands);
    open_probe(workspace, arguments.has("allow-write"), on_news);
  } else if (workspace.editor) {
    open_plan(workspace, on_news);
  } else {
    workspace.origin = Origin::none;
  }
  workspace.refresh();
  for (const Tag& tag : parse_value_list(arguments.text("values").value_or(""), *workspace.tags)) {
    workspace.plot(tag);
  }
  return workspace;
}

analyzer::Options analysis_options(const Workspace& workspace) {
  const Arguments without_plan(dashboard_usage(), workspace.arguments->words_with("network", ""));
  analyzer::Options options =
      Inputs(without_plan, workspace.notices.teller(), workspace.notices.teller())
          .analysis_options();
  if (workspace.editor) {
    require_usable(workspace.editor->sorted(),
                   workspace.editor->path().empty() ? "the plan" : workspace.editor->path());
    options.network = workspace.editor->sorted();
  }
  return options;
}

void end_session(Workspace& workspace) {
  workspace.plots.clear();
  workspace.session.reset();
  workspace.emulation.reset();
  workspace.memory.reset();
  workspace.snapshot = std::make_shared<Snapshot>(Snapshot{.running = false});
  workspace.origin = Origin::none;
  workspace.selected = 0;
  workspace.incident.reset();
  workspace.notice.clear();
}

void run_plan(Workspace& workspace, const News& on_news) {
  end_session(workspace);
  const std::string& name = workspace.editor->network().name;
  workspace.title = name.empty() ? "Plan" : name;
  emulate(workspace, std::nullopt, on_news);
}

void restart(Workspace& workspace, const News& on_news) {
  const Origin origin = workspace.origin;
  const Tags tags = plotted(workspace);
  analysis_options(workspace);  // It throws before anything is lost.
  end_session(workspace);
  if (origin == Origin::capture) {
    open_capture(workspace, on_news);
  } else if (origin == Origin::tap) {
    open_tap(workspace, on_news);
  } else if (origin == Origin::probe) {
    open_probe(workspace, false, on_news);
  } else if (workspace.editor->can_run()) {
    emulate(workspace, std::nullopt, on_news);
  }
  workspace.origin = workspace.session ? origin : Origin::none;
  for (const Tag& tag : tags) {
    workspace.plot(tag);
  }
}

}  // namespace mewlink::ui
