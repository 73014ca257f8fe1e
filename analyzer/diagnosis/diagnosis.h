// From symptoms to incidents, findings and a verdict.
//
// Symptoms are held until a stretch is full. All of it is then explained, and its first half goes
// into the history, so that each symptom is judged with plenty of others after it.
#pragma once

#include "analyzer/diagnosis/history.h"

namespace mewlink::analyzer {

class Diagnosis {
 public:
  /// Takes the log's new symptoms. Call condense() when this returns true.
  bool take(SymptomLog& log);
  void condense(const SymptomLog& log, const Scene& scene);

  /// Puts all into the history, since the line is read in another way from here on.
  void start_over(const SymptomLog& log, const Scene& scene);

  /// `overdue` are the symptoms that there would be if the recording ended now.
  void add_to(Report& report, std::vector<Symptom> overdue, const SymptomLog& log,
              const Scene& scene);

 private:
  void weigh_new(const SymptomLog& log, const Scene& scene);
  std::vector<Episode> episodes(const Scene& scene) const;

  Examiner examiner_;
  std::vector<Symptom> new_;
  std::vector<Weighed> stretch_;
  std::vector<Tally> sound_at_start_;
  History history_;
};

}  // namespace mewlink::analyzer
