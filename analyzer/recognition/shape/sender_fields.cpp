#include "analyzer/recognition/shape/sender_fields.h"

#include <algorithm>
#include <tuple>

#include "core/network/frame_sizes.h"

namespace mewlink::analyzer {
namespace {

constexpr unsigned highest_unit_as_digits = 0x16;  // Decimal 16, read as hex.

struct Rating {
  ColumnField field;
  bool numbers_rise = false;  // Small numbers, which fall back only once in a round.
  bool in_tables = false;     // The link table has the lowest of them at the same place.
  unsigned spread = 0;
};

std::vector<unsigned> values_in(const Round& round, const ColumnField& field) {
  std::vector<unsigned> values;
  for (const ByteView frame : round) {
    const ByteView bytes = field.in(frame);
    values.push_back(read_digits(bytes).value_or(0x10000U + (bytes.front() << 8U) + bytes.back()));
  }
  return values;
}

bool rise_once_around(const std::vector<unsigned>& values) {
  std::size_t falls = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    falls += values[(i + 1) % values.size()] < values[i] ? 1 : 0;
  }
  return falls == 1 && std::ranges::max(values) <= highest_unit_as_digits;
}

std::optional<Rating> rate(const ColumnField& field, std::span<const Round> rounds,
                           std::span<const ByteView> tables) {
  std::size_t judged = 0;
  std::size_t unfit = 0;
  std::size_t rising = 0;
  std::vector<unsigned> before;
  std::vector<unsigned> fullest;
  for (std::size_t i = 0; i < rounds.size(); ++i) {
    const std::vector<unsigned> values = values_in(rounds[i], field);
    std::vector<unsigned> sorted = values;
    std::ranges::sort(sorted);
    const bool alike =
        i > 0 && std::ranges::equal(rounds[i], rounds[i - 1], {}, &ByteView::size, &ByteView::size);
    if (values.size() > 1) {
      const bool fit =
          std::ranges::adjacent_find(sorted) == sorted.end() && (!alike || values == before);
      ++judged;
      unfit += fit ? 0 : 1;
      rising += rise_once_around(values) ? 1 : 0;
      fullest = fit && sorted.size() > fullest.size() ? sorted : fullest;
    }
    before = values;
  }
  if (fullest.empty() || unfit * 4 > judged) {
    return std::nullopt;
  }
  const auto names_master = [&](ByteView table) {
    return field.column.fits(table, field.width) && read_digits(field.in(table)) == fullest.front();
  };
  return Rating{field, rising * 4 >= judged * 3,
                std::ranges::count_if(tables, names_master) * 2 > std::ssize(tables),
                fullest.back() - fullest.front() + static_cast<unsigned>(unfit)};
}

}  // namespace

void find_sender_fields(std::span<const Round> rounds, std::span<const ByteView> tables,
                        Shape& shape) {
  std::vector<Rating> ratings;
  for (const std::size_t width : {2, 1}) {
    for (const Column column : edge_columns(w0::data_overhead + 1 - width)) {
      if (const std::optional<Rating> rating = rate({column, width}, rounds, tables)) {
        ratings.push_back(*rating);
      }
    }
  }
  std::ranges::stable_sort(ratings, {}, [](const Rating& rating) {
    return std::make_tuple(!rating.numbers_rise, !rating.in_tables, rating.spread);
  });
  for (const Rating& rating : ratings) {
    shape.sender_fields.push_back(rating.field);
  }
  shape.senders_rise = !ratings.empty() && ratings.front().numbers_rise;
}

}  // namespace mewlink::analyzer
