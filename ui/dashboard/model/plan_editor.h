#pragma once

#include <string>
#include <vector>

#include "core/planning/plan.h"
#include "ui/dashboard/model/plan_tables.h"

namespace mewlink::ui {

/// A cell that a finding is about.
struct FaultyCell {
  Rows rows{};
  std::size_t row = 0;
  std::string key;
  std::size_t finding = 0;
};

/// A network being edited: its history, and what the rules and the formula make of it now.
class PlanEditor {
 public:
  /// `path` is where it came from, or empty.
  PlanEditor(Network network, std::string path);

  /// With its stations in the order in which they are shown.
  const Network& network() const { return history_[present_]; }
  /// With its stations by unit, and without polls that cannot be made, as everything else expects.
  const Network& sorted() const { return sorted_; }
  const std::vector<PlanPage>& pages() const { return pages_; }
  const Findings& findings() const { return findings_; }
  /// The gravest finding about a cell, or null.
  const Finding* fault_at(Rows rows, std::size_t row, const std::string& key) const;
  /// Whether any of the table's cells has one.
  bool has_fault(const PlanTable& table) const;
  /// Empty while a setting is out of range.
  const std::optional<Plan>& plan() const { return plan_; }
  /// Counts the changes.
  int revision() const { return revision_; }

  bool can_run() const { return plan_ && !plan_->cycle.stations.empty(); }
  /// Whether it is a new plan in which nothing has been entered.
  bool is_untouched() const { return path_.empty() && present_ == 0 && network().name.empty(); }

  /// Changes in a row with the same non-empty `cell` are undone together, as typing should be.
  void change(Network network, const std::string& cell = "");
  /// Takes back those changes, if they are the latest, since what was typed makes no sense after
  /// all.
  void take_back(const std::string& cell);
  void undo();
  void redo();
  bool can_undo() const { return present_ > 0; }
  bool can_redo() const { return present_ + 1 < history_.size(); }

  /// The plan then has a solution.
  void set_budget(std::optional<Duration> budget);
  const std::optional<Duration>& budget() const { return budget_; }

  bool is_unsaved() const { return unsaved_; }
  /// Where it was read from or last saved. Empty for a new plan.
  const std::string& path() const { return path_; }
  /// Where to offer to save it: a table's name gets the ending of a network file.
  std::string suggested_path() const;
  /// Returns a sentence for the user. A file that would lose its comments is kept as a backup.
  std::string save(const std::string& path);

 private:
  void judge();
  void judge_polls_and_tags();
  void mark_cells(std::size_t finding);

  std::vector<Network> history_;
  std::size_t present_ = 0;
  std::string last_cell_;
  std::string path_;
  std::string saved_text_;
  std::optional<Duration> budget_;

  Network sorted_;
  std::vector<PlanPage> pages_;
  Findings findings_;
  std::size_t unreadable_ = 0;  // The first findings, for which a saved file would not open.
  std::vector<FaultyCell> faults_;
  std::optional<Plan> plan_;
  bool unsaved_ = false;
  int revision_ = 0;
};

}  // namespace mewlink::ui
