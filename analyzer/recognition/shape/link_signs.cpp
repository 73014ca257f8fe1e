#include "analyzer/recognition/shape/link_signs.h"

#include <algorithm>

#include "core/link/frame_sizes.h"

namespace mewlink::analyzer {
namespace {

constexpr std::size_t fewest_rounds_unaided = 6;
constexpr double least_share_unchecked = 0.8;

bool has_table(const Sorting& sorting) {
  return std::ranges::any_of(sorting.kinds.seen,
                             [](const auto& seen) { return seen.second == FrameKind::link_table; });
}

/// Whether a frame names a sender anywhere but in the sender field.
bool names(ByteView frame, unsigned sender, const ColumnField& field) {
  for (ColumnField other = field; other.column.distance < w0::link_table_overhead;
       ++other.column.distance) {
    if (other.fits(frame) && other.value(frame) == sender) {
      return true;
    }
  }
  return false;
}

/// Whether nearly every turn comes with a second frame that names only its station: a request, or
/// an acknowledgement. A token names two stations.
bool comes_in_pairs(const Cut& cut, const Shape& shape) {
  ColumnField field = shape.sender_fields.front();
  field.column = {};
  std::size_t turns = 0;
  std::size_t passed_on = 0;
  std::size_t alone = 0;
  std::optional<SenderKey> last;
  FrameList between;
  for (const Heard& heard : cut.heard) {
    const bool is_data = shape.kinds.kind_of(heard.bytes) == FrameKind::data;
    if (heard.bytes.size() <= 2) {
      continue;  // It names nobody.
    }
    if (!is_data || last == shape.sender_of(heard.bytes)) {
      between.push_back(heard.bytes);
      continue;
    }
    const SenderKey sender = shape.sender_of(heard.bytes);
    ++turns;
    alone += between.empty() && heard.junk_before.empty() ? 1 : 0;
    passed_on +=
        last && std::ranges::any_of(
                    between,
                    [&](ByteView frame) {
                      const bool is_by_third = shape.sender_fields[0].fits(frame) &&
                                               shape.sender_of(frame) != *last &&
                                               shape.sizes.turns.contains(shape.sender_of(frame));
                      return frame.size() < w0::data_overhead &&
                             names(frame, static_cast<unsigned>(*last), field) &&
                             (is_by_third || names(frame, static_cast<unsigned>(sender), field));
                    })
            ? 1
            : 0;
    between.clear();
    last = sender;
  }
  const std::size_t stations = shape.sizes.turns.size();
  const bool is_token_ring = stations > 2 && passed_on * 10 >= turns * 9;
  return !is_token_ring && alone * 2 * stations < turns;
}

}  // namespace

bool has_link_rate(const SourceInfo& source) {
  return source.byte_time != 0ns && (!source.line || source.line->baud >= standard_link_baud);
}

bool is_link(const Cut& cut, const Sorting& sorting, const Shape& shape, const SourceInfo& source,
             const Expected& expected) {
  if (!sorting.ring) {
    return true;  // Its link tables count its data frames.
  }
  const bool is_checked = !cut.framing.checks.empty();
  const bool has_words = shape.sizes.formula || (cut.framing.is_binary() && is_checked);
  const bool is_listed = sorting.table_lists_senders && sorting.stations > 2;
  if (has_table(sorting) &&
      (shape.differences.empty() || (is_listed && (has_words || is_checked)))) {
    return true;
  }
  if (expected.has_rival || (!expected.is_link() && sorting.rounds < fewest_rounds_unaided)) {
    return shape.sizes.fit_plan && sorting.stations > 2;
  }
  // A master and one slave take turns too.
  if (sorting.stations == 2 && !has_table(sorting) && !expected.is_named && !shape.sizes.fit_plan) {
    return false;
  }
  if (!is_checked && cut.framing.is_binary()) {
    return sorting.ring->is_unit_like &&
           (is_listed || (shape.sizes.fit_plan && sorting.stations > 2));
  }
  const bool is_clear = is_checked ? sorting.ring->is_unit_like || has_table(sorting) ||
                                         shape.sizes.fit_plan || expected.is_named
                                   : sorting.ring->is_unit_like && sorting.stations > 2 &&
                                         cut.share > least_share_unchecked &&
                                         (has_words || expected.is_link());
  return is_clear && (expected.is_link() || has_link_rate(source)) &&
         (expected.is_named || shape.sizes.fit_plan || (expected.is_link() && has_table(sorting)) ||
          !comes_in_pairs(cut, shape));
}

}  // namespace mewlink::analyzer
