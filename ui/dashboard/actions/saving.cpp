// The actions that write a file.

#include <fmt/format.h>

#include "core/io/disk.h"
#include "ui/dashboard/actions/actions.h"
#include "ui/dashboard/actions/watched_source.h"
#include "ui/dashboard/dialogs/file_dialog.h"
#include "ui/report/value_log.h"

namespace mewlink::ui {
namespace {

/// "monday" for a file, and "tap-2026-12-21_1432" for a line.
std::string stem_of(const Workspace& workspace) {
  if (workspace.origin == Origin::capture) {
    return disk::stem_of(title_of(std::span(workspace.arguments->operands()).first(1)));
  }
  if (workspace.origin == Origin::none) {
    return disk::stem_of(workspace.editor->suggested_path());
  }
  const std::string now = to_iso(wall_time());
  const char* kind = workspace.origin == Origin::tap ? "tap" : "probe";
  return fmt::format("{}-{}_{}{}", workspace.origin == Origin::emulation ? "emulation" : kind,
                     now.substr(0, 10), now.substr(11, 2), now.substr(14, 2));
}

void protect_open_files(const Workspace& workspace, const std::string& path) {
  const std::string recording = workspace.memory ? workspace.memory->state().recording : "";
  if ((workspace.editor && is_same_file(workspace.editor->path(), path)) ||
      is_same_file(recording, path)) {
    fail("{} is in use here, and would be overwritten. Choose another name.", path);
  }
  workspace.inputs().protect_from(path);
}

FileRequest request_to_write(Desk& desk, const std::string& title, const std::string& suggested,
                             const std::function<void(const std::string&)>& write) {
  FileRequest request{title, "Save", suggested, [&desk, write](std::span<const std::string> paths) {
                        desk.workspace.notice = fmt::format("Saved {}.", paths.front());
                        try {
                          write(paths.front());
                        } catch (const std::exception&) {
                          desk.workspace.notice.clear();
                          throw;
                        }
                      }};
  request.check = [&desk](const std::string& path) { protect_open_files(desk.workspace, path); };
  return request;
}

/// A field whose text is remembered.
void remembered_field(Preferences& preferences, const char* label, const std::string& key,
                      const char* hint) {
  same_line_if_room(ImGui::CalcTextSize(label).x + em(7));
  caption(label);
  ImGui::SameLine();
  if (std::string value = preferences.get(key);
      entry_field(("##" + key).c_str(), value, hint, em(6)).is_edited) {
    preferences.set(key, value);
  }
}

char separator_of(const Preferences& preferences) {
  return preferences.get("separator") == "semicolon" ? ';' : ',';
}

void draw_separator_choice(Preferences& preferences) {
  if (bool on = separator_of(preferences) == ';';
      checkbox("Semicolons and decimal commas, as Excel needs in much of Europe", on)) {
    preferences.set("separator", on ? "semicolon" : "comma");
  }
}

/// Of a live line, the oldest may be gone.
std::vector<analyzer::CitedFrame> cited_frames(const FrameStore& store,
                                               std::span<const Finding> findings) {
  std::map<FrameNumber, analyzer::CitedFrame> cited;
  LoadedFrame loaded;
  for (const Finding& finding : findings) {
    for (const FrameNumber number : finding.frames) {
      if (const Frame& frame = loaded.frame; store.load(number, loaded)) {
        cited[number] = {number,
                         frame.start,
                         frame.kind,
                         frame.unit,
                         describe(*loaded.syntax, frame).summary,
                         Bytes(frame.bytes.begin(), frame.bytes.end())};
      }
    }
  }
  std::vector<analyzer::CitedFrame> frames;
  frames.reserve(cited.size());
  for (auto& [number, frame] : cited) {
    frames.push_back(std::move(frame));
  }
  return frames;
}

std::string plan_page(const PlanEditor& editor, const Provenance& provenance) {
  if (!editor.plan()) {
    return check_html(editor.sorted(), editor.findings(), std::nullopt, provenance);
  }
  Plan plan = *editor.plan();
  plan.findings = editor.findings();
  return plan_html(editor.sorted(), plan,
                   worst_signal_delay(plan.cycle, std::nullopt, std::nullopt), provenance);
}

std::string report_page(const Workspace& workspace) {
  const Provenance provenance = provenance_of(workspace);
  const Snapshot& snapshot = *workspace.snapshot;
  if (!workspace.session) {
    return plan_page(*workspace.editor, provenance);
  }
  if (snapshot.probed) {
    return probe_html(*snapshot.probed, workspace.editor ? &workspace.editor->sorted() : nullptr,
                      provenance);
  }
  analyzer::Report report = snapshot.report;
  report.evidence = cited_frames(workspace.session->frames(), report.findings);
  return report_html(report, workspace.network(),
                     workspace.origin == Origin::emulation ? "emulation" : workspace.title,
                     provenance);
}

Deed write_values(Workspace& workspace, const std::string& path, const Tags& tags,
                  const CsvForm& form, const analyzer::Report& report, const TaskControl& control) {
  const FrameStore& store = workspace.session->frames();
  ValueLog log(tags);
  LoadedFrame loaded;
  const FrameNumber end = store.end();
  for (FrameNumber number = store.first(); number < end; ++number) {
    if (control.stop.stop_requested()) {
      fail("cancelled.");
    }
    if (store.load(number, loaded) && loaded.frame.start <= time_zero + report.duration) {
      log.add(loaded.frame, *loaded.syntax);
    }
    control.progress(static_cast<double>(number) / static_cast<double>(end));
  }
  const Notices doubts;
  const std::int64_t rows = log.write_csv(
      path, report, form,
      [tell = doubts.teller()](const std::string& doubt) { tell(capitalised(doubt)); });
  return [&workspace, text = fmt::format("Wrote {} to {}. {}", counted(rows, "row"), path,
                                         doubts.take())] { workspace.notice = text; };
}

}  // namespace

Provenance provenance_of(const Workspace& workspace) {
  Provenance provenance{.made = wall_time()};
  if (workspace.origin != Origin::none && workspace.origin != Origin::emulation) {
    std::ranges::transform(workspace.arguments->operands(), std::back_inserter(provenance.sources),
                           input_name);
  }
  if (const std::optional<PlanEditor>& editor = workspace.editor;
      editor && workspace.network() != nullptr) {
    provenance.sources.push_back(editor->path().empty()
                                     ? "a plan that is not saved"
                                     : fmt::format("{}{} as the network", editor->path(),
                                                   editor->is_unsaved() && !workspace.session
                                                       ? ", with unsaved changes,"
                                                       : ""));
  }
  if (const std::optional<std::string> layout = workspace.arguments->text("layout")) {
    provenance.sources.push_back(*layout + " as the layout");
  }
  return provenance;
}

void ask_where(Desk& desk, const std::string& title, const std::string& suggested,
               const std::function<void(const std::string&)>& write) {
  desk.show(make_file_dialog(request_to_write(desk, title, suggested, write), desk.preferences));
}

void save_plan(Desk& desk, const Deed& then) {
  const auto save = [&workspace = desk.workspace, then](std::span<const std::string> paths) {
    workspace.notice = workspace.editor->save(paths.front());
    workspace.title = workspace.session ? workspace.title : title_of(paths);
    if (then) {
      then();
    }
  };
  desk.show(make_file_dialog(
      {"Save the plan", "Save", desk.workspace.editor->suggested_path(), save}, desk.preferences));
}

void save_capture(Desk& desk, const Deed& then) {
  Workspace& workspace = desk.workspace;
  ask_where(
      desk, "Save the capture", stem_of(workspace) + ".pcap",
      [&desk, &workspace, then](const std::string& path) {
        if (!workspace.memory) {
          desk.show(make_task(
              "Saving the capture", [&workspace, path, done = std::exchange(workspace.notice, "")](
                                        const TaskControl& control) {
                WatchedSource source(workspace.inputs().capture(workspace.arguments->operands()),
                                     control);
                write_capture(source, path);
                return [&workspace, done] { workspace.notice = done; };
              }));
          return;
        }
        workspace.memory->save(path);
        if (workspace.memory->state().has_forgotten) {
          workspace.notice +=
              " The oldest traffic was no longer in memory. Use Record for long runs.";
        }
        if (then) {
          then();
        }
      });
}

void record(Desk& desk) {
  const auto start = [&desk](const std::string& path) {
    std::vector<std::string> words = {"--output=" + path};
    for (const char* option : {"rotate-size", "rotate-time", "around", "keep"}) {
      if (const std::string value = desk.preferences.get(option); !trim(value).empty()) {
        words.push_back(fmt::format("--{}={}", option, trim(value)));
      }
    }
    const Arguments arguments({.options = recording_options()}, words);
    desk.workspace.memory->start_recording(*recording_settings(arguments),
                                           desk.workspace.notices.teller());
    desk.workspace.notice.clear();
  };
  FileRequest request =
      request_to_write(desk, "Record the line", stem_of(desk.workspace) + ".pcap", start);
  request.verb = "Record";
  request.replace_verb = "Record, and keep that file too";
  request.option_lines = 3;
  request.draw_options = [&preferences = desk.preferences] {
    paragraph(
        "The recording begins with what has been heard so far. To get numbered files, give a size "
        "or a time, such as 100MB or 1h.",
        palette().faint);
    ImGui::Dummy({ImGui::GetContentRegionAvail().x, 0});
    remembered_field(preferences, "New file at", "rotate-size", "never");
    remembered_field(preferences, "or after", "rotate-time", "never");
    remembered_field(preferences, "Keep the newest", "keep", "all");
    remembered_field(preferences, "Only around faults, for", "around", "off");
  };
  desk.show(make_file_dialog(std::move(request), desk.preferences));
}

void save_events(Desk& desk) {
  FileRequest request =
      request_to_write(desk, "Save the incidents", stem_of(desk.workspace) + "-incidents.csv",
                       [&desk](const std::string& path) {
                         write_file(path, table_csv(incident_table(desk.workspace.snapshot->report),
                                                    separator_of(desk.preferences)));
                       });
  request.option_lines = 1;
  request.draw_options = [&desk] { draw_separator_choice(desk.preferences); };
  desk.show(make_file_dialog(std::move(request), desk.preferences));
}

void export_values(Desk& desk) {
  struct Form {
    bool takes_all = false;
    std::string more;
  };
  Workspace& workspace = desk.workspace;
  const auto form =
      std::make_shared<Form>(Form{workspace.plots.empty() && !workspace.tags->empty()});
  const auto write = [&desk, &workspace, form](const std::string& path) {
    Tags tags = form->takes_all ? *workspace.tags : Tags();
    for (const std::unique_ptr<ValueHistory>& plot : workspace.plots) {
      tags.insert(tags.end(), std::ranges::count(tags, plot->tag()) == 0 ? 1 : 0, plot->tag());
    }
    std::ranges::move(parse_value_list(form->more, *workspace.tags), std::back_inserter(tags));
    const std::string every(trim(desk.preferences.get("every")));
    const CsvForm csv{parse_duration(every), separator_of(desk.preferences)};
    if (tags.empty()) {
      fail("name the values to export, such as LD24 or DT100:f32.");
    }
    if (!every.empty() && !csv.every) {
      fail("the interval needs its unit, such as 500ms or 1s.");
    }
    workspace.notice.clear();
    desk.show(make_task(
        "Exporting values",
        [&workspace, path, tags, csv, snapshot = workspace.snapshot](const TaskControl& control) {
          return write_values(workspace, path, tags, csv, snapshot->report, control);
        }));
  };
  FileRequest request =
      request_to_write(desk, "Export values", stem_of(workspace) + "-values.csv", write);
  request.option_lines = 2;
  request.draw_options = [&desk, &workspace, form] {
    caption(fmt::format("{}, and", counted(std::ssize(workspace.plots), "plotted value")));
    ImGui::SameLine();
    entry_field("##more", form->more, "LD24, DT100:f32", em(12));
    if (!workspace.tags->empty()) {
      ImGui::SameLine();
      checkbox("All tags", form->takes_all);
    }
    remembered_field(desk.preferences, "A row every", "every", "change");
    draw_separator_choice(desk.preferences);
  };
  desk.show(make_file_dialog(std::move(request), desk.preferences));
}

void write_report(Desk& desk) {
  ask_where(desk, "Write the report", stem_of(desk.workspace) + ".html",
            [&desk](const std::string& path) { write_file(path, report_page(desk.workspace)); });
}

}  // namespace mewlink::ui
