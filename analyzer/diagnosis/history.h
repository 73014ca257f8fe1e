// The incidents so far, and their sums by cause and sender. It stays small however many there are.
#pragma once

#include <deque>

#include "analyzer/diagnosis/case.h"
#include "analyzer/diagnosis/explanation.h"
#include "analyzer/diagnosis/report.h"

namespace mewlink::analyzer {

class History {
 public:
  /// Adds the episodes of one stretch, as far as their symptoms lie before `cut`. With a null
  /// `cut`, that is all of them.
  void add(std::span<const Episode> episodes, const Clues* cut, const Scene& scene);

  /// Adds incidents and findings.
  void add_to(Report& report, const Scene& scene) const;

 private:
  void close(const Case& incident);

  std::vector<Case> open_;  // They reach into the next stretch.
  std::vector<Case> first_;
  std::deque<Case> latest_;
  std::int64_t omitted_ = 0;
  std::vector<Case> sums_;
};

}  // namespace mewlink::analyzer
