#include "analyzer/recognition/shape/sorting.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "analyzer/recognition/shape/labels.h"
#include "analyzer/recognition/shape/order.h"
#include "core/link/frame_sizes.h"

namespace mewlink::analyzer {
namespace {

constexpr std::size_t most_frames_studied = 1200;
constexpr std::size_t shortest_text_data = 12;
constexpr std::size_t shortest_binary_data = 5;

using Selection = std::vector<bool>;

/// Guesses at which frames are data: all that are long enough, those of the commonest sizes, and
/// those with the weightiest byte in each column that may hold the type. Data may have a second
/// type.
std::vector<Selection> selections_of(std::span<const Heard> heard, bool is_binary) {
  constexpr std::size_t most_types = 10;
  constexpr std::size_t deepest_second_type = 6;
  const std::size_t shortest = is_binary ? shortest_binary_data : shortest_text_data;
  std::vector<Selection> selections;
  const auto add = [&](auto is_chosen) {
    Selection selection;
    for (const Heard& frame : heard) {
      selection.push_back(is_chosen(frame.bytes));
    }
    if (std::ranges::count(selections, selection) == 0) {
      selections.push_back(std::move(selection));
    }
  };
  const auto add_weightiest = [&](auto key_of, bool with_second) {
    std::map<std::size_t, std::size_t> weights;
    std::size_t framed = 0;
    for (const Heard& frame : heard) {
      weights[key_of(frame.bytes)] += frame.bytes.size();
      framed += frame.bytes.size() > 1 ? 1 : 0;
    }
    const std::size_t key =
        std::ranges::max_element(weights, {}, [](const auto& one) { return one.second; })->first;
    add([&](ByteView frame) { return frame.size() >= shortest && key_of(frame) == key; });
    for (const auto& second : weights) {
      if (with_second && weights.size() <= most_types && second.first != key &&
          second.second > framed / 2) {
        add([&](ByteView frame) { return key_of(frame) == key || key_of(frame) == second.first; });
      }
    }
  };
  for (const Column column : edge_columns(w0::link_table_overhead)) {
    add_weightiest(
        [column](ByteView frame) -> std::size_t {
          return column.fits(frame) ? column.in(frame) : 256;
        },
        !column.from_end && column.distance < deepest_second_type);
  }
  add_weightiest([](ByteView /*frame*/) { return std::size_t{0}; }, false);
  add_weightiest([](ByteView frame) { return frame.size() % w0::bytes_per_word; }, false);
  return selections;
}

/// Each sender's longest frames that recur. Of several in one turn, only the first counts.
std::map<unsigned, FrameList> fullest_frames(std::span<const Heard> frames, const Ring& ring) {
  std::map<std::pair<unsigned, std::size_t>, FrameList> alike;
  std::pair<unsigned, std::size_t> last;
  for (const Heard& frame : frames) {
    if (ring.field().fits(frame.bytes)) {
      const std::pair key(ring.field().value(frame.bytes), frame.bytes.size());
      if (std::exchange(last, key) != key) {
        alike[key].push_back(frame.bytes);
      }
    }
  }
  std::map<unsigned, FrameList> fullest;
  for (auto& [key, list] : alike) {
    if (std::ranges::binary_search(ring.senders, key.first) &&
        (list.size() > 1 || fullest[key.first].size() < 2)) {
      fullest[key.first] = std::move(list);
    }
  }
  return fullest;
}

/// Whether a sender's frames are of another kind than most, as a link table's are.
bool is_odd(unsigned sender, const std::map<unsigned, FrameList>& fullest, const Ring& ring,
            bool is_binary) {
  const ByteView frame = fullest.at(sender).front();
  for (std::size_t distance = 0; distance < type_depth(ring.field()); ++distance) {
    const Column column{distance};
    if (ring.field().covers(column) || !column.fits(frame)) {
      continue;
    }
    std::map<Byte, std::vector<unsigned>> by_byte;
    for (const auto& [other, frames] : fullest) {
      if (const std::optional<Byte> byte = usual_byte(frames, column)) {
        by_byte[*byte].push_back(other);
      }
    }
    for (const auto& [usual, most] : by_byte) {
      if (most.size() * 2 <= fullest.size() || usual == column.in(frame)) {
        continue;
      }
      const bool has_odd_size = std::ranges::all_of(most, [&](unsigned other) {
        const std::size_t size = fullest.at(other).front().size();
        return is_binary
                   ? size > frame.size() + 2 && most.size() + 1 == fullest.size() && distance < 3
                   : (size - frame.size()) % w0::bytes_per_word != 0;
      });
      const bool is_letter = !is_binary && !(is_hex_digit(usual) && is_hex_digit(column.in(frame)));
      const bool is_like_table =
          (most.size() > 2 && lists_units(frame, most.size(), is_binary)) ||
          (frame.size() == w0::link_table_size(static_cast<int>(most.size())) &&
           most.size() + 1 == fullest.size());
      if (has_odd_size || is_letter || is_like_table) {
        return true;
      }
    }
  }
  return false;
}

enum class TableSign { none, lists_units, has_manual_size };

/// Whether one of `heard`, which are no data, is a link table of just the ring's senders.
TableSign table_sign(const Ring& ring, std::span<const Heard> heard,
                     const std::map<unsigned, FrameList>& fullest, bool is_binary) {
  constexpr std::size_t most_tried = 100;

  const bool has_manual_sizes = std::ranges::all_of(ring.senders, [&fullest](unsigned sender) {
    const auto frames = fullest.find(sender);
    return frames != fullest.end() && w0::words_in(frames->second[0].size());
  });
  const bool may_be_listed = ring.senders.size() > (is_binary ? 2 : 1) && ring.is_unit_like;
  const std::size_t tables =
      std::ranges::count(heard, w0::link_table_size(static_cast<int>(ring.senders.size())),
                         [](const Heard& one) { return one.bytes.size(); });
  if (has_manual_sizes && tables > 0 && tables <= ring.rounds + 1) {
    return TableSign::has_manual_size;
  }
  std::map<std::size_t, int> votes_by_size;
  for (const Heard& frame : heard.first(std::min(heard.size(), most_tried))) {
    if (may_be_listed && lists_units(frame.bytes, ring.senders.size(), is_binary)) {
      ++votes_by_size[frame.bytes.size()];
    } else if (is_binary && frame.bytes.size() < w0::addition_size) {
      --votes_by_size[frame.bytes.size()];  // A few bytes rise by chance now and then.
    }
  }
  const bool is_listed =
      std::ranges::any_of(votes_by_size, [](const auto& votes) { return votes.second > 0; });
  return is_listed ? TableSign::lists_units : TableSign::none;
}

struct Attempt {
  Ring ring;
  FrameList examples;  ///< Of data frames.
  double share = 0;    ///< Of the bytes that may be words.
  TableSign table = TableSign::none;

  /// Of selections that give the same stations, the best has all their data and nothing else.
  auto rating() const {
    // Two rising numbers, or one size, are soon had by chance.
    const std::array table_weights =
        ring.senders.size() > 2 ? std::array{1.0, 3.0, 4.0} : std::array{1.0, 1.3, 1.9};
    return std::tuple(
        ring.rating() * share * std::sqrt(share) * table_weights[static_cast<std::size_t>(table)],
        ring.rises, ring.is_pure, share);
  }
};

void try_selection(std::span<const Heard> heard, const Selection& selection,
                   std::span<const ColumnField> fields, bool is_binary,
                   std::vector<Attempt>& attempts) {
  std::vector<Heard> chosen;
  std::vector<Heard> others;
  ByteView junk;
  double bytes = 0;
  double chosen_bytes = 0;
  for (std::size_t i = 0; i < heard.size(); ++i) {
    junk = heard[i].junk_before.empty() ? junk : heard[i].junk_before;
    (selection[i] ? chosen : others).push_back(heard[i]);
    const std::size_t size = heard[i].bytes.size();
    const auto room = static_cast<double>(
        size - std::min(size - 1, is_binary ? shortest_binary_data : shortest_text_data));
    bytes += room;
    if (selection[i]) {
      chosen.back().junk_before = std::exchange(junk, {});
      chosen_bytes += room;
    }
  }
  for (const Ring& ring : find_rings(chosen, others, fields, is_binary)) {
    const std::map<unsigned, FrameList> fullest = fullest_frames(chosen, ring);
    Attempt attempt{ring, {}, chosen_bytes / bytes};
    for (const auto& [sender, frames] : fullest) {
      if (fullest.size() > 2 && is_odd(sender, fullest, ring, is_binary)) {
        std::erase(attempt.ring.senders, sender);
      } else {
        attempt.examples.insert(attempt.examples.end(), frames.begin(), frames.end());
      }
    }
    if (attempt.ring.senders.size() > 1) {
      attempt.table = table_sign(attempt.ring, others, fullest, is_binary);
      attempts.push_back(std::move(attempt));
    }
  }
}

/// The likeliest first.
std::vector<Attempt> attempts_on(std::span<const Heard> heard, bool is_binary) {
  constexpr std::size_t most_kept = 16;
  std::vector<Attempt> attempts;
  const std::vector<ColumnField> fields = possible_sender_fields(heard, is_binary);
  for (const Selection& selection : selections_of(heard, is_binary)) {
    try_selection(heard, selection, fields, is_binary, attempts);
  }
  std::ranges::stable_sort(attempts, std::greater(), &Attempt::rating);
  std::vector<Attempt> kept;
  for (const Attempt& one : attempts) {
    const auto outruns = [&one](const Attempt& other) {
      return (one.table == TableSign::none ||
              std::get<0>(other.rating()) * 1.25 > std::get<0>(one.rating())) &&
             other.share * 5 > one.share * 3 && one.ring.is_outrun_by(other.ring);
    };
    const auto is_alike = [&one](const Attempt& other) {
      return other.ring.field().column == one.ring.field().column &&
             other.ring.senders == one.ring.senders;
    };
    if (kept.size() < most_kept && std::ranges::none_of(kept, is_alike) &&
        std::ranges::none_of(attempts, outruns)) {
      kept.push_back(one);
    }
  }
  return kept;
}

Sorting sorting_by(const Attempt& attempt, const Cut& cut, std::size_t frames_studied) {
  Sorting sorting{.ring = attempt.ring,
                  .stations = attempt.ring.senders.size(),
                  .rounds = attempt.ring.rounds * cut.heard.size() / frames_studied};
  label_frames(cut, attempt.examples, sorting);
  return sorting;
}

/// A rating is a guess from some of the frames. Where the whole sample does not bear the best one
/// out, another that it does bear out is better, and no answer is better than a wrong one.
std::optional<Sorting> borne_out(std::span<const Attempt> attempts, const Cut& cut,
                                 std::size_t frames_studied) {
  // A length or an address may tell more frames apart than the unit number, where turns are split.
  const Ring& first = attempts.front().ring;
  const auto plainer = std::ranges::find_if(attempts, [&](const Attempt& other) {
    const Ring& ring = other.ring;
    return !first.rises && ring.rises && ring.is_unit_like && ring.is_pure &&
           ring.senders.size() > 2 && !ring.field().column.from_end &&
           ring.field().column < first.field().column && other.share > 0.9 * attempts.front().share;
  });
  const Sorting likeliest =
      sorting_by(plainer != attempts.end() ? *plainer : attempts.front(), cut, frames_studied);
  const Order order = order_of(cut, likeliest.kinds, likeliest.ring->field());
  // A counter's high digit alternates with the other frames' bytes, but not among the data frames.
  const bool comes_round = order.turns >= likeliest.ring->rounds;
  if (comes_round && order.is_steady()) {
    return likeliest;
  }
  // Half a byte that merges stations is more likely part of an address than a unit number.
  const bool is_wrong = !comes_round || order.is_chaotic() ||
                        (order.is_crowded() && likeliest.ring->field().mask != 0xFF);
  for (const Attempt& attempt : attempts.subspan(1)) {
    const Ring& ring = attempt.ring;
    if (ring.is_unit_like && !ring.is_merged && !ring.field().column.from_end &&
        (is_wrong || ring.senders.size() >= likeliest.stations)) {
      Sorting sorting = sorting_by(attempt, cut, frames_studied);
      const Order other = order_of(cut, sorting.kinds, ring.field());
      if (other.is_steady() && other.turns >= ring.rounds &&
          other.data_bytes * 10 >= order.data_bytes * 9 &&
          (is_wrong || other.turns * 10 >= order.turns * 7)) {
        return sorting;
      }
    }
  }
  return is_wrong ? std::nullopt : std::optional(likeliest);
}

bool has_one_data_size(std::span<const Heard> heard) {
  std::map<std::size_t, std::size_t> counts;
  std::size_t all = 0;
  std::size_t most = 0;
  for (const Heard& frame : heard) {
    if (w0::words_in(frame.bytes.size())) {
      ++all;
      most = std::max(most, ++counts[frame.bytes.size()]);
    }
  }
  return most * 10 >= all * 9;
}

/// Counts the cycles in which as many data frames as a link table has units come between two
/// tables.
std::pair<std::size_t, int> rounds_by_manual(std::span<const Heard> heard) {
  std::size_t tables = 0;
  std::size_t rounds = 0;
  int data = 0;
  int stations = 0;
  std::size_t listed_bytes = 0;
  std::size_t unlisted_bytes = 0;
  for (const Heard& frame : heard) {
    const std::size_t size = frame.bytes.size();
    const std::optional<int> units = w0::units_in(size);
    const bool may_hold_words = !w0::is_frame_size(size) && size > w0::link_table_overhead + 2;
    (may_hold_words ? unlisted_bytes : listed_bytes) += size;
    if (w0::words_in(frame.bytes.size())) {
      ++data;
    } else if (units && ++tables > 0 && std::exchange(data, 0) == *units && tables > 1) {
      ++rounds;
      stations = std::max(stations, *units);
    }
  }
  // Among frames of many sizes, some have the manual's by chance.
  const bool explains_most = unlisted_bytes * 5 < listed_bytes;
  return {rounds * 3 >= tables && explains_most ? rounds : 0, stations};
}

}  // namespace

Sorting sort_by_manual_sizes(const Cut& cut) {
  FrameList examples = cut.frames();
  std::erase_if(examples, [](ByteView frame) { return !w0::words_in(frame.size()); });
  const auto [rounds, stations] = rounds_by_manual(cut.heard);
  Sorting sorting{.stations = static_cast<std::size_t>(stations), .rounds = rounds};
  label_frames(cut, examples, sorting);
  return sorting;
}

std::optional<Sorting> sort_frames(const Cut& cut) {
  const bool is_binary = cut.framing.is_binary();
  const std::span<const Heard> heard =
      std::span(cut.heard).first(std::min(cut.heard.size(), most_frames_studied));
  const std::vector<Attempt> attempts =
      heard.empty() ? std::vector<Attempt>() : attempts_on(heard, is_binary);
  const Attempt* best = attempts.empty() ? nullptr : attempts.data();
  const auto [rounds, stations] = rounds_by_manual(heard);
  const bool is_alone = stations == 1 && best != nullptr && best->table == TableSign::none &&
                        (best->ring.may_count || best->ring.is_merged || !best->ring.is_unit_like ||
                         !std::ranges::all_of(best->examples,
                                              [](ByteView frame) {
                                                return w0::words_in(frame.size()).has_value();
                                              })) &&
                        has_one_data_size(heard);
  const bool is_weaker = best != nullptr && std::ssize(best->ring.senders) != stations &&
                         best->table == TableSign::none &&
                         (!best->ring.is_unit_like || best->ring.may_count) && stations > 1;
  if (rounds > 0 && (best == nullptr || is_alone || is_weaker)) {
    return sort_by_manual_sizes(cut);
  }
  return best != nullptr ? borne_out(attempts, cut, heard.size()) : std::nullopt;
}

}  // namespace mewlink::analyzer
