#include "analyzer/learn/patterns.h"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "core/link/frame_sizes.h"

namespace mewlink::analyzer {
namespace {

using w0::Role;

/// A frame without its payload, whose bytes are claimed one field after another.
class PatternWriter {
 public:
  PatternWriter(std::size_t size, std::size_t header, std::string payload, ByteView example)
      : header_(header), payload_(std::move(payload)), cells_(size), example_(example) {}

  /// Does nothing, and returns false, if the place is taken or reaches into the payload.
  bool claim(const ColumnField& field, const std::string& text) {
    const std::size_t side = payload_.empty()        ? cells_.size()
                             : field.column.from_end ? cells_.size() - header_
                                                     : header_;
    if (field.column.distance + field.width > side) {
      return false;
    }
    const auto cells =
        std::span(cells_).subspan(field.column.offset(cells_.size(), field.width), field.width);
    if (std::ranges::any_of(cells, [](const auto& cell) { return cell.has_value(); })) {
      return false;
    }
    std::ranges::fill(cells, "");
    cells.front() = text;
    return true;
  }

  bool claim(const ColumnField& field, Role role) {
    return claim(field, fmt::format("{{{}:{}}}", row_of(w0::roles, role).name, field.width));
  }

  void claim_check(const FoundCheck& check) {
    if (claim({{check.code_end, true}, check.check.width()}, "{check}")) {
      covered_ = {check.from, cells_.size() - check.to_end};
    }
  }

  std::string pattern() const {
    std::string text;
    std::string unclaimed;
    const auto add = [&](const std::string& more) {
      text += (unclaimed.empty() ? "" : "{any=" + unclaimed + "}") + more;
      unclaimed.clear();
    };
    for (std::size_t at = 0; at <= cells_.size(); ++at) {
      const std::string before = std::string(covered_ && at == covered_->first ? "[" : "") +
                                 (at == header_ ? payload_ : "") +
                                 (covered_ && at == covered_->second ? "]" : "");
      if (!before.empty() || at == cells_.size()) {
        add(before);
      }
      if (at < cells_.size() && cells_[at]) {
        add(*cells_[at]);
      } else if (at < cells_.size()) {
        unclaimed += filler(at);
      }
    }
    return text;
  }

 private:
  /// What the emulator sends in a byte whose meaning is unknown: what was seen there.
  char filler(std::size_t at) const {
    if (example_.empty()) {
      return '0';
    }
    const Byte seen = example_[at < header_ ? at : example_.size() - (cells_.size() - at)];
    return w0::pattern_literal(seen).size() == 1 ? static_cast<char>(seen) : '0';
  }

  std::size_t header_;
  std::string payload_;
  std::vector<std::optional<std::string>> cells_;
  ByteView example_;
  std::optional<std::pair<std::size_t, std::size_t>> covered_;
};

/// The column that tells most kinds apart. A letter is likelier a type than a digit is.
std::optional<Column> type_column(const SortedFrames& traffic, std::size_t header) {
  std::optional<Column> best;
  std::pair<std::size_t, int> best_rating;
  const FrameList& unlike = traffic.frames(FrameKind::link_table).empty() && !traffic.extras.empty()
                                ? traffic.extras.front()
                                : traffic.frames(FrameKind::link_table);
  for (const Column column : edge_columns(w0::link_table_overhead)) {
    const std::optional<Byte> in_data = usual_byte(traffic.frames(FrameKind::data), column);
    const std::optional<Byte> in_table = usual_byte(unlike, column);
    const bool in_check =
        column.from_end && column.distance >= traffic.check().code_end &&
        column.distance < traffic.check().code_end + traffic.check().check.width();
    if (!in_data || !in_table || in_data == in_table || in_check ||
        column.distance >= (column.from_end ? traffic.overhead() - header : header)) {
      continue;
    }
    std::set<Byte> signs;
    int letters = 0;
    for (const FrameList& frames : traffic.by_kind) {
      if (const std::optional<Byte> sign = usual_byte(frames, column)) {
        signs.insert(*sign);
        letters += is_hex_digit(*sign) ? 0 : 1;
      }
    }
    if (std::pair(signs.size(), letters) > best_rating) {
      best_rating = {signs.size(), letters};
      best = column;
    }
  }
  return best;
}

bool nearly_all(const FrameList& frames, auto holds) {
  return !frames.empty() && std::ranges::count_if(frames, holds) * 10 >= std::ssize(frames) * 9;
}

class Patterns {
 public:
  Patterns(const SortedFrames& traffic, std::optional<Column> type)
      : traffic_(traffic), type_(type), coding_(traffic.codings.front()) {}

  std::string data(const Columns& columns, const WordPlacement& words) const {
    PatternWriter writer =
        start(traffic_.frames(FrameKind::data), traffic_.overhead(), words.header,
              words.first_area == Area::relays ? "{relays}{registers}" : "{registers}{relays}");
    writer.claim(traffic_.unit_field, Role::unit);
    std::set<Role> claimed;
    for (const auto& [role, field] : columns.settings) {
      if (!claimed.contains(role) && writer.claim(field, role)) {
        claimed.insert(role);
      }
    }
    return writer.pattern();
  }

  std::string link_table() const {
    const std::optional<std::size_t> list = unit_list_offset();
    PatternWriter writer =
        start(traffic_.frames(FrameKind::link_table), table_overhead(),
              list.value_or(table_overhead() - table_trailer()), list ? "{units}" : "{entries}");
    if (traffic_.frames(FrameKind::link_table).empty()) {
      writer.claim_check(traffic_.check());
    }
    claim_master(writer, FrameKind::link_table);
    return writer.pattern();
  }

  std::string command(FrameKind kind, UnitSet absent) const {
    const std::size_t by_manual = kind == FrameKind::addition ? w0::addition_size : w0::stop_size;
    // One that was not seen is likely off the manual's size by as much as the data frames are.
    const std::size_t size =
        traffic_.frames(kind).empty()
            ? std::max(by_manual + traffic_.overhead(), w0::data_overhead + 4) - w0::data_overhead
            : by_manual;
    PatternWriter writer = start(traffic_.frames(kind), size, size, "");
    // Or else a damaged extra frame would pass for one.
    if (traffic_.frames(kind).empty() &&
        std::ranges::any_of(traffic_.extras,
                            [size](const FrameList& frames) { return frames[0].size() == size; })) {
      writer.claim_check(traffic_.check());
    }
    claim_master(writer, kind);
    for (std::size_t at = 0; at < size && kind == FrameKind::addition; ++at) {
      const ColumnField field{{at, false}, traffic_.unit_field.width};
      if (holds_unit_of(field, kind, absent) && writer.claim(field, Role::target)) {
        break;
      }
    }
    return writer.pattern();
  }

  std::string extra(const FrameList& frames) const {
    PatternWriter writer = start(frames, frames[0].size(), frames[0].size(), "");
    if (const std::optional<Byte> first = usual_byte(frames, {})) {
      writer.claim({}, w0::pattern_literal(*first));
    }
    return writer.pattern();
  }

 private:
  PatternWriter start(const FrameList& frames, std::size_t size, std::size_t header,
                      const std::string& payload) const {
    PatternWriter writer(size, header, payload, frames.empty() ? ByteView() : frames.front());
    if (const FoundCheck* check = traffic_.check_of(frames)) {
      writer.claim_check(*check);
    }
    const auto claim_literal = [&writer](const FrameList& like, Column column) {
      if (const std::optional<Byte> byte = usual_byte(like, column)) {
        writer.claim({column}, w0::pattern_literal(*byte));
      }
    };
    const w0::Delimiters& delimiters = traffic_.delimiters();
    const FrameList& data = frames.empty() ? traffic_.frames(FrameKind::data) : frames;
    if (delimiters.start) {
      claim_literal(data, {0, false});
    }
    for (std::size_t distance = 0; delimiters.end && distance <= delimiters.after_end; ++distance) {
      claim_literal(data, {distance, true});
    }
    if (type_) {
      claim_literal(frames, *type_);
    }
    return writer;
  }

  /// Every frame must agree: one that did not would be taken for damaged.
  bool holds_unit_of(const ColumnField& field, FrameKind kind, UnitSet units) const {
    const FrameList& frames = traffic_.frames(kind);
    const auto unit_in = [&](ByteView frame) {
      return field.column.fits(frame, field.width) ? coding_.read(field.in(frame)) : std::nullopt;
    };
    return std::ranges::all_of(frames, [&](ByteView one) { return unit_in(one).has_value(); }) &&
           nearly_all(frames, [&](ByteView one) { return units.contains(*unit_in(one)); });
  }

  void claim_master(PatternWriter& writer, FrameKind kind) const {
    UnitSet master;
    master.insert(traffic_.units().lowest());
    // A lone digit that is "0" or "1" in every frame could be anything.
    if (traffic_.unit_field.width == 2 && holds_unit_of(traffic_.unit_field, kind, master)) {
      writer.claim(traffic_.unit_field, Role::unit);
    }
  }

  /// The longest table is taken to list every station that was heard.
  std::size_t table_overhead() const {
    const FrameList& tables = traffic_.frames(FrameKind::link_table);
    const std::size_t longest =
        tables.empty() ? 0 : std::ranges::max(tables, {}, &ByteView::size).size();
    const std::size_t entries = w0::bytes_per_unit * traffic_.units().size();
    return longest > entries + table_trailer() + 1 ? longest - entries : w0::link_table_overhead;
  }

  /// The fewest bytes that must follow a link table's entries.
  std::size_t table_trailer() const {
    const w0::Delimiters& delimiters = traffic_.delimiters();
    const FoundCheck* check = traffic_.check_of(traffic_.frames(FrameKind::link_table));
    return std::max({(check != nullptr ? *check : traffic_.check()).to_end,
                     delimiters.end ? delimiters.after_end + 1 : 0,
                     type_ && type_->from_end ? type_->distance + 1 : 0});
  }

  /// Where link tables list the units that were heard, two digits each.
  std::optional<std::size_t> unit_list_offset() const {
    const std::size_t overhead = table_overhead();
    const auto lists_units = [&](ByteView table, std::size_t at) {
      Unit last{};
      for (std::size_t size = overhead; size + w0::bytes_per_unit <= table.size();
           size += w0::bytes_per_unit, at += w0::bytes_per_unit) {
        const std::optional<Unit> unit = coding_.read(table.subspan(at, w0::bytes_per_unit));
        if (!unit || *unit <= last || !traffic_.units().contains(*unit)) {
          return false;
        }
        last = *unit;
      }
      return true;
    };
    const std::size_t least = type_ && !type_->from_end ? type_->distance + 1 : 0;
    for (std::size_t at = std::max(least, traffic_.check().from); at + table_trailer() <= overhead;
         ++at) {
      if (nearly_all(traffic_.frames(FrameKind::link_table),
                     [&](ByteView table) { return lists_units(table, at); })) {
        return at;
      }
    }
    return std::nullopt;
  }

  const SortedFrames& traffic_;
  std::optional<Column> type_;
  w0::UnitCoding coding_;
};

}  // namespace

std::string place_text(const ColumnField& field) {
  const std::size_t first = field.column.distance + 1;
  return (field.width == 1 ? fmt::format("byte {}", first)
                           : fmt::format("bytes {}-{}", first, first + field.width - 1)) +
         (field.column.from_end ? " from the end" : "");
}

void write_patterns(const SortedFrames& traffic, const Columns& columns, const WordPlacement& words,
                    const Network& network, LearnedLayout& learned) {
  const std::optional<Column> type = type_column(traffic, words.header);
  if (type) {
    const auto sign = [&](FrameKind kind) {
      const std::optional<Byte> byte = usual_byte(traffic.frames(kind), *type);
      return byte ? w0::pattern_literal(*byte) : "unknown";
    };
    learned.conclusions.push_back(
        {"Frame type", place_text(ColumnField{*type}),
         fmt::format("{} in data frames, {} in link tables", sign(FrameKind::data),
                     sign(FrameKind::link_table))});
  }
  const Patterns patterns(traffic, type);
  const UnitSet absent = UnitSet::up_to(network.max_unit()) - traffic.units();
  const std::array texts = {patterns.data(columns, words), patterns.link_table(),
                            patterns.command(FrameKind::addition, absent),
                            patterns.command(FrameKind::stop, absent)};
  for (std::size_t i = 0; i < texts.size(); ++i) {
    const FrameKind kind = w0::link_frame_kinds[i];
    learned.layout.formats[i] = w0::parse_pattern(kind, texts[i], learned.layout.check.width());
    if (traffic.check_of(traffic.frames(kind)) == nullptr) {
      learned.open.push_back(fmt::format(
          "{} {} frames, so they are known by their size alone.",
          traffic.frames(kind).empty() ? "The capture has no" : "The check does not fit the",
          row_of(frame_kinds, kind).name));
    }
  }
  for (const FrameList& frames : traffic.extras) {
    const bool is_after_turn = frames.size() * 2 > traffic.cycles * 3;
    learned.layout.extras.push_back(
        {w0::parse_pattern(FrameKind::other, patterns.extra(frames), learned.layout.check.width()),
         is_after_turn ? w0::Occasion::after_turn : w0::Occasion::before_cycle,
         traffic.cycles_apart(frames.size())});
  }
}

}  // namespace mewlink::analyzer
