#include "analyzer/recognition/shape/labels.h"

#include <algorithm>
#include <set>

#include "core/link/frame_sizes.h"

namespace mewlink::analyzer {
namespace {

constexpr std::size_t usual_type_depth = 4;
constexpr std::size_t deepest_likely_type = 8;
constexpr std::size_t most_off_control_size = 4;
constexpr std::size_t shortest_likely_data = w0::data_overhead - most_off_control_size;
constexpr Duration least_invitation_wait = 25ms;

std::size_t distance_between(std::size_t a, std::size_t b) {
  return std::max(a, b) - std::min(a, b);
}

/// What the frames of one variety do.
struct Conduct {
  FrameList frames;
  std::size_t beside_own_data = 0;  ///< Next to a usual data frame with the same sender.
  std::size_t in_place_of_data = 0;
  std::size_t after_full_frame = 0;
  std::size_t before_long_wait = 0;
  std::set<unsigned> senders;
  std::set<std::size_t> sizes;
};

class Labeller {
 public:
  Labeller(const Cut& cut, const FrameList& examples, Sorting& sorting)
      : heard_(cut.heard),
        examples_(examples),
        sorting_(sorting),
        kinds_(sorting.kinds),
        field_(sorting.ring ? std::optional(sorting.ring->field()) : std::nullopt) {
    kinds_.is_binary = cut.framing.is_binary();
    for (const ByteView frame : examples) {
      example_sizes_.insert(frame.size());
    }
  }

  void label() {
    const std::size_t shortest =
        example_sizes_.empty() ? w0::data_overhead : *example_sizes_.begin();
    kinds_.shortest_data = kinds_.is_binary ? std::min(shortest, Openings::depth)
                                            : std::min(shortest, shortest_likely_data);
    if (field_) {
      kinds_.sender_end = field_->column.distance + field_->width;
      kinds_.shortest_data = std::max(kinds_.shortest_data, kinds_.sender_end);
    }
    for (std::size_t distance = 0; distance < (field_ ? type_depth(*field_) : usual_type_depth);
         ++distance) {
      add_sign({distance});
    }
    for (std::size_t distance = kinds_.signs.empty() ? 0 : kinds_.signs.back().column.distance + 1;
         distance < w0::link_table_overhead && !kinds_.is_binary; ++distance) {
      if (!is_hex_digit(usual_byte(examples_, {distance}).value_or('0'))) {
        add_sign({distance});  // A letter is likely the type, wherever it stands.
      }
    }
    part_from_lookalikes();
    const std::map<Variety, Conduct> conducts = study_conduct();
    label_varieties(conducts);
    drop_needless_signs(conducts);
  }

 private:
  bool add_sign(Column column) {
    const std::optional<Byte> byte = usual_byte(examples_, column);
    const bool is_sign = byte && !(field_ && field_->covers(column)) && !is_length(column, *byte);
    if (is_sign) {
      kinds_.signs.push_back({column, *byte});
    }
    return is_sign;
  }

  /// The examples are the longest frames, so they may all have the same length field.
  bool is_length(Column column, Byte in_examples) const {
    const bool follows_sender = field_ && !field_->column.from_end &&
                                column.distance > field_->column.distance &&
                                kinds_.signs.size() > 1;
    std::size_t others = 0;
    std::size_t in_step = 0;
    for (const Heard& frame : heard_) {
      if (column.fits(frame.bytes) && column.in(frame.bytes) != in_examples &&
          kinds_.variety_of(frame.bytes) == Kinds::usual_data) {
        const std::ptrdiff_t step = column.in(frame.bytes) - in_examples;
        const std::ptrdiff_t growth = std::ssize(frame.bytes) - std::ssize(examples_[0]);
        const bool is_digit =
            follows_sender && is_hex_digit(in_examples) && is_hex_digit(column.in(frame.bytes));
        const bool fits =
            kinds_.is_binary
                ? growth == step || growth == 2 * step || growth == 4 * step
                : is_digit && is_sized_like_data(frame.bytes) && !lists_senders(frame.bytes);
        ++others;
        in_step += fits ? 1 : 0;
      }
    }
    return in_step * 10 > others * 9;
  }

  bool has_word_size(std::size_t size) const {
    return std::ranges::any_of(example_sizes_, [size](std::size_t example) {
      return (example - size) % w0::bytes_per_word == 0;
    });
  }

  bool lists_senders(ByteView frame) const {
    return field_ && lists_units(frame, sorting_.stations, kinds_.is_binary);
  }

  std::size_t off_table_size(ByteView frame) const {
    return distance_between(frame.size(), w0::link_table_size(static_cast<int>(sorting_.stations)));
  }

  /// Link tables may have their type further in, or only their size to tell them by.
  void part_from_lookalikes() {
    FrameList tables;
    for (const Heard& frame : heard_) {
      const bool is_table = !example_sizes_.contains(frame.bytes.size())
                                ? off_table_size(frame.bytes) == 0 || lists_senders(frame.bytes)
                                : off_table_size(frame.bytes) == 0 && lists_senders(frame.bytes);
      if (is_table && kinds_.variety_of(frame.bytes) == Kinds::usual_data) {
        tables.push_back(frame.bytes);
      }
    }
    if (std::ranges::any_of(tables, [this](ByteView table) { return lists_senders(table); })) {
      std::erase_if(tables, [this](ByteView table) { return !lists_senders(table); });
    }
    const bool has_other_tables = std::ranges::any_of(heard_, [this](const Heard& frame) {
      return kinds_.variety_of(frame.bytes) != Kinds::usual_data &&
             off_table_size(frame.bytes) <= most_off_control_size &&
             frame.bytes.size() > w0::addition_size + 2;
    });
    // Where tables have a type of their own, a data frame's words rise like a list only by chance.
    const auto other_lists = std::ranges::count_if(heard_, [this](const Heard& frame) {
      return kinds_.variety_of(frame.bytes) != Kinds::usual_data && lists_senders(frame.bytes);
    });
    if (tables.size() < 2 || other_lists > std::ssize(tables) ||
        ((has_other_tables || kinds_.is_binary) && !lists_senders(tables[0]))) {
      return;
    }
    for (const Column column : edge_columns(w0::link_table_overhead)) {
      const std::optional<Byte> in_tables = usual_byte(tables, column);
      if (in_tables && in_tables != usual_byte(examples_, column).value_or(*in_tables) &&
          add_sign(column)) {
        return;
      }
    }
    if (!examples_.empty() && !has_word_size(tables[0].size())) {
      kinds_.data_remainder = *example_sizes_.begin() % w0::bytes_per_word;
    }
  }

  std::optional<unsigned> sender_of(ByteView frame) const {
    return field_ && field_->fits(frame) ? std::optional(field_->value(frame)) : std::nullopt;
  }

  /// The nearest usual data frame, going from `index` by `step`.
  ByteView data_beside(std::ptrdiff_t index, std::ptrdiff_t step) const {
    constexpr std::ptrdiff_t reach = 20;
    for (std::ptrdiff_t at = index + step;
         at >= 0 && at < std::ssize(heard_) && std::abs(at - index) < reach; at += step) {
      if (kinds_.variety_of(heard_[at].bytes) == Kinds::usual_data) {
        return heard_[at].bytes;
      }
    }
    return {};
  }

  std::map<Variety, Conduct> study_conduct() const {
    std::map<Variety, Conduct> conducts;
    const std::map<std::optional<unsigned>, std::size_t> stations = data_frames_by_sender();
    for (std::ptrdiff_t i = 0; i < std::ssize(heard_); ++i) {
      const ByteView frame = heard_[i].bytes;
      const Variety variety = kinds_.variety_of(frame);
      if (variety == Kinds::usual_data) {
        continue;
      }
      Conduct& conduct = conducts[variety];
      conduct.frames.push_back(frame);
      conduct.sizes.insert(frame.size());
      conduct.before_long_wait += heard_[i].wait_after > least_invitation_wait ? 1 : 0;
      if (const std::optional<unsigned> sender = sender_of(frame)) {
        const ByteView before = data_beside(i, -1);
        const ByteView after = data_beside(i, 1);
        const bool is_beside = sender == sender_of(before) || sender == sender_of(after);
        conduct.beside_own_data += is_beside ? 1 : 0;
        conduct.in_place_of_data +=
            !is_beside && (is_sized_like_data(frame) ||
                           (stations.contains(sender) && lies_between(before, *sender, after)))
                ? 1
                : 0;
        conduct.after_full_frame +=
            sender == sender_of(before) && before.size() == *example_sizes_.rbegin() ? 1 : 0;
        conduct.senders.insert(*sender);
      }
    }
    return conducts;
  }

  /// Whether a sender's turn comes between those of two frames.
  bool lies_between(ByteView before, unsigned sender, ByteView after) const {
    const unsigned from = sender_of(before).value_or(sender);
    return !sorting_.ring->rises ||
           sender - from - 1 < sender_of(after).value_or(sender) - from - 1;
  }

  bool is_sized_like_data(ByteView frame) const {
    return !kinds_.is_binary && frame.size() >= shortest_likely_data && has_word_size(frame.size());
  }

  /// Whether they carry the rest of a station's words, or stand in for its data when it has none.
  bool is_data(const Conduct& conduct) const {
    const std::size_t count = conduct.frames.size();
    const auto nearly_all = [count](std::size_t some) { return some * 100 >= count * 85; };
    const bool invites = conduct.before_long_wait * 3 > count * 2 && conduct.sizes.size() == 1 &&
                         !is_sized_like_data(conduct.frames[0]);
    if (invites || !nearly_all(conduct.beside_own_data + conduct.in_place_of_data)) {
      return false;
    }
    const bool stands_in = conduct.in_place_of_data * 2 > count &&
                           (conduct.senders.size() > 1 || conduct.sizes.size() > 1);
    const bool is_rest =
        kinds_.is_binary
            ? (conduct.sizes.size() > 1 && conduct.senders.size() > 1) ||
                  (nearly_all(conduct.after_full_frame) &&
                   conduct.senders.size() < sorting_.stations && count * 2 > sorting_.rounds)
            : std::ranges::all_of(conduct.frames,
                                  [this](ByteView one) { return is_sized_like_data(one); });
    return stands_in || is_rest;
  }

  /// Lower is likelier. Empty if they cannot be link tables.
  std::optional<std::size_t> table_misfit(const Conduct& conduct) const {
    const ByteView longest = *std::ranges::max_element(conduct.frames, {}, &ByteView::size);
    if (conduct.frames.size() > std::max(sorting_.rounds * 3 / 2, most_of_one_sender()) + 2) {
      return std::nullopt;
    }
    const auto listing = std::ranges::count_if(
        conduct.frames, [this](ByteView frame) { return lists_senders(frame); });
    if (listing * 10 > std::ssize(conduct.frames) && lists_senders(longest) &&
        (sorting_.stations > 2 || !kinds_.is_binary)) {
      return 0;
    }
    // A station that is garbled may still be listed.
    const bool is_near =
        off_table_size(longest) <= (kinds_.is_binary ? 0 : most_off_control_size) &&
        longest.size() > w0::link_table_overhead - 1;
    const bool is_one_sender = conduct.senders.size() <= 2;
    return is_near && is_one_sender ? std::optional(1 + off_table_size(longest)) : std::nullopt;
  }

  void label_varieties(const std::map<Variety, Conduct>& conducts) {
    std::optional<std::pair<std::size_t, Variety>> table;
    for (const auto& [variety, conduct] : conducts) {
      const std::size_t size = conduct.frames[0].size();
      const bool is_command = !kinds_.is_binary && conduct.sizes.size() == 1 &&
                              (size == w0::addition_size || size == w0::stop_size) &&
                              (conduct.frames.size() <= sorting_.rounds + 1 ||
                               conduct.frames.size() <= most_of_one_sender());
      const std::optional<std::size_t> misfit = table_misfit(conduct);
      if (misfit && (!table || *misfit < table->first)) {
        table = {*misfit, variety};
      }
      const FrameKind kind = is_command ? command_kind(variety, conduct) : FrameKind::other;
      kinds_.seen[variety] = kind == FrameKind::other && is_data(conduct) ? FrameKind::data : kind;
    }
    if (table) {
      kinds_.seen[table->second] = FrameKind::link_table;
      sorting_.table_lists_senders = table->first == 0;
    }
  }

  std::map<std::optional<unsigned>, std::size_t> data_frames_by_sender() const {
    std::map<std::optional<unsigned>, std::size_t> counts;
    for (const Heard& frame : heard_) {
      if (kinds_.variety_of(frame.bytes) == Kinds::usual_data) {
        ++counts[sender_of(frame.bytes)];
      }
    }
    return counts;
  }

  /// A master that is left alone has more turns than the ring has rounds.
  std::size_t most_of_one_sender() const {
    std::size_t most = 0;
    for (const auto& [sender, count] : data_frames_by_sender()) {
      most = std::max(most, count);
    }
    return most + 1;
  }

  /// An addition command is followed by a wait or a stop command, and that follows it.
  FrameKind command_kind(Variety variety, const Conduct& conduct) const {
    std::size_t paired = 0;
    ByteView last;
    for (const Heard& heard : heard_) {
      const ByteView frame = heard.bytes;
      if (frame.size() != w0::addition_size && frame.size() != w0::stop_size) {
        continue;  // The invited station may answer.
      }
      const bool is_either =
          kinds_.variety_of(frame) == variety || kinds_.variety_of(last) == variety;
      paired +=
          is_either && last.size() == w0::addition_size && frame.size() == w0::stop_size ? 1 : 0;
      last = frame;
    }
    const std::size_t count = conduct.frames.size();
    if (conduct.frames[0].size() == w0::stop_size) {
      const bool has_addition = std::ranges::any_of(
          heard_, [](const Heard& frame) { return frame.bytes.size() == w0::addition_size; });
      return has_addition && (paired * 4 > count || count <= 2) ? FrameKind::stop
                                                                : FrameKind::other;
    }
    return paired * 2 > count || count <= 2 || conduct.before_long_wait * 2 >= count
               ? FrameKind::addition
               : FrameKind::other;
  }

  /// A byte after the type may be a flag that has not changed yet.
  void drop_needless_signs(const std::map<Variety, Conduct>& conducts) {
    std::size_t needed = 0;
    for (const auto& [variety, kind] : kinds_.seen) {
      const bool passes_for_data =
          kind == FrameKind::data && *conducts.at(variety).sizes.begin() >= kinds_.shortest_data;
      needed = std::max<std::size_t>(
          needed, passes_for_data ? 0 : static_cast<std::uint32_t>(variety) >> 16U);
    }
    if (needed > 0) {
      kinds_.signs.resize(needed);
    } else {
      std::erase_if(kinds_.signs,
                    [](const DataSign& sign) { return sign.column.distance >= usual_type_depth; });
    }
  }

  std::span<const Heard> heard_;
  const FrameList& examples_;
  Sorting& sorting_;
  Kinds& kinds_;
  std::optional<ColumnField> field_;
  std::set<std::size_t> example_sizes_;
};

}  // namespace

void label_frames(const Cut& cut, const FrameList& examples, Sorting& sorting) {
  Labeller(cut, examples, sorting).label();
}

std::size_t type_depth(const ColumnField& field) {
  const std::size_t after_sender = field.column.distance + field.width + 2;
  return field.column.from_end ? usual_type_depth
                               : std::clamp(after_sender, usual_type_depth, deepest_likely_type);
}

bool lists_units(ByteView frame, std::size_t count, bool is_binary) {
  constexpr unsigned widest_step = 4;
  const std::size_t width = is_binary ? 1 : w0::bytes_per_unit;
  const auto is_list_at = [&](std::size_t at, Radix radix) {
    const auto entry = [&](std::size_t place) {
      const unsigned none = 0x1000;
      return place + width > frame.size() ? none
             : is_binary                  ? frame[place]
                         : read_digits(frame.subspan(place, width), radix).value_or(none);
    };
    const auto follows = [&](std::size_t place) {
      return entry(place) - entry(place - width) - 1 < widest_step;
    };
    std::size_t length = 1;
    while (follows(at + length * width) && entry(at + length * width) <= most_link_units) {
      ++length;
    }
    const bool has_more_before = follows(at) && entry(at - width) > 0;
    const bool has_more_after =
        length > count && entry(at + count * width) == entry(at + (count - 1) * width) + 1;
    return length >= count && entry(at) <= 2 && !has_more_before && !has_more_after &&
           (entry(at) > 0 || length == count);
  };
  const std::size_t shortest = (count + 4) * width;
  const std::size_t longest = count * width + w0::link_table_overhead + most_off_control_size;
  for (std::size_t at = width;
       at < frame.size() && count > 1 && frame.size() <= longest && frame.size() >= shortest;
       ++at) {
    if (is_list_at(at, Radix::decimal) || (!is_binary && is_list_at(at, Radix::hex))) {
      return true;
    }
  }
  return false;
}

}  // namespace mewlink::analyzer
