// How Templates are learnt from a sample.

#include <algorithm>
#include <ranges>

#include "core/io/capture/log/checked_frames.h"
#include "core/io/capture/log/run_looks.h"
#include "core/io/capture/log/templates.h"
#include "core/text/strings.h"

namespace mewlink::logs {
namespace {

constexpr std::size_t most_runs_compared = 100;
constexpr std::size_t most_templates_weighed = 400;
constexpr std::size_t most_pieces_tried = 20;

/// How far from its original a copy may stand, in the bytes of the traffic.
constexpr std::size_t reach_of_copies = 600;

/// A run in the sample, as its template reads it.
struct Instance {
  std::size_t line = 0;
  const Run* run = nullptr;
  Bytes bytes;

  bool operator<(const Instance& other) const {
    return std::pair(line, run->begin) < std::pair(other.line, other.run->begin);
  }
};

struct Candidate {
  Template* result = nullptr;
  std::vector<Instance> instances;
  std::size_t bytes = 0;
  std::size_t long_runs = 0;
  std::size_t tagged_runs = 0;

  const Run* example = nullptr;  // The longest.

  bool is_proven() const {
    const ChosenReading& chosen = result->chosen;
    return chosen.checked > 0 && (long_runs > 0 || chosen.checked * 4 >= chosen.bytes);
  }
  bool is_directed() const { return example->hint.sureness != Sureness::none; }
  bool is_tagged() const {
    return tagged_runs > 0 && (is_directed() || tagged_runs * 2 >= instances.size());
  }
  bool is_remark() const { return example->label == "#" || example->label == "/"; }
  bool is_hex() const { return result->chosen.reading.radix == Radix::hex; }

  auto rank() const {
    const double checked_share =
        static_cast<double>(result->chosen.checked) / static_cast<double>(result->chosen.bytes + 1);
    const auto checked = static_cast<std::size_t>(std::min(checked_share * 1.0001, 1.0) *
                                                  static_cast<double>(bytes + 1));
    return std::tuple(!is_remark(), is_proven(), long_runs > 0 && bytes >= 2 * instances.size(),
                      is_directed(), checked, bytes);
  }
};

/// Whether the answer to a Modbus request is the same frame again.
bool is_answered_by_copy(ByteView frame) {
  constexpr std::size_t size = 8;
  return frame.size() == size && (frame[1] == 5 || frame[1] == 6 || frame[1] == 8);
}

bool may_agree(const DirectionHint& a, const DirectionHint& b) {
  const bool are_comparable =
      a && b && (a.sureness == Sureness::brackets) == (b.sureness == Sureness::brackets);
  return !are_comparable || a.direction == b.direction;
}

}  // namespace

class Learner {
 public:
  Learner(std::span<const LogLine> sample, Insistence insistence, Templates& result)
      : sample_(sample), insistence_(insistence), result_(result) {}

  void learn() {
    std::vector<Candidate> candidates = gather();
    std::ranges::stable_sort(candidates, std::greater(), &Candidate::rank);
    // Free prose has a template in every line. Those past the limit are judged line by line.
    for (Candidate& candidate :
         std::span(candidates).first(std::min(candidates.size(), most_templates_weighed))) {
      if (result_.usual_reading_.radix != Radix::hex && !candidate.is_proven()) {
        study(candidate, result_.usual_reading_.radix);
      }
      give_role(candidate, role_of(candidate));
    }
    for (const Candidate& candidate : candidates | std::views::drop(most_templates_weighed)) {
      result_.templates_.erase(
          {candidate.example->label, candidate.example->form == Form::numbers});
    }
    candidates.resize(std::min(candidates.size(), most_templates_weighed));
    add_missing_pieces(candidates);
    if (!result_.has_traffic() || insistence_ == Insistence::text) {
      add_plain_text(candidates);
    }
  }

 private:
  std::vector<Candidate> gather() {
    std::map<Templates::Key, std::size_t> places;
    std::vector<Candidate> candidates;
    for (std::size_t line = 0; line < sample_.size(); ++line) {
      for (const Run& run : sample_[line].runs) {
        const Templates::Key key(run.label, run.form == Form::numbers);
        if (insistence_ == (key.second ? Insistence::text : Insistence::numbers)) {
          continue;
        }
        const auto [place, is_new] = places.try_emplace(key, candidates.size());
        if (is_new) {
          candidates.push_back({.result = &result_.templates_[key], .example = &run});
        }
        candidates[place->second].instances.push_back({line, &run});
      }
    }
    for (Candidate& candidate : candidates) {
      study(candidate, std::nullopt);
    }
    return candidates;
  }

  static void study(Candidate& candidate, std::optional<Radix> radix) {
    candidate = {.result = candidate.result,
                 .instances = std::move(candidate.instances),
                 .example = candidate.example};
    std::vector<const Run*> runs;
    std::ranges::transform(candidate.instances, std::back_inserter(runs), &Instance::run);
    Template& result = *candidate.result;
    result = {.chosen = choose_reading(runs, radix)};
    std::vector<const Run*> long_runs;
    std::vector<const Run*> tagged_runs;
    for (Instance& instance : candidate.instances) {
      const Run& run = *instance.run;
      instance.bytes = bytes_of(run, result.chosen.reading).value_or(Bytes());
      if (run.form == Form::plain || instance.bytes.empty()) {
        continue;
      }
      candidate.bytes += instance.bytes.size();
      if (is_long(run, instance.bytes)) {
        long_runs.push_back(&run);
      }
      if (run.is_tagged) {
        tagged_runs.push_back(&run);
      }
      if (run.content.size() > candidate.example->content.size() ||
          candidate.example->form == Form::plain) {
        candidate.example = &run;
      }
    }
    candidate.long_runs = long_runs.size();
    candidate.tagged_runs = tagged_runs.size();
    // The surest of its runs show what a short one must look like.
    const std::vector<const Run*>& surest =
        !long_runs.empty() ? long_runs
                           : (!tagged_runs.empty() && !candidate.is_proven() ? tagged_runs : runs);
    result.is_padded =
        std::ranges::none_of(surest, [](const Run* run) { return is_unpadded(*run); });
    for (const Run* run : surest) {
      result.next_words.insert(run->next_word);
    }
  }

  void give_role(const Candidate& candidate, Role role) {
    candidate.result->role = role;
    if (role != Role::traffic) {
      return;
    }
    const Run& example = *candidate.example;
    if (!result_.has_traffic()) {
      const Reading& reading = candidate.result->chosen.reading;
      result_.usual_reading_ = example.is_under_heading ? reading : Reading{reading.radix};
      result_.shows_numbers_ = example.form == Form::numbers;
      is_padded_ = candidate.result->is_padded;
    }
    result_.styles_.insert(style_of(example));
    result_.is_proven_ = result_.is_proven_ || candidate.is_proven();
    for (const Instance& instance : candidate.instances) {
      if (instance.run->hint) {
        directions_.insert(instance.run->hint.direction);
      }
    }
    has_arrows_ = has_arrows_ || example.hint.sureness == Sureness::arrow;
    labels_.insert(example.label.substr(0, example.label.rfind(' ') + 1));
    taken_ = with(candidate);
  }

  std::vector<const Instance*> with(const Candidate& candidate) const {
    std::vector<const Instance*> all = taken_;
    for (const Instance& instance : candidate.instances) {
      if (instance.run->form != Form::plain) {
        all.push_back(&instance);
      }
    }
    std::inplace_merge(all.begin(), all.begin() + std::ssize(taken_), all.end(),
                       [](const Instance* a, const Instance* b) { return *a < *b; });
    return all;
  }

  auto place_of(const Instance& instance) const {
    return std::ranges::lower_bound(taken_, instance.line, {},
                                    [](const Instance* one) { return one->line; });
  }

  /// Whether its line has traffic already, that goes the same way.
  bool is_beside_traffic(const Instance& instance) const {
    for (auto other = place_of(instance); other != taken_.end() && (*other)->line == instance.line;
         ++other) {
      if (may_agree((*other)->run->hint, instance.run->hint)) {
        return true;
      }
    }
    return false;
  }

  /// The traffic around an instance that it could be a copy of.
  Bytes traffic_around(const Instance& instance) const {
    const std::size_t reach = reach_of_copies + instance.bytes.size();
    auto other = place_of(instance);
    for (std::size_t bytes = 0; other != taken_.begin() && bytes < reach;) {
      bytes += (*--other)->bytes.size() + 1;
    }
    Bytes around;
    for (std::size_t bytes = 0; other != taken_.end() && bytes < 2 * reach; ++other) {
      bytes += (*other)->bytes.size() + 1;
      if (may_agree((*other)->run->hint, instance.run->hint)) {
        append(around, (*other)->bytes);
      }
    }
    return around;
  }

  bool is_copy(const Candidate& candidate) const {
    if (has_word(candidate.example->label, "retry retrying resend resending again")) {
      return false;
    }
    std::size_t compared = 0;
    std::size_t found = 0;
    std::set<Bytes> different;
    bool is_sure = candidate.is_directed() || !directions_.empty();
    for (const Instance& instance : candidate.instances | std::views::take(most_runs_compared)) {
      const bool is_beside = is_beside_traffic(instance);
      const bool is_uniform =
          std::ranges::adjacent_find(instance.bytes, std::not_equal_to()) == instance.bytes.end();
      if ((is_uniform && instance.bytes.size() != 1) ||
          (!is_sure && !is_beside && is_answered_by_copy(instance.bytes))) {
        continue;
      }
      compared += instance.bytes.size();
      if (as_text(traffic_around(instance)).find(as_text(instance.bytes)) !=
          std::string_view::npos) {
        found += instance.bytes.size();
        different.insert(instance.bytes);
        is_sure = is_sure || is_beside || !is_checked(instance.bytes) || different.size() > 1;
      }
    }
    return is_sure && found > 0 && found * 10 >= compared * 8;
  }

  /// A single number has no separator to be known by.
  bool has_usual_style(const Candidate& candidate) const {
    const Run& example = *candidate.example;
    const bool is_single = example.form == Form::numbers && example.content.size() <= 2;
    const bool has_prefix = result_.styles_.begin()->starts_with("0x");
    const bool is_alike = is_single
                              ? result_.shows_numbers_ && has_prefix == (example.style == "0x")
                              : result_.styles_.contains(style_of(example));
    return is_alike && (candidate.long_runs > 0 || !is_padded_ || candidate.result->is_padded) &&
           (candidate.is_hex() || result_.usual_reading_.radix != Radix::hex);
  }

  /// With no check code to go by.
  Role role_as_first(const Candidate& candidate) const {
    const Run& example = *candidate.example;
    const bool is_worded = example.hint.sureness >= Sureness::role;
    const bool may_be_decimal = example.form == Form::numbers &&
                                std::ranges::none_of(candidate.instances, [](const Instance& one) {
                                  return shows_hex(*one.run);
                                });
    const bool is_one_word = example.form == Form::numbers
                                 ? example.content.find(' ') == std::string::npos
                                 : example.content.find_first_of("~@") == 0;
    const bool is_common = candidate.instances.size() * 4 >= sample_.size();
    const bool is_clear =
        candidate.long_runs > 0 && candidate.is_hex() && !may_be_mac_address(example) &&
        (candidate.is_directed() ||
         (!is_one_word && (is_common || candidate.is_tagged() || example.form != Form::numbers)));
    // A list of short numbers is bytes if they are written in pairs.
    const bool is_list =
        candidate.is_tagged() && is_common &&
        (candidate.is_hex() ? candidate.result->is_padded || candidate.long_runs > 0
                            : candidate.is_directed());
    const bool is_insisted_on = insistence_ != Insistence::none && candidate.is_tagged();
    return ((is_clear || is_list) && (is_worded || !may_be_decimal)) || is_insisted_on
               ? Role::traffic
               : Role::none;
  }

  /// Whether it begins as the traffic before it does, like a program's own changed copy of that.
  bool is_derived(const Instance& instance) const {
    const auto next = place_of(instance);
    return next != taken_.begin() && instance.bytes.size() >= shortest_frame &&
           as_text((*(next - 1))->bytes)
               .starts_with(as_text(instance.bytes).substr(0, shortest_frame));
  }

  Role role_as_further(const Candidate& candidate) const {
    const bool is_long_one = candidate.long_runs > 0;
    const bool has_new_direction =
        candidate.is_directed() && !directions_.contains(candidate.example->hint.direction);
    if (!candidate.is_tagged() && candidate.example->hint.sureness < Sureness::verb &&
        is_derived(candidate.instances[0])) {
      return Role::doubtful;
    }
    // An arrow before a short number may mean "becomes".
    const std::string& label = candidate.example->label;
    const bool is_tag = candidate.is_tagged() &&
                        (candidate.example->hint.sureness != Sureness::arrow ||
                         (has_arrows_ && labels_.contains(label.substr(0, label.rfind(' ') + 1))));
    const bool is_placed = candidate.is_directed()
                               ? is_long_one || is_tag
                               : (is_long_one && (directions_.size() < 2 || candidate.is_tagged()));
    // A list of decimal numbers is as likely to be a program's own.
    const bool is_vouched_for = candidate.is_hex() || candidate.is_tagged() || has_new_direction;
    if ((has_usual_style(candidate) && is_placed && is_vouched_for) ||
        (has_new_direction && is_long_one && candidate.is_hex() &&
         (candidate.example->form == Form::numbers) == result_.shows_numbers_)) {
      return Role::traffic;
    }
    return is_long_one && candidate.is_hex() && !is_short_word(*candidate.example) ? Role::doubtful
                                                                                   : Role::none;
  }

  Role role_of(const Candidate& candidate) const {
    if (candidate.bytes == 0 || (!candidate.is_proven() && names_identity(*candidate.example))) {
      return Role::none;
    }
    if (!result_.has_traffic()) {
      return candidate.is_proven() ? Role::traffic : role_as_first(candidate);
    }
    const auto beside = std::ranges::count_if(
        candidate.instances, [this](const Instance& one) { return is_beside_traffic(one); });
    if ((!candidate.is_proven() || candidate.long_runs == 0) &&
        beside * 2 > std::ssize(candidate.instances)) {
      return Role::none;
    }
    const bool may_be_bytes = candidate.is_proven() || candidate.long_runs > 0;
    // Bytes with no word before them are whatever came next, and so is a repeated request.
    const bool is_bare = !candidate.is_directed() &&
                         candidate.example->label.find(' ') == std::string::npos && beside == 0;
    if (may_be_bytes && !is_bare && is_copy(candidate)) {
      return Role::copy;
    }
    if (candidate.is_remark()) {
      return may_be_bytes ? Role::doubtful : Role::none;
    }
    return candidate.is_proven() ? Role::traffic : role_as_further(candidate);
  }

  static std::size_t checked_in(std::span<const Instance* const> instances) {
    constexpr std::size_t most_bytes = 20'000;
    Pieces pieces;
    for (const Instance* instance : instances) {
      if (pieces.size() < most_bytes) {
        pieces.add(instance->bytes);
      }
    }
    return pieces.checked();
  }

  /// A frame's head or tail may have a line of its own, with other words.
  void add_missing_pieces(const std::vector<Candidate>& candidates) {
    std::size_t checked = checked_in(taken_);
    std::size_t tried = 0;
    for (const Candidate& candidate : candidates) {
      const Role role = candidate.result->role;
      const bool may_be_piece =
          candidate.is_directed() || candidate.is_tagged() || candidate.long_runs > 0 ||
          has_word(candidate.example->label, "byte bytes data header head rest");
      if (!may_be_piece || names_identity(*candidate.example) || role == Role::traffic ||
          role == Role::copy || candidate.bytes == 0 || taken_.empty() ||
          is_beside_traffic(candidate.instances[0]) || ++tried > most_pieces_tried) {
        continue;
      }
      if (const std::size_t more = checked_in(with(candidate)); more > checked + candidate.bytes) {
        checked = more;
        give_role(candidate, Role::traffic);
      }
    }
  }

  /// Where nearly every line has a time and TX or RX, whatever follows is traffic.
  void add_plain_text(const std::vector<Candidate>& candidates) {
    std::vector<const Candidate*> tagged;
    std::size_t lines = 0;
    for (const Candidate& candidate : candidates) {
      const Run& example = *candidate.example;
      const std::vector<std::string_view> words = words_in(example.label);
      const bool is_tag =
          !words.empty() && (has_word(words.back(), "tx rx") || words.back()[0] < 0);
      if (example.form != Form::numbers && (is_tag || insistence_ == Insistence::text)) {
        tagged.push_back(&candidate);
        lines += std::ranges::count_if(candidate.instances, [this](const Instance& one) {
          return sample_[one.line].stamp.has_value();
        });
      }
    }
    if (!tagged.empty() && (lines * 2 > sample_.size() || insistence_ == Insistence::text)) {
      result_.takes_any_text_ = true;
      for (const Candidate* candidate : tagged) {
        give_role(*candidate, Role::traffic);
      }
    }
  }

  std::span<const LogLine> sample_;
  Insistence insistence_;
  Templates& result_;
  std::vector<const Instance*> taken_;  // In the order of the file.
  bool has_arrows_ = false;
  std::set<std::string> labels_;    // Their words.
  std::set<Direction> directions_;  // Of what is taken.
  bool is_padded_ = false;
};

Templates::Templates(std::span<const LogLine> sample, Insistence insistence) {
  Learner(sample, insistence, *this).learn();
}

}  // namespace mewlink::logs
