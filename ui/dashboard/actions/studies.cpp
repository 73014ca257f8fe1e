// The actions that read a recording once more: to compare it, and to learn from it.

#include <fmt/format.h>

#include "ui/dashboard/actions/actions.h"
#include "ui/dashboard/actions/watched_source.h"
#include "ui/dashboard/dialogs/file_dialog.h"
#include "ui/input/learning.h"

namespace mewlink::ui {
namespace {

struct Compared {
  analyzer::Comparison comparison;
  std::vector<analyzer::Report> reports;  // None for networks.
  Provenance provenance;
};

void draw_comparison(const Compared& compared) {
  const analyzer::Comparison& comparison = compared.comparison;
  text(verdict(comparison, !compared.reports.empty()), palette().text, Font::large);
  paragraph(join(compared.provenance.sources, "\n"), palette().faint);
  for (const auto& [heading, findings] : finding_groups(comparison)) {
    const bool are_fixed = findings == &comparison.fixed;
    ImGui::PushID(heading.c_str());
    text(heading, are_fixed ? palette().good : palette().text, Font::bold);
    if (are_fixed) {
      for (const Finding& finding : *findings) {
        paragraph(fmt::format("✓ {}: {}", finding.name(), finding.message));
      }
    } else {
      finding_list(*findings, nullptr);
    }
    ImGui::PopID();
  }
  if (!comparison.changes.empty()) {
    table_widget("changes", change_table(comparison));
  }
  for (const auto& [subject, why] : comparison.not_checked) {
    paragraph(fmt::format("○ Not checked: {}. {}", subject, why), palette().faint);
  }
}

void show_comparison(Desk& desk, const std::shared_ptr<const Compared>& compared) {
  const Deed write = [&desk, compared] {
    ask_where(desk, "Write the comparison", "comparison.html", [compared](const std::string& path) {
      write_file(path,
                 comparison_html(compared->comparison, compared->reports, compared->provenance));
    });
  };
  desk.show(make_result("Before and after", [compared] { draw_comparison(*compared); },
                        {{"Write report…", write}}));
}

/// The earlier one is read with the same options, but whole.
void compare_recordings(Desk& desk, std::span<const std::string> earlier, Provenance provenance) {
  const Workspace& workspace = desk.workspace;
  const Arguments open_ended(dashboard_usage(), workspace.arguments->words_with("until", ""));
  const Arguments whole(dashboard_usage(), open_ended.words_with("from", ""));
  analyzer::Options options = analysis_options(workspace);
  options.network = workspace.snapshot->network;
  options.keeps_evidence = true;
  desk.show(make_task(
      "Reading " + title_of(earlier),
      [&desk, whole, options, provenance = std::move(provenance),
       paths = std::vector(earlier.begin(), earlier.end()), after = workspace.snapshot,
       tell = workspace.notices.teller()](const TaskControl& control) {
        WatchedSource source(Inputs(whole, tell, tell).capture(paths), control);
        analyzer::Analysis analysis(source.info(), options);
        while (const std::optional<Chunk> chunk = source.next()) {
          analysis.feed(*chunk);
        }
        finish_reading(analysis, source);
        const analyzer::Report before = analysis.report();
        const auto compared = std::make_shared<const Compared>(Compared{
            analyzer::compare(before, after->report), {before, after->report}, provenance});
        return [&desk, compared] { show_comparison(desk, compared); };
      }));
}

void compare_with(Desk& desk, std::span<const std::string> paths) {
  const Workspace& workspace = desk.workspace;
  const Provenance provenance{wall_time(),
                              {"Before: " + title_of(paths), "After: " + workspace.title}};
  const std::shared_ptr<const analyzer::Probed> probed = workspace.snapshot->probed;
  if (is_recording(paths.front())) {
    if (!workspace.session || probed) {
      fail("{} is a capture. What is open can only be compared with a network file.",
           paths.front());
    }
    compare_recordings(desk, paths, provenance);
    return;
  }
  const Network* now = workspace.editor ? &workspace.editor->sorted() : nullptr;
  now = probed && probed->network ? &*probed->network : now;
  if (now == nullptr) {
    fail("{} is a network file, and no plan is open to compare it with. Choose a capture.",
         paths.front());
  }
  show_comparison(
      desk,
      std::make_shared<const Compared>(Compared{
          analyzer::compare(workspace.inputs().network(paths.front()), *now), {}, provenance}));
}

void draw_learned(const analyzer::LearnedLayout& learned) {
  Table table{{"", ""}};
  for (const auto& [subject, finding, evidence] : learned.conclusions) {
    table.rows.push_back({subject, fmt::format("{} ({})", finding, evidence)});
  }
  table_widget("conclusions", table);
  for (const std::string& question : learned.open) {
    paragraph("▲ Left open: " + question, palette().warning);
  }
}

void show_learned(Desk& desk, const std::shared_ptr<analyzer::LearnedLayout>& learned) {
  const Deed save = [&desk, learned] {
    ask_where(desk, "Save the layout", "layout.toml", [&desk, learned](const std::string& path) {
      save_layout(path, *learned);
      desk.dialogs.clear();
      Workspace& workspace = desk.workspace;
      workspace.arguments = std::make_shared<Arguments>(
          dashboard_usage(), workspace.arguments->words_with("layout", path));
      desk.preferences.remember(*workspace.arguments);
      start_afresh(desk);
    });
  };
  desk.show(make_result("The frame layout", [learned] { draw_learned(*learned); },
                        {{"Save and use it…", save}}));
}

class LearnDialog final : public Dialog {
 public:
  explicit LearnDialog(Desk& desk) : Dialog("Learn the frame layout", Size::small), desk_(desk) {}

 private:
  Outcome draw_contents() override {
    paragraph(
        "mewlink works out the bytes of this link's frames from the traffic and the plan. To find "
        "the "
        "words, it needs the values that a few of them held, such as one WL and one LD word. "
        "Choose "
        "values whose two bytes differ.");
    const bool is_entered = entry_field("##known", known_, "LD0=0x1234, WL0=0x00A5").is_entered;
    const bool learns = button("Learn") || is_entered;
    ImGui::SameLine();
    const Outcome cancelled = close_button();
    return learns ? Outcome{false, [this] { learn(); }} : cancelled;
  }

  void learn() {
    complain("");
    std::vector<analyzer::KnownValue> known;
    for (const std::string_view one : split(known_, ',')) {
      if (!trim(one).empty()) {
        known.push_back(parse_known(one));
      }
    }
    Desk& desk = desk_;
    desk.show(
        make_task("Learning", [&desk, known, network = *analysis_options(desk.workspace).network](
                                  const TaskControl& control) {
          const Workspace& workspace = desk.workspace;
          WatchedSource source(workspace.memory
                                   ? workspace.memory->replay()
                                   : workspace.inputs().capture(workspace.arguments->operands()),
                               control);
          const auto learned =
              std::make_shared<analyzer::LearnedLayout>(learn_from(source, network, known));
          return [&desk, learned] { show_learned(desk, learned); };
        }));
  }

  Desk& desk_;
  std::string known_;
};

}  // namespace

void compare_with_earlier(Desk& desk) {
  desk.show(make_file_dialog(
      {.title = "Compare with an earlier capture or network file",
       .verb = "Compare",
       .use = [&desk](std::span<const std::string> paths) { compare_with(desk, paths); },
       .takes_folder = true},
      desk.preferences));
}

void learn_layout(Desk& desk) {
  const std::optional<Protocol> protocol = desk.workspace.snapshot->report.protocol;
  if (protocol && protocol != Protocol::w0 && protocol != Protocol::generic) {
    fail(
        "this traffic is {}, which mewlink already understands. Only a PLC link has a layout to "
        "learn.",
        row_of(protocols, *protocol).title);
  }
  if (!desk.workspace.editor || desk.workspace.editor->network().is_polled()) {
    fail(
        "to learn a layout, mewlink needs the plan of this PLC link. Enter it in the planner, or "
        "open the capture with its network file.");
  }
  desk.show(std::make_unique<LearnDialog>(desk));
}

}  // namespace mewlink::ui
