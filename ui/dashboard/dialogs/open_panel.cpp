#include "ui/dashboard/dialogs/open_panel.h"

#include <utility>

#include <fmt/format.h>

#include "core/io/disk.h"
#include "ui/dashboard/drawing/widgets.h"

namespace mewlink::ui {
namespace {

struct OptionField {
  const char* option;
  const char* hint;
};

constexpr auto shared_fields =
    std::to_array<OptionField>({{"network", "Network file to compare with (optional)"},
                                {"layout", "Layout file (optional)"},
                                {"tags", "Tag list (optional)"}});
constexpr auto file_fields = std::to_array<OptionField>({{"from", "From: 90s or 14:32"},
                                                         {"until", "Until"},
                                                         {"protocol", "Protocol"},
                                                         {"channel", "Channel, or A-B"},
                                                         {"baud", "Baud"},
                                                         {"format", "Format: 8O1"},
                                                         {"sheet", "Sheet"},
                                                         {"encoding", "Encoding"}});
constexpr auto line_fields = std::to_array<OptionField>({{"baud", "Baud, or auto"},
                                                         {"format", "Format: 8O1"},
                                                         {"protocol", "Protocol"},
                                                         {"unit", "Probe unit: EE"}});

std::string help_of(std::string_view option) {
  const OptionList& options = dashboard_usage().options;
  return fmt::format("--{}: {}", option, std::ranges::find(options, option, &Option::name)->help);
}

/// `across` in a row. Those left empty are worked out from the traffic.
void draw_fields(const char* group, std::span<const OptionField> fields,
                 std::map<std::string, std::string>& values, int across) {
  const float gap = ImGui::GetStyle().ItemSpacing.x;
  const float width = (ImGui::GetContentRegionAvail().x + gap) / static_cast<float>(across) - gap;
  for (int index = 0; const auto& [option, hint] : fields) {
    if (index++ % across != 0) {
      ImGui::SameLine();
    }
    entry_field(fmt::format("##{}{}", group, option).c_str(), values[option], hint, width);
    tooltip(help_of(option));
  }
}

}  // namespace

OpenPanel::OpenPanel(Preferences& preferences, const std::string& plan)
    : preferences_(preferences),
      browser_(preferences.get("folder"), "", true),
      ports_(list_serial_ports()),
      shared_{{"network", plan}},
      endpoint_(preferences.get("endpoint")) {
  for (const OptionField& field : line_fields) {
    of_line_[field.option] = preferences.get(field.option);
  }
  for (const FolderEntry& entry : list_folder(samples_folder())) {
    if (entry.name.ends_with(".toml") && entry.name != "demo.toml") {
      samples_.push_back(disk::stem_of(entry.name));
    }
  }
}

void OpenPanel::choose(Words words, const Fields& fields, const Words& operands) {
  Fields all = fields;
  all.insert(shared_.begin(), shared_.end());
  for (const auto& [option, value] : all) {
    if (!trim(value).empty()) {
      words.push_back(fmt::format("--{}={}", option, trim(value)));
    }
  }
  words.emplace_back("--");
  words.insert(words.end(), operands.begin(), operands.end());
  choice_ = std::move(words);
}

void OpenPanel::draw_files() {
  const bool is_opened =
      browser_.draw(3 * ImGui::GetFrameHeightWithSpacing(),
                    "Captures, a log or a network file. Ctrl or Shift picks several.");
  draw_fields("file ", file_fields, of_files_, 4);
  const Words paths = browser_.paths();
  const bool opens_files = button("Open", !paths.empty()) || is_opened;
  ImGui::SameLine();
  if (button("Open folder", true, "All its captures, as one recording") || opens_files) {
    preferences_.set("folder", browser_.folder());
    choose({}, of_files_, opens_files ? paths : Words{browser_.folder()});
  }
  ImGui::SameLine(0, em());
  caption("Use as");
  for (const OptionField& field : shared_fields) {
    ImGui::SameLine();
    if (button(field.option, paths.size() == 1, help_of(field.option))) {
      shared_[field.option] = paths.front();
      browser_.clear();
    }
  }
}

void OpenPanel::connect(const Words& flags) {
  preferences_.set("endpoint", endpoint_);
  for (const auto& [option, value] : of_line_) {
    preferences_.set(option, value);
  }
  Words endpoints;
  for (const std::string_view endpoint : split(endpoint_, ',')) {
    endpoints.insert(endpoints.end(), trim(endpoint).empty() ? 0 : 1, std::string(trim(endpoint)));
  }
  Fields fields = of_line_;
  if (!flags.empty() && trim(fields["baud"]) == "auto") {
    fields.erase("baud");  // It is left from a tap: a probe cannot search.
  }
  choose(flags, fields, endpoints);
}

void OpenPanel::draw_line() {
  ImGui::BeginChild("ports", {0, -5 * ImGui::GetFrameHeightWithSpacing()});
  if (ports_.empty()) {
    paragraph(
        "No serial port was found. Plug in an RS-485 adapter, or type a serial server's address.",
        palette().faint);
  }
  for (int index = 0; const auto& [port, name] : ports_) {
    if (list_row(index++, name.empty() ? port : fmt::format("{}: {}", port, name),
                 port == endpoint_)) {
      endpoint_ = port;
    }
  }
  ImGui::EndChild();
  entry_field("##endpoint", endpoint_, usual_serial_port() + " or tcp://HOST:PORT");
  tooltip("To probe several PLCs, put commas between them.");
  draw_fields("line ", line_fields, of_line_, 2);
  checkbox("Probe may write to DT90219", allows_write_);
  tooltip(
      "A PLC shows the settings of only eight units at a time. To see the others, mewlink changes "
      "DT90219 once and restores the old value. It writes nothing else.");
  if (button("Tap", !trim(endpoint_).empty(), "Listens, and never transmits")) {
    connect({});
  }
  ImGui::SameLine();
  if (button("Probe", !trim(endpoint_).empty(), "Asks a PLC about its link, over MEWTOCOL")) {
    connect(allows_write_ ? Words{"--probe", "--allow-write"} : Words{"--probe"});
  }
  ImGui::SameLine();
  if (button("Look for ports")) {
    ports_ = list_serial_ports();
  }
}

void OpenPanel::draw_recent_and_samples() {
  int index = 0;
  if (!preferences_.recent().empty()) {
    text("Recent", palette().faint, Font::bold);
  }
  for (const Words& words : preferences_.recent()) {
    choice_ = list_row(index++, short_title(words), false) ? words : choice_;
    tooltip(join(words, " "));
  }
  text("Emulate a sample", palette().faint, Font::bold);
  if (list_row(index++, "The demo", false)) {
    choice_ = {{"--demo"}};
  }
  for (const std::string& sample : samples_) {
    if (list_row(index++, sample, false)) {
      choice_ = {{"--emulate", samples_folder() + "/" + sample + ".toml"}};
    }
  }
}

std::optional<OpenPanel::Words> OpenPanel::draw(float below) {
  const float width = ImGui::GetContentRegionAvail().x;
  const float height = -below - ImGui::GetFrameHeightWithSpacing();
  panel("Open files", {width * 0.48F, height}, [this] { draw_files(); });
  ImGui::SameLine();
  panel("Connect to a line", {width * 0.26F, height}, [this] { draw_line(); });
  ImGui::SameLine();
  panel("#recent", {0, height}, [this] { draw_recent_and_samples(); });
  draw_fields("", shared_fields, shared_, 3);
  return std::exchange(choice_, std::nullopt);
}

}  // namespace mewlink::ui
