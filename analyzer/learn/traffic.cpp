#include "analyzer/learn/traffic.h"

#include <algorithm>

#include "analyzer/recognition/shape/shape_finder.h"
#include "analyzer/recognition/shape/shape_syntax.h"
#include "analyzer/recognition/shape/unit_matching.h"
#include "analyzer/tracking/follower.h"
#include "core/text/error.h"

namespace mewlink::analyzer {
namespace {

constexpr int fewest_cycles_to_learn = 3;
constexpr std::size_t bytes_for_shape = std::size_t{64} * 1024;

Shape shape_of(const Sample& sample) {
  ChunkLog start;
  for (std::size_t i = 0; i < sample.chunks.size() && start.bytes().size() < bytes_for_shape; ++i) {
    start.add(sample.chunks[i]);
  }
  std::optional<Shape> shape = find_shape({start, sample.source}, fewest_cycles_to_learn);
  if (!shape) {
    fail(
        "the capture does not show {} whole cycles of a PLC link. Record for longer, and see what "
        "mewlink analyze makes of it.",
        fewest_cycles_to_learn);
  }
  if (!shape->check(FrameKind::data)) {
    fail(
        "no check code could be proved: none of the XORs, sums and CRC-16s fits enough different "
        "frames. Record again while some link words change, and on a line without errors.");
  }
  return std::move(*shape);
}

/// One frame of each station that was really heard.
std::vector<StationFrames> named_senders(const Roster& roster, const Network& network) {
  std::vector<StationFrames> senders;
  for (const StationId id : roster.order()) {
    const SeenStation& seen = roster[id];
    if (seen.frames < 2) {
      continue;  // Damage can slip past a check.
    }
    const int words = seen.last_message.items;
    const Station* station = seen.unit ? network.find(*seen.unit) : nullptr;
    if (station == nullptr) {
      fail(
          "a station that sends {} fits no one unit of the network file. It needs the file of "
          "this very link: compare them with mewlink analyze --network.",
          counted(words, "word"));
    }
    if (words != total_words(station->send)) {
      fail("unit {} sends {}, and the network file gives it {}. Correct the file first.",
           *seen.unit, counted(words, "word"), total_words(station->send));
    }
    senders.push_back({station, {seen.last_frame}});
  }
  if (senders.size() < 2) {
    fail("it takes two stations to tell a unit number from a constant. Switch another on.");
  }
  std::ranges::sort(senders, {}, [](const StationFrames& sender) { return sender.station->unit; });
  return senders;
}

void find_unit_field(SortedFrames& traffic) {
  for (const ColumnField& field : traffic.shape.sender_fields) {
    for (const w0::UnitCoding& coding : unit_codings) {
      if (std::ranges::all_of(traffic.senders, [&](const StationFrames& sender) {
            return coding.read(field.in(sender.frames.front())) == sender.station->unit;
          })) {
        traffic.codings.push_back(coding);
      }
    }
    if (!traffic.codings.empty()) {
      traffic.unit_field = field;
      return;
    }
  }
  fail(
      "no field holds the senders' unit numbers in one or two digits. Check the unit numbers in "
      "the network file.");
}

}  // namespace

UnitSet SortedFrames::units() const {
  UnitSet heard;
  for (const StationFrames& sender : senders) {
    heard.insert(sender.station->unit);
  }
  return heard;
}

SortedFrames sort_traffic(const Sample& sample, const Network& network) {
  SortedFrames traffic{shape_of(sample)};
  const ShapeSyntax syntax(traffic.shape);
  std::size_t offset = 0;
  try_syntax(syntax, sample, [&](Frame& frame) {
    if (frame.ok()) {
      traffic.by_kind[static_cast<std::size_t>(frame.kind)].push_back(
          sample.chunks.bytes().subspan(offset, frame.bytes.size()));
    }
    traffic.damaged += frame.is_bad() ? 1 : 0;
    offset += frame.bytes.size();
  });
  const Roster roster = scout(syntax, read_by_shape(syntax.shape(), &network), sample);
  traffic.senders = named_senders(roster, network);
  find_unit_field(traffic);
  for (StationFrames& sender : traffic.senders) {
    const std::size_t size = sender.frames.front().size();
    sender.frames.clear();
    std::ranges::copy_if(
        traffic.frames(FrameKind::data), std::back_inserter(sender.frames), [&](ByteView frame) {
          return frame.size() == size &&
                 traffic.codings.front().read(traffic.unit_field.in(frame)) == sender.station->unit;
        });
  }
  return traffic;
}

}  // namespace mewlink::analyzer
