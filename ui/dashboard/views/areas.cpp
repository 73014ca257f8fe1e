#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "ui/dashboard/drawing/timeline.h"
#include "ui/dashboard/views/view.h"
#include "ui/report/word_map.h"

namespace mewlink::ui {
namespace {

constexpr int words_across = 16;

struct Choice {
  std::string address;
  std::optional<Unit> unit;
  bool operator==(const Choice&) const = default;
};

std::string cell_tip(const WordCell& cell) {
  const auto senders = [](const std::vector<Unit>& units) {
    return units.empty() ? "nobody" : to_text(units);
  };
  return fmt::format("{}{}\nPlanned: {}\nSeen: {}", cell.address,
                     cell.value ? " = " + word_text(*cell.value) : "", senders(cell.planned),
                     cell.is_checked ? senders(cell.seen) : "not known");
}

class AreasView final : public View {
 public:
  void draw(Workspace& workspace) override {
    const analyzer::Report& report = workspace.snapshot->report;
    if (workspace.session && workspace.session->is_live()) {
      watch_.update(report);
    }
    if (std::exchange(known_tags_, workspace.tags) != workspace.tags) {
      reader_ = analyzer::TagReader(*known_tags_);
    }
    protocol_ = report.protocol.value_or(
        workspace.network() != nullptr ? workspace.network()->protocol() : Protocol::w0);
    const float detail = std::max(em(11.5F), ImGui::GetContentRegionAvail().y * 0.28F);
    panel("#map", {0, -detail}, [&] {
      if (protocol_ == Protocol::w0) {
        draw_map(workspace);
      } else {
        draw_values(report);
      }
    });
    panel("#word", {em(22), 0}, [&] { draw_bits(report); });
    ImGui::SameLine();
    if (!known_tags_->empty()) {
      panel("Tags", {em(24), 0}, [&] { draw_tags(report); });
      ImGui::SameLine();
    }
    panel("History", {}, [&] { draw_history(workspace); });
  }

  bool is_busy() const override { return history_ && history_->progress() < 1; }

 private:
  void choose(const Choice& choice) {
    if (std::exchange(choice_, choice) != choice) {
      history_.reset();
      chosen_tag_ = {choice.address, choice.address,
                     protocol_ == Protocol::w0 ? std::nullopt : choice.unit};
    }
  }

  /// "Tank level, Pump on": those that have bits in the word.
  std::string names_at(const std::string& address, std::optional<Unit> unit) {
    std::vector<std::string> names;
    for (const std::size_t place : reader_.tags_at(protocol_, address)) {
      const Tag& tag = reader_.tags()[place];
      if (!tag.unit || !unit || tag.unit == unit) {
        names.push_back(tag.name);
      }
    }
    return join(names, ", ");
  }

  void draw_tags(const analyzer::Report& report) {
    std::vector<analyzer::Reading> readings;
    reader_.forget();
    for (const analyzer::StationReport& station : report.stations) {
      std::ranges::copy(reader_.take(protocol_, station.unit, station.values),
                        std::back_inserter(readings));
    }
    std::ranges::stable_sort(readings, {}, &analyzer::Reading::tag);
    for (std::size_t tag = 0; tag < known_tags_->size() && report.stations.empty(); ++tag) {
      readings.push_back({tag});
    }
    ImGuiListClipper clipper;
    clipper.Begin(static_cast<int>(readings.size()));
    while (clipper.Step()) {
      for (int row = clipper.DisplayStart; row < clipper.DisplayEnd; ++row) {
        const auto& [place, unit, value] = readings[row];
        Tag tag = reader_.tags()[place];
        const bool needs_unit = protocol_ != Protocol::w0 && !tag.unit && unit;
        const std::string name = needs_unit ? fmt::format("{}@{}", tag.name, *unit) : tag.name;
        tag.unit = needs_unit ? unit : tag.unit;
        if (list_row(row,
                     fmt::format("{} ({}){}", name, tag.address,
                                 report.stations.empty() ? "" : " = " + number_text(tag, value)),
                     tag == chosen_tag_)) {
          choose({tag.address, unit});
          history_.reset();
          chosen_tag_ = tag;
        }
      }
    }
    if (readings.empty()) {
      paragraph("No frame has held the value of a tag.", palette().faint);
    }
  }

  void draw_cell(const Canvas& canvas, const WordCell& cell, bool is_plan, ImVec2 from, ImVec2 to) {
    const std::vector<Unit>& senders = cell.senders();
    const Choice choice{cell.address,
                        senders.empty() ? std::nullopt : std::optional(senders.front())};
    if (choice_.address.empty() && cell.value > 1) {
      choose(choice);
    }
    const bool is_only_planned = !is_plan && cell.seen.empty() && !senders.empty();
    if (senders.empty() || is_only_planned) {
      canvas.frame(from, to,
                   senders.empty() ? palette().line : faded(colour_of(senders.front()), 0.6F));
    } else {
      canvas.fill(from, to, faded(colour_of(senders.front()), 0.33F));
    }
    if (senders.size() > 1 || cell.planned.size() > 1) {
      canvas.hatch(from, to, faded(palette().error, 0.55F));
    }
    const bool changed = watch_.changed_bits(choice.unit, cell.address) != 0;
    const float y = (from.y + to.y - em()) / 2;
    const std::string owner = fmt::to_string(fmt::join(senders, "+"));
    const std::string label =
        (is_only_planned ? "(" + owner + ")" : owner) + (cell.differs ? "≠" : "");
    if (senders.size() > 1 || cell.planned.size() > 1) {
      canvas.write_clear({from.x + em(0.3F), y}, label, {palette().text, Font::bold});
    } else {
      canvas.write({from.x + em(0.2F), y}, label,
                   {cell.differs ? palette().warning : palette().faint});
    }
    const std::string names = names_at(cell.address, std::nullopt);
    if (!names.empty()) {
      canvas.fill({to.x - em(0.35F), from.y}, {to.x, from.y + em(0.35F)}, palette().text);
    }
    if (cell.value && senders.size() == 1) {
      canvas.write({to.x - em(0.2F), y}, fmt::format("{:04X}", *cell.value),
                   {palette().text, Font::mono, 1});
    }
    if (changed) {
      canvas.fill({from.x, to.y - em(0.2F)}, to, palette().warning);
    }
    if (choice.address == choice_.address) {
      canvas.frame(from, to, palette().text, 2);
    }
    if (canvas.is_over(from, to)) {
      show_tip(cell_tip(cell) + (names.empty() ? "" : "\nTags: " + names));
      if (canvas.is_clicked()) {
        choose(choice);
      }
    }
  }

  void draw_map(const Workspace& workspace) {
    const analyzer::Report& report = workspace.snapshot->report;
    paragraph(map_basis(report) +
                  " Each word shows its sender's unit and its value. Empty: free. Striped: "
                  "overlap. Underlined: just changed. Dot: it has a tag.",
              palette().faint);
    const Canvas canvas("map", {});
    const float left = em(4);
    const ImVec2 cell((canvas.size().x - left) / words_across, std::floor(canvas.size().y / 12.4F));
    float y = 0;
    for (const Area area : both_areas) {
      for (int word = 0; const WordCell& one : word_cells(report, workspace.network(), area)) {
        const float x = left + cell.x * static_cast<float>(word % words_across);
        if (word % words_across == 0) {
          canvas.write({0, y + (cell.y - em()) / 2}, one.address, {.which = Font::bold});
        }
        draw_cell(canvas, one, report.stations.empty(), {x + 1, y + 1},
                  {x + cell.x - 1, y + cell.y - 1});
        y += ++word % words_across == 0 ? cell.y : 0;
      }
      y += cell.y * 0.4F;
    }
  }

  /// A polled bus has no link areas, only the values that were read and written.
  void draw_values(const analyzer::Report& report) {
    paragraph("The last value read or written at each address. Underlined: just changed.",
              palette().faint);
    const ImVec2 cell(em(known_tags_->empty() ? 8 : 11.5F), em(1.6F));
    const auto across = std::max<std::size_t>(
        static_cast<std::size_t>(ImGui::GetContentRegionAvail().x / cell.x), 1);
    for (std::size_t i = 0; i < report.stations.size(); ++i) {
      const analyzer::StationReport& station = report.stations[i];
      text(station_title(report, i) +
               (station.assured == false ? ": no longer answers, so these values are old" : ""),
           station.assured == false ? palette().error : palette().text, Font::bold);
      ImGui::PushID(static_cast<int>(i));
      for (std::size_t at = 0; at < station.values.size(); ++at) {
        if (at % across != 0) {
          ImGui::SameLine(0, 0);
        }
        ImGui::PushID(static_cast<int>(at));
        draw_value(station.unit, station.values[at], cell);
        ImGui::PopID();
      }
      ImGui::PopID();
    }
  }

  void draw_value(std::optional<Unit> unit, const Value& value, ImVec2 size) {
    const Canvas canvas("value", size);
    const Choice choice{value.address, unit};
    if (canvas.is_clicked() || choice_.address.empty()) {
      choose(choice);
    }
    if (!ImGui::IsItemVisible()) {
      return;
    }
    const ImVec2 to(size.x - 2, size.y - 1);
    canvas.fill({1, 1}, to, faded(colour_of(unit.value_or(Unit{})), 0.33F));
    const std::string names = names_at(value.address, unit);
    canvas.write({em(0.3F), em(0.3F)}, names.empty() ? value.address : names,
                 {.room = size.x - em(3.8F)});
    if (canvas.mouse() && !names.empty()) {
      show_tip(value.address + ": " + names);
    }
    canvas.write({to.x - em(0.3F), em(0.3F)}, std::to_string(value.value),
                 {palette().text, Font::mono, 1});
    if (watch_.changed_bits(unit, value.address) != 0) {
      canvas.fill({1, to.y - em(0.2F)}, to, palette().warning);
    }
    if (choice == choice_) {
      canvas.frame({1, 1}, to, palette().text, 2);
    }
  }

  void draw_bits(const analyzer::Report& report) const {
    const auto station =
        std::ranges::find(report.stations, choice_.unit, &analyzer::StationReport::unit);
    const std::span<const Value> values =
        station != report.stations.end() ? station->values : std::span<const Value>();
    const auto found = std::ranges::find(values, choice_.address, &Value::address);
    text(choice_.address.empty() ? "Word" : choice_.address, palette().faint, Font::bold);
    if (found == values.end()) {
      paragraph(choice_.address.empty() ? "Choose a word." : "Its value has not been seen.",
                palette().faint);
      return;
    }
    text(word_text(found->value), palette().text, Font::large);
    text(fmt::format("{}Signed: {}",
                     choice_.unit ? fmt::format("From unit {}. ", *choice_.unit) : "",
                     found->value > 0xFFFF ? static_cast<std::int32_t>(found->value)
                                           : static_cast<std::int16_t>(found->value)),
         palette().faint);
    const Canvas canvas("bits", {0, em(3.2F)});
    const float width = canvas.size().x / 16;
    for (unsigned bit = 0; bit < 16; ++bit) {
      const float x = width * static_cast<float>(15 - bit);
      const bool on = (found->value >> bit & 1U) != 0;
      canvas.write({x + width / 2, 0}, fmt::format("{:X}", bit),
                   {palette().faint, Font::mono, 0.5});
      canvas.fill({x + 1, em(1.2F)}, {x + width - 1, em(2.8F)},
                  faded(on ? palette().accent : palette().line, 0.5F));
      canvas.write({x + width / 2, em(1.5F)}, on ? "1" : "0",
                   {palette().text, on ? Font::bold : Font::mono, 0.5});
      if ((watch_.changed_bits(choice_.unit, choice_.address) >> bit & 1U) != 0) {
        canvas.fill({x + 1, em(2.8F)}, {x + width - 1, em(3)}, palette().warning);
      }
    }
  }

  void draw_history(Workspace& workspace) {
    const analyzer::Report& report = workspace.snapshot->report;
    if (choice_.address.empty() || !workspace.session) {
      return;
    }
    if (!history_) {
      history_ = std::make_unique<ValueHistory>(workspace.session->frames(), chosen_tag_);
    }
    ImGui::SameLine();
    if (small_button("Plot with the events")) {
      workspace.plot(chosen_tag_);
      workspace.wanted_view = ViewName::events;
    }
    ImGui::SameLine();
    const double progress = history_->progress();
    text(fmt::format("{}: {}{}", history_->title(), counted(history_->changes(), "change"),
                     progress < 0.99 ? fmt::format(" ({:.0f}% read)", progress * 100) : ""));
    if (report.source.has_times()) {
      TimeWindow window = whole_of(report);
      const Canvas canvas("history", {});
      const Timeline timeline(canvas, window, em(4.5F));
      timeline.draw_axis(report);
      timeline.draw_steps(history_->fold(window, timeline.grain(1)), chosen_tag_,
                          {Timeline::axis_height(report), canvas.size().y - 2}, window.end());
    }
  }

  ChangeWatch watch_;
  Choice choice_;
  Tag chosen_tag_;
  std::unique_ptr<ValueHistory> history_;
  std::shared_ptr<const Tags> known_tags_;
  analyzer::TagReader reader_{{}};
  Protocol protocol_ = Protocol::w0;
};

}  // namespace

std::unique_ptr<View> make_areas_view() {
  return std::make_unique<AreasView>();
}

}  // namespace mewlink::ui
