#include "analyzer/recognition/shape/measuring.h"

#include <algorithm>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "core/link/frame_sizes.h"

namespace mewlink::analyzer {
namespace {

constexpr WordFormula manual_formula{w0::data_overhead, w0::bytes_per_word};
constexpr std::size_t most_off_formula = 8;
constexpr int changes_to_vary = 4;
constexpr double share_of_clean_line = 0.97;

struct Turn {
  SenderKey sender{};
  TurnSize size;
  std::size_t first_size = 0;
  bool is_clean = false;
};

/// A link table or an invitation ends a turn even where the same station sends next.
std::vector<Turn> turns_in(const Cut& cut, const Shape& shape) {
  std::vector<Turn> turns;
  bool is_open = false;
  bool follows_junk = true;
  for (const Heard& heard : cut.heard) {
    const FrameKind kind = shape.kinds.kind_of(heard.bytes);
    if (!heard.junk_before.empty() && !turns.empty()) {
      turns.back().is_clean = turns.back().is_clean && !is_open;
      follows_junk = true;
    }
    if (kind == FrameKind::data) {
      const SenderKey sender = shape.sender_of(heard.bytes);
      if (!is_open || sender != turns.back().sender || shape.sender_fields.empty()) {
        turns.push_back({sender, {}, heard.bytes.size(), !follows_junk});
      }
      turns.back().size.add(heard.bytes.size());
      follows_junk = false;
    }
    is_open = kind == FrameKind::data || (is_open && kind == FrameKind::other);
  }
  if (!turns.empty()) {
    turns.pop_back();
  }
  return turns;
}

/// How often each size came, and how often it changed.
struct History {
  std::map<TurnSize, int> clean;
  std::map<TurnSize, int> all;
  TurnSize last;
  int changes = 0;

  TurnSize usual() const {
    return std::ranges::max_element(clean.empty() ? all : clean, {},
                                    [](const auto& one) { return one.second; })
        ->first;
  }
};

Sizes sizes_of(std::span<const Turn> turns) {
  Sizes sizes;
  std::map<SenderKey, History> histories;
  for (const Turn& turn : turns) {
    History& history = histories[turn.sender];
    ++history.all[turn.size];
    // A station that is left alone on the line sends turn after turn.
    if (turn.is_clean && turn.size.frames <= most_link_units) {
      ++history.clean[turn.size];
      const TurnSize before = std::exchange(history.last, turn.size);
      const bool is_repeated = before.bytes * turn.size.frames == turn.size.bytes * before.frames;
      history.changes += is_repeated ? 0 : 1;
    }
    sizes.longest_frame = std::max(sizes.longest_frame, turn.first_size);
  }
  int changes = 0;
  for (const auto& [sender, history] : histories) {
    changes += history.changes;
  }
  sizes.vary = changes >= changes_to_vary + std::ssize(turns) / 200;
  for (const auto& [sender, history] : histories) {
    sizes.turns[sender] =
        sizes.vary && !history.clean.empty() ? history.clean.rbegin()->first : history.usual();
  }
  // One station alone that sends twice, and not because its frame is full, has a twin.
  std::set<SenderKey> splitting;
  for (const Turn& turn : turns) {
    if (sizes.turns[turn.sender].frames > 1 && turn.size.frames > 1) {
      splitting.insert(turn.sender);
      sizes.are_split =
          sizes.are_split || splitting.size() > 1 || turn.first_size == sizes.longest_frame;
    }
  }
  return sizes;
}

/// How many stations send what some station of the plan does, and how many different sizes.
std::pair<std::size_t, std::size_t> agreement(const WordFormula& formula, const Sizes& sizes,
                                              const Network& network) {
  std::multiset<int> planned;
  for (const Station& station : network.stations) {
    planned.insert(total_words(station.send));
  }
  std::size_t stations = 0;
  std::set<int> different;
  for (const auto& [sender, turn] : sizes.turns) {
    if (const auto match = planned.find(formula.words_in(turn).value_or(-1));
        match != planned.end()) {
      ++stations;
      different.insert(planned.extract(match).value());
    }
  }
  return {stations, different.size()};
}

/// Many formulas are tried, so it takes more than a chance match to outweigh `likely`. Stations
/// that are all of one size do so, unless a link table of the manual's size backs it.
std::optional<WordFormula> formula_by_plan(const Shape& shape, std::optional<WordFormula> likely,
                                           bool is_backed, const Network& network) {
  const Sizes& sizes = shape.sizes;
  const bool is_binary = shape.framing.is_binary();
  const std::size_t heard = sizes.turns.size();
  std::size_t most = likely ? agreement(*likely, sizes, network).first : 0;
  std::optional<WordFormula> best = likely;
  for (const std::size_t per_word : {w0::bytes_per_word, w0::bytes_per_word / 2}) {
    for (std::size_t overhead = is_binary ? 2 : w0::data_overhead - most_off_formula;
         overhead <= w0::data_overhead + most_off_formula &&
         (is_binary || per_word == w0::bytes_per_word);
         ++overhead) {
      const auto [stations, different] = agreement({overhead, per_word}, sizes, network);
      const bool is_proven = stations == heard
                                 ? different > 1 || !is_backed
                                 : different >= 3 && stations * 4 >= heard * (sizes.vary ? 2 : 3);
      if (is_proven && stations > most) {
        most = stations;
        best = {overhead, per_word};
      }
    }
  }
  return best;
}

/// The formula nearest to the manual's that fits all the turns.
std::optional<WordFormula> likely_formula(const Shape& shape,
                                          std::optional<std::ptrdiff_t> table_surplus,
                                          bool is_table_sure) {
  const auto fits = [&shape](std::ptrdiff_t surplus) {
    const WordFormula formula{w0::data_overhead + surplus, w0::bytes_per_word};
    const auto fitting = std::ranges::count_if(shape.sizes.turns, [&](const auto& one) {
      return formula.words_in(one.second).has_value();
    });
    return fitting * 4 > std::ssize(shape.sizes.turns) * 3 ? std::optional(formula) : std::nullopt;
  };
  if (shape.framing.is_binary()) {
    return table_surplus == 0 ? fits(0) : std::nullopt;
  }
  for (const std::ptrdiff_t surplus :
       {is_table_sure ? table_surplus.value_or(0) : 0, std::ptrdiff_t{0}, table_surplus.value_or(0),
        std::ptrdiff_t{1}, std::ptrdiff_t{-1}}) {
    if (const std::optional<WordFormula> formula = fits(surplus)) {
      return formula;
    }
  }
  return std::nullopt;
}

/// The frames other than data.
struct Controls {
  std::size_t tables = 0;
  std::size_t longest_table = 0;
  std::map<std::size_t, std::size_t> other_sizes;
};

Controls controls_in(const Cut& cut, const Kinds& kinds) {
  Controls controls;
  for (const Heard& heard : cut.heard) {
    const FrameKind kind = kinds.kind_of(heard.bytes);
    if (kind == FrameKind::link_table) {
      ++controls.tables;
      controls.longest_table = std::max(controls.longest_table, heard.bytes.size());
    } else if (kind == FrameKind::other) {
      ++controls.other_sizes[heard.bytes.size()];
    }
  }
  std::erase_if(controls.other_sizes, [](const auto& size) { return size.second < 3; });
  // In binary these are not labelled by their size, but the manual does list them.
  if (controls.other_sizes.contains(w0::addition_size) &&
      controls.other_sizes.contains(w0::stop_size) && kinds.is_binary) {
    controls.other_sizes.erase(w0::addition_size);
    controls.other_sizes.erase(w0::stop_size);
  }
  return controls;
}

std::vector<std::string> data_differences(const Sizes& sizes) {
  std::vector<std::string> found;
  if (!sizes.formula) {
    found.emplace_back("its data frames do not have 23 + 4w bytes, so their words are not counted");
  } else if (sizes.formula != manual_formula) {
    found.push_back(fmt::format("its data frames have {} + {}w bytes, not 23 + 4w",
                                sizes.formula->overhead, sizes.formula->per_word));
  }
  if (sizes.vary) {
    found.emplace_back(
        "a station's frames vary in length, so they do not show the size of its areas");
  }
  if (sizes.are_split) {
    found.emplace_back("a station may send its words in several frames");
  }
  return found;
}

void add_control_differences(const Controls& controls, std::size_t rounds, bool is_line_clean,
                             Shape& shape) {
  constexpr std::size_t fewest_rounds_to_tell = 4;
  std::vector<std::string>& found = shape.differences;
  if (controls.tables > 0 && !w0::units_in(controls.longest_table)) {
    found.push_back(
        fmt::format("its link table has {} bytes, not 13 + 2n", controls.longest_table));
  }
  if (is_line_clean && rounds >= fewest_rounds_to_tell && controls.tables * 3 < rounds * 2) {
    found.push_back(controls.tables == 0
                        ? "no link table could be identified among its frames"
                        : fmt::format("its link table came in {} of the first {} cycles",
                                      controls.tables, rounds));
  }
  std::vector<std::string> sizes;
  sizes.reserve(controls.other_sizes.size());
  for (const auto& [size, count] : controls.other_sizes) {
    sizes.push_back(std::to_string(size));
  }
  if (!sizes.empty()) {
    found.push_back(
        fmt::format("it has frames of {} bytes that the manual does not list", listed(sizes)));
  }
}

}  // namespace

void measure(const Cut& cut, const Sorting& sorting, const Network* network, Shape& shape) {
  const Controls controls = controls_in(cut, shape.kinds);
  if (shape.sender_fields.empty()) {
    shape.sizes.formula = manual_formula;
  } else {
    shape.sizes = sizes_of(turns_in(cut, shape));
    const auto formula_size = static_cast<std::ptrdiff_t>(
        w0::link_table_size(static_cast<int>(shape.sizes.turns.size())));
    const std::optional<WordFormula> likely = likely_formula(
        shape,
        controls.tables > 0
            ? std::optional(static_cast<std::ptrdiff_t>(controls.longest_table) - formula_size)
            : std::nullopt,
        sorting.table_lists_senders);
    const bool is_backed = likely == manual_formula && w0::units_in(controls.longest_table);
    shape.sizes.formula =
        network != nullptr ? formula_by_plan(shape, likely, is_backed, *network) : likely;
    shape.sizes.fit_plan =
        network != nullptr && shape.sizes.formula &&
        agreement(*shape.sizes.formula, shape.sizes, *network).first == shape.sizes.turns.size();
  }
  shape.differences = data_differences(shape.sizes);
  add_control_differences(controls, sorting.rounds, cut.share > share_of_clean_line, shape);
}

}  // namespace mewlink::analyzer
