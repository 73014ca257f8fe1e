#include "analyzer/diagnosis/hypotheses.h"

#include <algorithm>
#include <cmath>

namespace mewlink::analyzer {
namespace {

constexpr std::size_t largest_group = 16;
constexpr double least_step = 5;

struct Reach {
  SenderSet senders;
  std::optional<double> Cause::*cost = nullptr;
  double cost_of_choice = 0;  ///< Of picking these senders from among all.
};

double log_of_choices(std::size_t chosen, std::size_t all) {
  double sum = 0;
  for (std::size_t i = 0; i < chosen; ++i) {
    sum += std::log(static_cast<double>(all - i) / static_cast<double>(i + 1));
  }
  return sum;
}

/// Of all groups, only those of the worst-hit senders can win.
void add_groups(std::span<const Weighed> symptoms, std::span<const Tally> sound_at_start,
                const Scene& scene, std::size_t all_senders, std::vector<Reach>& reaches) {
  std::vector<double> damaged(scene.senders.size());
  for (const Weighed& symptom : symptoms) {
    if (symptom.clues.sign == Sign::damaged && symptom.clues.suspects.count() == 1) {
      ++damaged[index_of(scene.each_of(scene.wholes(symptom.clues.suspects)).front())];
    }
  }
  std::vector<std::pair<double, SenderSet>> by_rate;
  for (std::size_t sender = 0; sender < damaged.size(); ++sender) {
    if (damaged[sender] > 0) {
      const SenderSet whole = scene.with_parts(SenderSet().set(sender));
      const auto sound = static_cast<double>(sum_of(scene.sound, whole).turns -
                                             sum_of(sound_at_start, whole).turns);
      by_rate.emplace_back(damaged[sender] / (damaged[sender] + sound), whole);
    }
  }
  std::ranges::stable_sort(by_rate, std::greater(), &std::pair<double, SenderSet>::first);
  SenderSet group;
  for (std::size_t size = 1; size <= std::min(by_rate.size(), largest_group); ++size) {
    group |= by_rate[size - 1].second;
    // All the stations of a link, without the stand-in, are the whole line too.
    const bool is_part = size < (scene.is_link() ? scene.traffic.stations.size() : all_senders);
    // Noise does not hit all senders quite alike, so most of them are a group only if the rest are
    // spared.
    const bool stands_out = size * 2 <= all_senders || size == by_rate.size() ||
                            by_rate[size].first * least_step < by_rate[size - 1].first;
    if (size > 1 && is_part && stands_out) {
      reaches.push_back({group, &Cause::cost_in_group, log_of_choices(size, all_senders)});
    }
  }
}

std::vector<Reach> reaches_for(std::span<const Weighed> symptoms,
                               std::span<const Tally> sound_at_start, const Scene& scene) {
  SenderSet suspects;
  for (const Weighed& symptom : symptoms) {
    suspects |= symptom.clues.suspects;
  }
  SenderSet active = suspects;
  for (std::size_t sender = 0; sender < scene.sound.size(); ++sender) {
    active[sender] = active[sender] || scene.sound[sender].bytes > 0;
  }
  const std::size_t all_senders = std::max<std::size_t>(scene.wholes(active).count(), 1);
  const double cost_of_one = log_of_choices(1, all_senders);
  std::vector<Reach> reaches = {{{}, &Cause::cost_on_line}};
  for (const Sender sender : scene.each_of(suspects | scene.wholes(suspects))) {
    reaches.push_back({only(sender), &Cause::cost_at_sender, cost_of_one});
    if (const SenderSet whole = scene.with_parts(only(sender)); whole != only(sender)) {
      reaches.push_back({whole, &Cause::cost_at_sender, cost_of_one});
    }
  }
  add_groups(symptoms, sound_at_start, scene, all_senders, reaches);
  return reaches;
}

void add_hypotheses(const Reach& reach, std::span<const Weighed> symptoms,
                    std::span<const Tally> sound_at_start, const Scene& scene,
                    std::vector<Hypothesis>& hypotheses) {
  const double mean_size = std::max(scene.mean_frame_size(), 1.0);
  const bool is_line = reach.senders.none();
  const SenderSet senders = is_line ? ~SenderSet() : reach.senders;
  const Tally at_start = sum_of(sound_at_start, senders);
  std::vector<std::pair<std::size_t, Tally>> within;
  for (std::size_t i = 0; i < symptoms.size(); ++i) {
    if (is_line || (symptoms[i].clues.suspects & senders).any()) {
      within.emplace_back(i, sum_of(symptoms[i].clues.sound_before, senders));
    }
  }
  for (std::size_t row = 0; row < causes().size(); ++row) {
    const Cause& cause = *causes()[row];
    const auto turns_in = [&](const Tally& tally) {
      return cause.strikes_by_size ? static_cast<double>(tally.bytes - at_start.bytes) / mean_size
                                   : static_cast<double>(tally.turns - at_start.turns);
    };
    if (!(cause.*reach.cost)) {
      continue;
    }
    Hypothesis hypothesis{.cause = &cause,
                          .reach = reach.senders,
                          .cost = *(cause.*reach.cost) + reach.cost_of_choice,
                          .least_rate = is_line ? cause.least_rate_on_line : cause.least_rate,
                          .sound_in_all = turns_in(sum_of(scene.sound, senders))};
    for (const auto& [symptom, sound] : within) {
      if (const double fit = symptoms[symptom].fits[row]; fit > 0) {
        hypothesis.points.push_back({symptom, fit, turns_in(sound)});
      }
    }
    if (!hypothesis.points.empty()) {
      hypotheses.push_back(std::move(hypothesis));
    }
  }
}

}  // namespace

std::vector<Hypothesis> hypotheses_for(std::span<const Weighed> symptoms,
                                       std::span<const Tally> sound_at_start, const Scene& scene) {
  std::vector<Hypothesis> hypotheses;
  for (const Reach& reach : reaches_for(symptoms, sound_at_start, scene)) {
    add_hypotheses(reach, symptoms, sound_at_start, scene, hypotheses);
  }
  return hypotheses;
}

}  // namespace mewlink::analyzer
