#include "analyzer/recognition/shape/shape_finder.h"

#include <algorithm>
#include <map>
#include <set>

#include "analyzer/recognition/shape/mark_finder.h"
#include "analyzer/recognition/shape/sender_fields.h"
#include "analyzer/recognition/shape/shape_syntax.h"
#include "core/network/frame_sizes.h"

namespace mewlink::analyzer {
namespace {

constexpr int most_tries_for_a_check = 5;

/// The sample's frames, as views of its bytes.
struct Cut {
  std::vector<ByteView> frames;
  std::map<std::size_t, std::size_t> misfits;  // Sizes of well-marked frames that fit no rule.
  double share = 0;
};

Cut cut_sample(const Shape& shape, const Sample& sample) {
  Cut cut;
  std::size_t offset = 0;
  const w0::FrameMarks& marks = shape.marks;
  std::size_t left_over = 0;  // Characters between frames, which a floating line does not give.
  const auto keep = [&](const Frame& frame) {
    const ByteView bytes = sample.chunks.bytes().subspan(offset, frame.bytes.size());
    offset += bytes.size();
    const bool is_echo = !cut.frames.empty() && std::ranges::equal(bytes, cut.frames.back());
    left_over += frame.kind == FrameKind::junk && bytes.back() > 0 && bytes.back() <= '~' ? 1 : 0;
    if (frame.ok() && !is_echo) {
      cut.frames.push_back(bytes);
    } else if (frame.is_bad() && !w0::is_frame_size(bytes.size()) && w0::mostly_hex(bytes) &&
               bytes.size() > marks.after_end && marks.start.value_or(bytes[0]) == bytes[0] &&
               (!marks.end || Column{marks.after_end, true}.in(bytes) == marks.end)) {
      ++cut.misfits[bytes.size()];
    }
  };
  const double share = try_syntax(ShapeSyntax(shape), sample, keep).good_share;
  cut.share = left_over * 10 < cut.frames.size() * 9 ? share : 0;
  return cut;
}

/// One guess at which frames are the link tables.
struct Division {
  std::vector<ByteView> tables;
  std::vector<ByteView> data;
  std::vector<Round> rounds;  // Those that fit the rule.
  int score = 0;
};

template <typename Predicate>
Division divide(std::span<const ByteView> frames, Predicate is_table) {
  Division division;
  Round round;
  bool after_addition = false;
  bool may_have_answer = false;
  for (const ByteView frame : frames) {
    const std::optional<int> units = w0::units_in(frame.size());
    if (units && is_table(frame)) {
      // One more may be an invited station's answer, or a second station with the same number.
      const auto surplus = std::ssize(round) - *units;
      if (!division.tables.empty() && (surplus == 0 || surplus == 1)) {
        division.score += surplus == 0 || may_have_answer ? 2 : 1;
        if (surplus == 0) {
          division.rounds.push_back(round);
        }
      }
      division.tables.push_back(frame);
      round.clear();
      may_have_answer = false;
    } else if (w0::words_in(frame.size())) {
      division.data.push_back(frame);
      round.push_back(frame);
      may_have_answer = may_have_answer || after_addition;
    }
    after_addition = frame.size() == w0::addition_size;
  }
  return division;
}

std::vector<TypeColumn> type_columns(const Division& division) {
  std::vector<TypeColumn> columns;
  for (const Column column : edge_columns(w0::link_table_overhead)) {
    const std::optional<Byte> in_data = usual_byte(division.data, column);
    const std::optional<Byte> in_table = usual_byte(division.tables, column);
    if (in_data && in_table && in_data != in_table) {
      columns.push_back({column, *in_data, *in_table});
    }
  }
  return columns;
}

/// Where a table can be as long as a data frame, tries each byte of each column as the tables'
/// sign. A station of that length fits the rule just as well, but only the tables stand apart from
/// frames that are otherwise alike.
std::vector<TypeColumn> find_type_columns(std::span<const ByteView> frames) {
  const auto only_table = [](ByteView frame) { return !w0::words_in(frame.size()); };
  const Division by_size = divide(frames, only_table);
  std::vector<TypeColumn> best = type_columns(by_size);
  int best_score = by_size.score;
  for (const Column column : edge_columns(w0::link_table_overhead)) {
    std::set<Byte> signs;
    for (const ByteView frame : frames) {
      if (w0::units_in(frame.size()) && !only_table(frame)) {
        signs.insert(column.in(frame));
      }
    }
    for (const Byte sign : signs) {
      const Division division = divide(
          frames, [&](ByteView frame) { return only_table(frame) || column.in(frame) == sign; });
      if (division.score == 0 || division.score * 10 < best_score * 9 ||
          !usual_byte(division.data, column)) {
        continue;
      }
      std::vector<TypeColumn> columns = type_columns(division);
      if (division.score * 9 > best_score * 10 ||
          std::pair(columns.size(), division.score) > std::pair(best.size(), best_score)) {
        best = std::move(columns);
        best_score = division.score;
      }
    }
  }
  return best;
}

Division divide_by(const Shape& shape, std::span<const ByteView> frames) {
  return divide(frames,
                [&](ByteView frame) { return shape.kind_of(frame) == FrameKind::link_table; });
}

bool fits_the_rule(const Cut& cut, const Division& division, int fewest_rounds) {
  const std::size_t tables = division.tables.size();
  const bool has_foreign_frame = std::ranges::any_of(cut.misfits, [tables](const auto& misfit) {
    return misfit.second >= 3 && misfit.second * 10 >= tables * 8;
  });
  const bool too_short_to_judge = fewest_rounds == 0 && tables < 2 && cut.share > 0.7;
  return too_short_to_judge ||
         (division.score >= 2 * std::max(fewest_rounds, 1) &&
          division.score * 3 >= static_cast<int>(tables) && !has_foreign_frame);
}

void find_checks(std::span<const ByteView> frames, Shape& shape) {
  std::array<std::vector<ByteView>, w0::link_frame_kinds.size()> by_kind;
  std::vector<ByteView> others;
  for (const ByteView frame : frames) {
    by_kind[static_cast<std::size_t>(shape.kind_of(frame))].push_back(frame);
    if (shape.kind_of(frame) != FrameKind::data) {
      others.push_back(frame);
    }
  }
  if (const std::optional<FoundCheck> found = find_check(by_kind.front(), others)) {
    for (std::size_t kind = 0; kind < by_kind.size(); ++kind) {
      shape.checks[kind] = find_range(*found, by_kind[kind]);
    }
  }
}

}  // namespace

std::optional<Shape> find_shape(const Sample& sample, int fewest_rounds) {
  std::optional<Shape> best;
  int tries = 0;
  for (const w0::FrameMarks& marks : likely_marks(sample)) {
    Shape shape{marks};
    const Cut cut = cut_sample(shape, sample);
    if (cut.share < 0.2) {
      continue;
    }
    shape.type_columns = find_type_columns(cut.frames);
    if (!fits_the_rule(cut, divide_by(shape, cut.frames), fewest_rounds)) {
      continue;
    }
    // Boundaries that are a few bytes off give the same sizes. Only the right ones give a check.
    find_checks(cut.frames, shape);
    if (!best || shape.check(FrameKind::data)) {
      best = shape;
    }
    if (best->check(FrameKind::data) || ++tries == most_tries_for_a_check) {
      break;
    }
  }
  if (best) {
    const Division division = divide_by(*best, cut_sample(*best, sample).frames);
    find_sender_fields(division.rounds, division.tables, *best);
  }
  return best;
}

}  // namespace mewlink::analyzer
