#include "analyzer/learn/learn.h"

#include <algorithm>

#include "analyzer/learn/patterns.h"
#include "core/network/planned_layout.h"
#include "core/protocols/w0/layout_syntax.h"
#include "core/text/error.h"

namespace mewlink::analyzer {
namespace {

void conclude_framing(const SortedFrames& traffic, LearnedLayout& learned) {
  const w0::Delimiters& delimiters = traffic.delimiters();
  const auto delimiter = [](std::optional<Byte> byte) {
    return byte ? to_readable({&*byte, 1}) : "no mark";
  };
  const auto count = [&traffic](FrameKind kind, std::string_view noun) {
    return counted(std::ssize(traffic.frames(kind)), noun);
  };
  learned.conclusions.push_back(
      {"Frames",
       fmt::format(
           "start with {}, end with {}{}", delimiter(delimiters.start), delimiter(delimiters.end),
           delimiters.after_end > 0 ? " and " + counted(delimiters.after_end, "more byte") : ""),
       fmt::format("{} and {} come in turn; {} damaged and not used",
                   count(FrameKind::data, "data frame"), count(FrameKind::link_table, "link table"),
                   traffic.damaged)});
  if (!traffic.shape.differences.empty()) {
    learned.conclusions.push_back({"Differences", join(traffic.shape.differences, "; "),
                                   "the layout includes these differences"});
  }
  const FoundCheck& found = traffic.check();
  learned.conclusions.push_back(
      {"Check",
       fmt::format("{} in {}, over all but the first {} and the last {} bytes",
                   info(found.check.method).name,
                   place_text(ColumnField{{found.code_end, true}, found.check.width()}), found.from,
                   found.to_end),
       "the check code is correct in all those data frames"});
}

void conclude_units(const SortedFrames& traffic, const Network& network, LearnedLayout& learned) {
  const w0::UnitCoding& coding = traffic.codings.front();
  const bool radix_is_open = traffic.codings.size() > 1;
  learned.conclusions.push_back(
      {"Unit",
       fmt::format("{}, in {}, counted from {}", place_text(traffic.unit_field),
                   learned.layout.units.radix == Radix::hex ? "hex" : "decimal", coding.first),
       fmt::format("it names {}, whose sizes are as planned",
                   to_text(traffic.units().to_vector()))});
  if (radix_is_open) {
    learned.open.emplace_back(
        "No unit number in the capture is above 9, so decimal and hex both fit. Learn again if "
        "such a unit joins.");
  }
  if (const UnitSet unheard = network.units() - traffic.units(); !unheard.empty()) {
    learned.open.push_back(fmt::format(
        "Nothing was heard from {}, so those send areas are taken from the network file.",
        to_text(unheard.to_vector())));
  }
}

void conclude_fields(const Columns& columns, std::size_t header, const SortedFrames& traffic,
                     LearnedLayout& learned) {
  std::map<Behaviour, int> bytes;
  const FoundCheck& found = traffic.check();
  for (const auto& [column, behaviour] : columns.behaviours) {
    const bool in_check = column.from_end && column.distance >= found.code_end &&
                          column.distance < found.code_end + found.check.width();
    if (column.distance < (column.from_end ? traffic.overhead() - header : header) && !in_check) {
      ++bytes[behaviour];
    }
  }
  learned.conclusions.push_back(
      {"Other bytes",
       fmt::format(
           "{} constant, {} per station, {} counting, {} irregular", bytes[Behaviour::constant],
           bytes[Behaviour::setting] + bytes[Behaviour::per_station],
           bytes[Behaviour::counting] + bytes[Behaviour::carry], bytes[Behaviour::irregular]),
       "compared over stations and cycles; what they mean is unknown"});
}

void verify(const Sample& sample, const SortedFrames& traffic, LearnedLayout& learned) {
  const std::int64_t expected = traffic.good;
  std::int64_t read = 0;
  try_syntax(w0::LayoutSyntax(learned.layout), sample, [&](const Frame& frame) {
    const bool is_data = frame.ok() && traffic.shape.kinds.kind_of(frame.bytes) == FrameKind::data;
    read += frame.ok() && is_data == (frame.kind == FrameKind::data) ? 1 : 0;
  });
  if (read * 100 < expected * 97) {
    fail(
        "the best layout reads only {} of {} frames, so the frames differ in a way that mewlink "
        "does "
        "not know. Analysis by shape still works.",
        read, expected);
  }
  learned.conclusions.push_back(
      {"Trial", fmt::format("the layout reads {} frames", read), fmt::format("of {}", expected)});
}

}  // namespace

LearnedLayout learn_layout(const Sample& sample, const Network& network,
                           std::span<const KnownValue> known) {
  SortedFrames traffic = sort_traffic(sample, network);
  if (traffic.unit_field.width == 1 && traffic.codings.size() > 1) {
    std::ranges::reverse(traffic.codings);  // One digit reaches 16 units only in hex.
  }
  LearnedLayout learned{{.name = "learned",
                         .check = traffic.check().check,
                         .units = traffic.codings[0],
                         .other_frames = true,
                         .habits = traffic.habits}};
  conclude_framing(traffic, learned);
  conclude_units(traffic, network, learned);
  const Columns columns = study_columns(traffic);
  const WordPlacement words = place_words(traffic, columns, known, learned);
  learned.layout.word_order = words.order;
  write_patterns(traffic, columns, words, network, learned);
  conclude_fields(columns, words.header, traffic, learned);
  add_allocations(learned.layout, network);
  verify(sample, traffic, learned);
  return learned;
}

}  // namespace mewlink::analyzer
