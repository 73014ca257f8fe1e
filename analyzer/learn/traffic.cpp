#include "analyzer/learn/traffic.h"

#include <algorithm>

#include "analyzer/follower.h"
#include "analyzer/recognition/shape/shape_finder.h"
#include "analyzer/recognition/shape/shape_syntax.h"
#include "analyzer/recognition/shape/unit_matching.h"
#include "core/link/frame_sizes.h"
#include "core/text/error.h"

namespace mewlink::analyzer {
namespace {

constexpr int fewest_cycles_to_learn = 3;
constexpr std::size_t bytes_for_shape = std::size_t{64} * 1024;

Shape shape_of(const Sample& sample, const Network& network) {
  ChunkLog start;
  for (std::size_t i = 0; i < sample.chunks.size() && start.bytes().size() < bytes_for_shape; ++i) {
    start.add(sample.chunks[i]);
  }
  std::optional<Shape> shape =
      find_shape({start, sample.source}, fewest_cycles_to_learn, {true, &network});
  if (!shape) {
    fail(
        "the capture does not show {} whole cycles of a PLC link. Record for longer, and see what "
        "mewlink analyze reports.",
        fewest_cycles_to_learn);
  }
  if (shape->framing.is_binary()) {
    fail(
        "the frames are binary, and learn can place only words that are written as hex digits. "
        "Analysis by shape still works.");
  }
  if (shape->sizes.vary) {
    fail(
        "a station's frames vary in length, so learn cannot tell which words each frame holds. "
        "Analysis "
        "by shape still works.");
  }
  if (!shape->sizes.formula) {
    fail(
        "the sizes of the data frames do not fit the send areas in the network file, so learn "
        "cannot find the words in the frames. Check that the network file belongs to this link.");
  }
  if (shape->framing.checks.empty()) {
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
    const int words = seen.words.value_or(0);
    const Station* station = seen.unit ? network.find(*seen.unit) : nullptr;
    if (station == nullptr) {
      fail(
          "a station that sends {} does not match exactly one unit of the network file. The file "
          "must describe "
          "this link: compare the file and the capture with mewlink analyze --network.",
          counted(words, "word"));
    }
    if (words != total_words(station->send)) {
      fail("unit {} sends {}, and the network file gives it {}. Correct the file first.",
           *seen.unit, counted(words, "word"), total_words(station->send));
    }
    senders.push_back({station, {seen.opening.last}});
  }
  if (senders.size() < 2) {
    fail(
        "two stations are needed to tell a unit number from a constant. Switch another station "
        "on.");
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

/// Gives each sender its frames, and makes one sender of each frame of a turn that has several.
void share_out_frames(const Cut& cut, SortedFrames& traffic) {
  std::map<SenderKey, std::vector<FrameList>> parts;
  FrameList turn;
  const auto close_turn = [&] {
    const SenderKey sender = traffic.shape.sender_of(turn[0]);
    TurnSize size;
    for (const ByteView frame : turn) {
      size.add(frame.size());
    }
    const auto usual = traffic.shape.sizes.turns.find(sender);
    const bool is_whole =
        usual != traffic.shape.sizes.turns.end() ? usual->second == size : turn.size() == 1;
    for (std::size_t i = 0; i < turn.size() && is_whole; ++i) {
      parts[sender].resize(turn.size());
      if (parts[sender][i].empty() || parts[sender][i][0].size() == turn[i].size()) {
        parts[sender][i].push_back(turn[i]);
      }
    }
    turn.clear();
  };
  for (const Heard& heard : cut.heard) {
    const FrameKind kind = traffic.shape.kinds.kind_of(heard.bytes);
    if (!turn.empty() && kind != FrameKind::other &&
        (kind != FrameKind::data ||
         traffic.shape.sender_of(heard.bytes) != traffic.shape.sender_of(turn[0]))) {
      close_turn();
    }
    if (kind == FrameKind::data) {
      turn.push_back(heard.bytes);
    }
  }
  std::vector<StationFrames> senders;
  for (const StationFrames& sender : traffic.senders) {
    WordRange words;
    for (FrameList& frames : parts[traffic.shape.sender_of(sender.frames[0])]) {
      words = {words.end(), traffic.shape.sizes.words_in({1, frames[0].size()}).value_or(0)};
      senders.push_back({sender.station, std::move(frames), words});
    }
    if (words.end() != total_words(sender.station->send)) {
      fail("no turn of unit {} was heard whole. Record again, on a line without errors.",
           sender.station->unit);
    }
  }
  traffic.senders = std::move(senders);
}

/// A layout can say only that every frame of a turn but the last is full.
std::optional<int> words_per_frame(std::span<const StationFrames> senders) {
  if (std::ranges::all_of(senders, [](const StationFrames& one) { return one.words.start == 0; })) {
    return std::nullopt;
  }
  const int full = std::ranges::max(senders, {}, [](const StationFrames& one) {
                     return one.words.size;
                   }).words.size;
  for (const StationFrames& sender : senders) {
    if (sender.words.size != full && sender.words.end() != total_words(sender.station->send)) {
      fail(
          "unit {} splits its words over frames that are not full, so learn cannot tell which "
          "words "
          "each frame holds. Analysis by shape still works.",
          sender.station->unit);
    }
  }
  return full;
}

void sort_by_kind(const Cut& cut, SortedFrames& traffic) {
  constexpr std::size_t fewest_alike = 3;
  std::map<std::pair<Variety, std::size_t>, FrameList> others;
  for (const Heard& heard : cut.heard) {
    const FrameKind kind = traffic.shape.kinds.kind_of(heard.bytes);
    (kind == FrameKind::other
         ? others[{traffic.shape.kinds.variety_of(heard.bytes), heard.bytes.size()}]
         : traffic.by_kind[static_cast<std::size_t>(kind)])
        .push_back(heard.bytes);
    traffic.damaged += traffic.good > 0 && heard.junk_before.size() >= w0::stop_size ? 1 : 0;
    ++traffic.good;
  }
  for (auto& [like, frames] : others) {
    if (frames.size() >= fewest_alike && like.second <= w0::most_overhead) {
      traffic.extras.push_back(std::move(frames));
    }
  }
}

}  // namespace

const FoundCheck* SortedFrames::check_of(const FrameList& alike) const {
  const auto found = std::ranges::find_if(
      shape.framing.checks, [&alike](const FoundCheck& one) { return one.holds_for_most(alike); });
  return found != shape.framing.checks.end() ? &*found : nullptr;
}

UnitSet SortedFrames::units() const {
  UnitSet heard;
  for (const StationFrames& sender : senders) {
    heard.insert(sender.station->unit);
  }
  return heard;
}

SortedFrames sort_traffic(const Sample& sample, const Network& network) {
  SortedFrames traffic{shape_of(sample, network)};
  const Cut cut = cut_sample(traffic.shape.framing, sample);
  sort_by_kind(cut, traffic);
  const ShapeSyntax syntax(traffic.shape);
  const Roster roster = scout(syntax, read_by_shape(syntax.shape(), &network), sample);
  traffic.senders = named_senders(roster, network);
  find_unit_field(traffic);
  share_out_frames(cut, traffic);
  traffic.habits.words_per_frame = words_per_frame(traffic.senders);
  for (const StationFrames& sender : traffic.senders) {
    traffic.cycles = std::max(traffic.cycles, sender.frames.size());
  }
  const std::size_t tables = traffic.frames(FrameKind::link_table).size();
  traffic.habits.table_every = traffic.cycles_apart(tables);
  return traffic;
}

}  // namespace mewlink::analyzer
