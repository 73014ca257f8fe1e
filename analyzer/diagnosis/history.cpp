#include "analyzer/diagnosis/history.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

namespace mewlink::analyzer {
namespace {

constexpr std::size_t incidents_kept_at_each_end = 500;
constexpr std::size_t most_sums = 1000;

// Below one turn in 10,000 a fault is a notice: no real line does much better. A fault that is
// otherwise an error takes one turn in ten, or a dropout.
constexpr double least_rate_for_warning = 1e-4;
constexpr double least_rate_for_error = 0.1;
constexpr std::int64_t fewest_for_own_rate = 3;

void count_dropouts(std::span<const Clues* const> all, const Clues* cut, const Scene& scene,
                    Case& incident) {
  const Network* network = scene.network();
  const Duration timeout =
      network != nullptr ? network->assurance_timeout : assurance_timeout_range.longest;
  for (std::size_t i = 0; i < all.size() && (cut == nullptr || all[i] < cut); ++i) {
    const Clues& turn = *all[i];
    if (turn.sign != Sign::absent) {
      continue;
    }
    incident.dropouts += turn.silent_turns == 1 ? 1 : 0;
    const bool is_over =
        i + 1 < all.size() ? all[i + 1]->silent_since != turn.silent_since : !incident.ongoing;
    if (is_over) {
      incident.longest_dropout = std::max(incident.longest_dropout, turn.end - turn.silent_since);
      incident.hidden_dropouts += turn.end - turn.silent_since < timeout ? 1 : 0;
    }
  }
}

Case case_of(const Episode& episode, const Clues* cut, const Scene& scene) {
  Case incident{.cause = episode.cause,
                .culprits = episode.culprits,
                .detail = episode.detail,
                .confidence = episode.confidence,
                .alternatives = episode.alternatives,
                .is_effect = episode.role == Episode::Role::own_effect,
                .ongoing = episode.ongoing,
                .knocked_out = episode.knocked_out};
  Sighting before_cut{.reach = episode.sighting.reach};
  for (const Clues* symptom : episode.sighting.symptoms) {
    if (cut == nullptr || symptom < cut) {
      before_cut.symptoms.push_back(symptom);
      incident.evidence.add(symptom->frame, symptom->start, symptom->end);
      ++incident.signs[static_cast<std::size_t>(symptom->sign)];
    }
  }
  if (!before_cut.symptoms.empty()) {
    incident.largest = incident.evidence.count;
    incident.turns =
        incident.evidence.count - incident.count(Sign::stray) +
        before_cut.sound_turns(before_cut.reach.any() ? before_cut.reach : ~SenderSet());
    count_dropouts(episode.sighting.symptoms, cut, scene, incident);
  }
  return incident;
}

/// By its rate while it lasted. A symptom or two are measured against the whole recording.
Severity severity_of(const Case& sum, const Scene& scene) {
  const Severity usual = row_of(codes, sum.cause->code).severity;
  const bool has_stopped_traffic =
      sum.knocked_out.any() ||
      (sum.cause->nature == Nature::silence && sum.count(Sign::missed) < sum.evidence.count) ||
      sum.count(Sign::overlapping) > 0;
  const SenderSet senders = sum.culprits.any() ? scene.with_parts(sum.culprits) : ~SenderSet();
  const std::int64_t turns = sum.largest >= fewest_for_own_rate
                                 ? sum.turns
                                 : sum_of(scene.sound, senders).turns + sum.evidence.count;
  const double rate = static_cast<double>(sum.evidence.count) /
                      static_cast<double>(std::max<std::int64_t>(turns, 1));
  if (usual == Severity::info || (rate < least_rate_for_warning && !has_stopped_traffic)) {
    return Severity::info;
  }
  const bool is_grave =
      has_stopped_traffic || (usual == Severity::error && rate >= least_rate_for_error);
  return is_grave && sum.confidence != Confidence::possible ? Severity::error : Severity::warning;
}

bool lasts(const Case& incident) {
  return incident.ongoing && incident.cause->nature == Nature::silence;
}

Finding completed(Finding finding, const Case& sum, const Scene& scene) {
  finding = sum.evidence.cited_in(std::move(finding));
  finding.end = lasts(sum) ? std::nullopt : finding.end;
  finding.code = sum.cause->code;
  finding.units = finding.units.empty() ? scene.units_of(sum.culprits) : finding.units;
  finding.advice = finding.advice.empty() ? sum.detail.advice : finding.advice;
  finding.span_m = sum.detail.span_m;
  finding.confidence = sum.confidence;
  finding.alternatives = sum.alternatives;
  for (const Code code : sum.detail.alternatives) {
    if (std::ranges::count(finding.alternatives, code) == 0) {
      finding.alternatives.push_back(code);
    }
  }
  finding.ongoing = sum.ongoing;
  finding.grade = severity_of(sum, scene);
  finding.message = capitalised(std::string(trim(finding.message)));
  if (sum.incidents > 1 && sum.cause->nature != Nature::silence) {
    finding.message += fmt::format(" These numbers are the sum of {} incidents.", sum.incidents);
  }
  if (const SenderSet others = sum.knocked_out & ~sum.culprits; others.any()) {
    finding.message += fmt::format(" With no fault of {} own, {} dropped out for a while.",
                                   others.count() > 1 ? "their" : "its", scene.name(others));
  }
  if (sum.is_effect) {
    finding.advice = "This is likely a result of a fault listed above. Repair that fault first.";
  }
  return finding;
}

}  // namespace

void History::add(std::span<const Episode> episodes, const Clues* cut, const Scene& scene) {
  std::vector<Case> earlier = std::exchange(open_, {});
  std::vector<std::pair<Case, bool>> incidents;
  for (const Episode& episode : episodes) {
    Case incident = case_of(episode, cut, scene);
    if (episode.role == Episode::Role::side_effect || incident.evidence.count == 0) {
      continue;
    }
    const auto start = std::ranges::find_if(
        earlier, [&incident](const Case& one) { return one.is_like(incident); });
    if (start != earlier.end()) {
      start->extend(incident);
      incident = std::move(*start);
      earlier.erase(start);
    }
    incidents.emplace_back(std::move(incident),
                           cut != nullptr && episode.sighting.symptoms.back() >= cut);
  }
  for (Case& incident : earlier) {
    incident.ongoing = false;
    close(incident);
  }
  for (auto& [incident, goes_on] : incidents) {
    if (goes_on) {
      open_.push_back(std::move(incident));
    } else {
      incident.ongoing = incident.ongoing && cut == nullptr;
      close(incident);
    }
  }
}

void History::close(const Case& incident) {
  const auto sum =
      std::ranges::find_if(sums_, [&incident](const Case& one) { return one.is_like(incident); });
  if (sum != sums_.end()) {
    sum->add(incident);
  } else if (sums_.size() < most_sums) {
    sums_.push_back(incident);
  }
  if (incident.is_effect || row_of(codes, incident.cause->code).severity == Severity::info) {
    return;
  }
  if (first_.size() < incidents_kept_at_each_end) {
    first_.push_back(incident);
    return;
  }
  latest_.push_back(incident);
  if (latest_.size() > incidents_kept_at_each_end) {
    latest_.pop_front();
    ++omitted_;
  }
}

void History::add_to(Report& report, const Scene& scene) const {
  for (const Case& sum : sums_) {
    for (Finding& finding : sum.cause->word(sum, scene)) {
      report.findings.push_back(completed(std::move(finding), sum, scene));
    }
  }
  const auto add_incident = [&](const Case& incident) {
    report.incidents.push_back(
        {.code = incident.cause->code,
         .units = scene.units_of(incident.culprits),
         .confidence = incident.confidence,
         .start = incident.evidence.start,
         .end = lasts(incident) ? std::nullopt : std::optional(incident.evidence.end),
         .ongoing = incident.ongoing,
         .frame = incident.evidence.frames.front(),
         .span_m = incident.detail.span_m});
  };
  std::ranges::for_each(first_, add_incident);
  std::ranges::for_each(latest_, add_incident);
  std::ranges::stable_sort(report.incidents, {},
                           [](const Incident& one) { return std::pair(one.start, one.frame); });
  report.incidents_omitted = omitted_;
}

}  // namespace mewlink::analyzer
