#include "analyzer/diagnosis/diagnosis.h"

#include "analyzer/diagnosis/effects.h"

namespace mewlink::analyzer {
namespace {

constexpr std::size_t symptoms_in_stretch = 4096;

}  // namespace

bool Diagnosis::take(SymptomLog& log) {
  std::ranges::move(log.take_new(), std::back_inserter(new_));
  return stretch_.size() + new_.size() >= symptoms_in_stretch;
}

void Diagnosis::weigh_new(const SymptomLog& log, const Scene& scene) {
  for (Symptom& symptom : new_) {
    stretch_.push_back(weigh(examiner_.examine(std::move(symptom), scene, log.samples()), scene));
  }
  new_.clear();
}

std::vector<Episode> Diagnosis::episodes(const Scene& scene) const {
  if (stretch_.empty()) {
    return {};
  }
  std::vector<Episode> found = explain(stretch_, sound_at_start_, scene);
  tell_effects(found, scene);
  return found;
}

void Diagnosis::condense(const SymptomLog& log, const Scene& scene) {
  weigh_new(log, scene);
  const auto cut = stretch_.begin() + std::ssize(stretch_) / 2;
  history_.add(episodes(scene), &cut->clues, scene);
  sound_at_start_ = (cut - 1)->clues.sound_before;
  stretch_.erase(stretch_.begin(), cut);
}

void Diagnosis::start_over(const SymptomLog& log, const Scene& scene) {
  weigh_new(log, scene);
  std::vector<Episode> found = episodes(scene);
  for (Episode& episode : found) {
    episode.ongoing = false;
  }
  history_.add(found, nullptr, scene);
  examiner_ = {};
  stretch_.clear();
  sound_at_start_.clear();
}

void Diagnosis::add_to(Report& report, std::vector<Symptom> overdue, const SymptomLog& log,
                       const Scene& scene) {
  weigh_new(log, scene);
  const auto settled = std::ssize(stretch_);
  new_ = std::move(overdue);
  weigh_new(log, scene);
  History so_far = history_;
  so_far.add(episodes(scene), nullptr, scene);
  so_far.add_to(report, scene);
  stretch_.erase(stretch_.begin() + settled, stretch_.end());
}

}  // namespace mewlink::analyzer
