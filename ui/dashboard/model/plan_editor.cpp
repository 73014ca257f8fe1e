#include "ui/dashboard/model/plan_editor.h"

#include <algorithm>

#include "core/io/disk.h"
#include "core/network/file/network_file.h"
#include "core/network/polled_bus.h"
#include "core/network/rules/rules.h"
#include "core/planning/planned_circuit.h"
#include "ui/input/inputs.h"

namespace mewlink::ui {
namespace {

/// Of a station. Null if the key is only the network's.
const PlanColumn* station_column(std::span<const PlanPage> pages, const std::string& key) {
  for (const PlanPage& page : pages) {
    const auto column = std::ranges::find(page.table.columns, key, &PlanColumn::key);
    if (page.table.rows == Rows::stations && column != page.table.columns.end()) {
      return &*column;
    }
  }
  return nullptr;
}

bool is_inherited(std::string_view key) {
  return key == "baud" || key == "max_unit" || key == "cable";
}

}  // namespace

PlanEditor::PlanEditor(Network network, std::string path)
    : history_{std::move(network)}, path_(std::move(path)), saved_text_(to_toml(history_[0])) {
  judge();
}

void PlanEditor::change(Network network, const std::string& cell) {
  const bool goes_on = !cell.empty() && cell == last_cell_;
  history_.resize(goes_on ? present_ : present_ + 1);
  present_ = history_.size();
  history_.push_back(std::move(network));
  judge();
  last_cell_ = cell;
}

void PlanEditor::take_back(const std::string& cell) {
  if (cell == last_cell_) {
    history_.resize(present_--);
    judge();
  }
}

void PlanEditor::undo() {
  present_ -= can_undo() ? 1 : 0;
  judge();
}

void PlanEditor::redo() {
  present_ += can_redo() ? 1 : 0;
  judge();
}

void PlanEditor::set_budget(std::optional<Duration> budget) {
  budget_ = budget;
  judge();
}

void PlanEditor::judge_polls_and_tags() {
  const auto add = [this](Rows rows, std::size_t row, std::string_view key, std::string message) {
    faults_.push_back({rows, row, std::string(key), findings_.size()});
    findings_.push_back({.code = Code::setting_out_of_range,
                         .message = std::move(message),
                         .advice = "Correct the marked cell."});
  };
  sorted_.polls.clear();
  for (std::size_t row = 0; const Poll& poll : network().polls) {
    if (const std::optional<PollFault> fault = fault_of(network(), poll)) {
      add(Rows::polls, row, fault->key,
          fmt::format("Poll {}, {}: {}", row + 1, fault->key, fault->complaint));
    } else {
      sorted_.polls.push_back(poll);
    }
    ++row;
  }
  for (std::size_t row = 0; const Tag& tag : network().tags) {
    try {
      bits_of(network().protocol(), tag);
    } catch (const UserError& error) {
      add(Rows::tags, row, "address", fmt::format("The tag '{}': {}", tag.name, error.what()));
    }
    ++row;
  }
  unreadable_ = findings_.size();
}

void PlanEditor::mark_cells(std::size_t finding) {
  const std::vector<Unit>& units = findings_[finding].units;
  const auto is_meant = [&units](Unit unit) {
    return units.empty() || std::ranges::count(units, unit) > 0;
  };
  for (const std::string& key : findings_[finding].keys) {
    constexpr std::string_view of_poll = "poll.";
    for (std::size_t row = 0; row < network().polls.size() && key.starts_with(of_poll); ++row) {
      if (is_meant(network().polls[row].unit)) {
        faults_.push_back({Rows::polls, row, key.substr(of_poll.size()), finding});
      }
    }
    const PlanColumn* column = station_column(pages_, key);
    bool is_networks =
        column == nullptr || units.empty() || network().find(units.front()) == nullptr;
    for (std::size_t row = 0; row < network().stations.size() && column != nullptr; ++row) {
      const bool is_own = !is_inherited(key) || !column->get(network(), row).empty();
      if (is_meant(network().stations[row].unit) && is_own) {
        faults_.push_back({Rows::stations, row, key, finding});
      }
      is_networks = is_networks || (is_meant(network().stations[row].unit) && !is_own);
    }
    if (is_networks) {
      faults_.push_back({Rows::network, 0, key, finding});
    }
  }
}

void PlanEditor::judge() {
  ++revision_;
  last_cell_.clear();
  findings_.clear();
  faults_.clear();
  pages_ = plan_pages(network());
  sorted_ = network();
  std::ranges::stable_sort(sorted_.stations, {}, &Station::unit);
  drop_orphaned_events(sorted_);
  unsaved_ = to_toml(sorted_) != saved_text_;
  judge_polls_and_tags();
  plan_ = is_usable(sorted_) ? std::optional(make_plan(sorted_, budget_)) : std::nullopt;
  Findings found = plan_ ? plan_->findings : check_network(sorted_);
  if (const std::optional<SignalPlan> signal = plan_ ? plan_signal(sorted_) : std::nullopt) {
    found.insert(found.end(), signal->findings.begin(), signal->findings.end());
    sort_findings(found);
  }
  for (const Finding& finding : found) {
    findings_.push_back(finding);
    mark_cells(findings_.size() - 1);
  }
}

const Finding* PlanEditor::fault_at(Rows rows, std::size_t row, const std::string& key) const {
  const Finding* gravest = nullptr;
  for (const FaultyCell& cell : faults_) {
    const Finding& finding = findings_[cell.finding];
    if (cell.rows == rows && cell.row == row && cell.key == key &&
        (gravest == nullptr || finding.severity() < gravest->severity())) {
      gravest = &finding;
    }
  }
  return gravest;
}

bool PlanEditor::has_fault(const PlanTable& table) const {
  return std::ranges::any_of(faults_, [&table](const FaultyCell& cell) {
    return cell.rows == table.rows &&
           std::ranges::count(table.columns, cell.key, &PlanColumn::key) > 0;
  });
}

std::string PlanEditor::suggested_path() const {
  const std::string path = path_.empty() || path_ == "-" ? "network" : path_;
  return disk::joined(disk::folder_of(path), disk::stem_of(path) + ".toml");
}

std::string PlanEditor::save(const std::string& path) {
  if (unreadable_ > 0) {
    fail("correct this first, or the file could not be opened again. {}",
         findings_.front().message);
  }
  parse_network(to_toml(sorted_), "the plan");  // It refuses what a file must not have.
  const bool loses_tags = !sorted_.tags.empty() && lower_case(path).ends_with(".csv");
  const std::string backup = save_network(path, sorted_);
  saved_text_ = to_toml(sorted_);
  path_ = path;
  judge();
  return fmt::format("Saved {}. {}{}", path,
                     loses_tags ? "A table has no place for the tags. " : "", backup);
}

}  // namespace mewlink::ui
