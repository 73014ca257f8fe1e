#include "analyzer/learn/word_placement.h"

#include <algorithm>
#include <cmath>

#include "core/link/frame_sizes.h"
#include "core/text/error.h"

namespace mewlink::analyzer {
namespace {

using Bits = double;

constexpr Bits least_lead_in_bits = 8;
constexpr Bits digit_bits = 4;

Bits change_bits(const ByteHistory& history) {
  constexpr Bits stepping_bits = 6;
  return history.steps ? stepping_bits : digit_bits * history.changes;
}

Bits field_bits(const SortedFrames& traffic, Column column, Behaviour behaviour) {
  constexpr Bits irregular_field_bits = 20;  // No such field is expected.
  const auto stations = static_cast<Bits>(traffic.senders.size());
  switch (behaviour) {
    case Behaviour::constant:
      return column.in(traffic.senders[0].frames[0]) == '0' ? 1.5 : 5;
    case Behaviour::setting:
      return 3;
    case Behaviour::per_station:
      return 1 + digit_bits * stations;
    case Behaviour::counting:
    case Behaviour::carry:
      return 6;
    default:
      Bits bits = irregular_field_bits;
      for (const StationFrames& sender : traffic.senders) {
        bits += digit_bits +
                change_bits(history_of(sender.frames, column.offset(sender.frames[0].size())));
      }
      return bits;
  }
}

/// The cost of the four digits at `offset` of one station's frames, taken as a word.
Bits word_bits(const FrameList& frames, std::span<const ByteHistory> bytes, std::size_t offset) {
  const unsigned first = read_digits(frames[0].subspan(offset, w0::bytes_per_word)).value_or(1);
  Bits bits = first == 0 ? 1 : 2 + (first >> 8 == 0 ? 2 : 8) + ((first & 0xFFU) == 0 ? 2 : 8);
  Bits changing = 0;
  for (const ByteHistory& byte : bytes.subspan(offset, w0::bytes_per_word)) {
    changing += change_bits(byte);
  }
  if (changing == 0) {
    return bits;
  }
  const std::size_t count = std::min(frames.size(), frames_studied);
  double changes = 0;
  for (std::size_t i = 1; i < count; ++i) {
    changes += std::ranges::equal(frames[i].subspan(offset, w0::bytes_per_word),
                                  frames[i - 1].subspan(offset, w0::bytes_per_word))
                   ? 0
                   : 1;
  }
  return bits + digit_bits + changing + changes * std::log2(static_cast<double>(count) / changes);
}

/// The header lengths that leave the unit, the check and the delimiters outside the words, and
/// nothing but hex digits within them.
std::vector<std::size_t> possible_headers(const SortedFrames& traffic) {
  const w0::Delimiters& delimiters = traffic.delimiters();
  const FoundCheck& check = traffic.check();
  std::size_t header = std::max<std::size_t>(check.from, delimiters.start ? 1 : 0);
  std::size_t trailer = std::max(check.to_end, delimiters.end ? delimiters.after_end + 1 : 0);
  std::size_t& unit_side = traffic.unit_field.column.from_end ? trailer : header;
  unit_side = std::max(unit_side, traffic.unit_field.column.distance + traffic.unit_field.width);
  std::vector<std::size_t> headers;
  for (; header + trailer <= traffic.overhead(); ++header) {
    if (std::ranges::all_of(traffic.senders, [&](const StationFrames& sender) {
          const ByteView frame = sender.frames.front();
          return all_hex(frame.subspan(header, frame.size() - traffic.overhead()));
        })) {
      headers.push_back(header);
    }
  }
  return headers;
}

std::map<std::size_t, Bits> division_costs(const SortedFrames& traffic, const Columns& columns) {
  std::map<std::size_t, Bits> costs;
  for (const std::size_t header : possible_headers(traffic)) {
    for (const auto& [column, behaviour] : columns.behaviours) {
      const bool is_field =
          column.distance < (column.from_end ? traffic.overhead() - header : header);
      costs[header] += is_field ? field_bits(traffic, column, behaviour) : 0;
    }
  }
  for (const StationFrames& sender : traffic.senders) {
    std::vector<ByteHistory> bytes;
    for (std::size_t offset = 0; offset < sender.frames[0].size(); ++offset) {
      bytes.push_back(history_of(sender.frames, offset));
    }
    for (auto& [header, bits] : costs) {
      for (int word = 0; word < sender.words.size; ++word) {
        bits += word_bits(sender.frames, bytes, header + word * w0::bytes_per_word);
      }
    }
  }
  return costs;
}

const StationFrames& sender_of(LinkAddress address, const SortedFrames& traffic) {
  for (const StationFrames& sender : traffic.senders) {
    const Station& station = *sender.station;
    if (station.block == address.block() && station.send[address.area].contains(address.offset())) {
      return sender;
    }
  }
  fail("no station in the capture sends {}, so its value cannot help.", to_text(address));
}

/// In how many of its sender's frames the value stands where `placement` would have it.
std::ptrdiff_t sightings(const KnownValue& known, const Station& station,
                         const SortedFrames& traffic, const WordPlacement& placement) {
  const SendAreas& send = station.send;
  const Area area = known.address.area;
  const int word = known.address.offset() - send[area].start +
                   (area == placement.first_area ? 0 : send[placement.first_area].size);
  const StationFrames& sender =
      *std::ranges::find_if(traffic.senders, [&](const StationFrames& one) {
        return one.station == &station && one.words.contains(word);
      });
  return std::ranges::count_if(sender.frames, [&](ByteView frame) {
    return read_digits(
               frame.subspan(placement.header + (word - sender.words.start) * w0::bytes_per_word,
                             w0::bytes_per_word)) == in_order(known.value, placement.order);
  });
}

/// A value that stays outweighs one that some changing word merely passes through.
void keep_fitting(std::vector<WordPlacement>& placements, const KnownValue& known,
                  const SortedFrames& traffic) {
  const StationFrames& sender = sender_of(known.address, traffic);
  std::ptrdiff_t most = 0;
  for (const WordPlacement& placement : placements) {
    most = std::max(most, sightings(known, *sender.station, traffic, placement));
  }
  if (most == 0) {
    fail(
        "unit {} never sends 0x{:04X} at a place where {} can be. Check the value and the "
        "network file, and keep the word steady while you record.",
        sender.station->unit, known.value, to_text(known.address));
  }
  std::erase_if(placements, [&](const WordPlacement& placement) {
    return sightings(known, *sender.station, traffic, placement) * 4 < most;
  });
}

/// What to ask the user for: a word of a station that sends both areas, if there is one.
std::string helpful_values(const SortedFrames& traffic) {
  const auto areas = [](const StationFrames& sender) {
    return std::pair(
        std::min(sender.station->send.relays.size, sender.station->send.registers.size),
        total_words(sender.station->send));
  };
  const Station& station = *std::ranges::max_element(traffic.senders, {}, areas)->station;
  std::vector<std::string> options;
  for (const Area area : both_areas) {
    if (!station.send[area].empty()) {
      const LinkAddress address{area, word_in_block(area, station.send[area].start, station.block)};
      options.push_back(
          fmt::format("--known {}=0x{}", to_text(address), area == Area::relays ? "5678" : "1234"));
    }
  }
  return fmt::format(
      "Have unit {} send values that are easy to recognize, record again and add {}.", station.unit,
      join(options, " "));
}

void conclude_order(std::span<const WordPlacement> fitting, const SortedFrames& traffic,
                    LearnedLayout& learned) {
  const WordPlacement& chosen = fitting.front();
  const bool has_both = std::ranges::any_of(traffic.senders, [](const StationFrames& sender) {
    return !sender.station->send.relays.empty() && !sender.station->send.registers.empty();
  });
  if (std::ranges::count(fitting, chosen.first_area, &WordPlacement::first_area) ==
      std::ssize(fitting)) {
    learned.conclusions.push_back({"Area order",
                                   fmt::format("{}s first", area_facts[chosen.first_area].noun),
                                   "the known values fit only in this order"});
  } else if (has_both) {
    learned.open.push_back(
        "Whether relays or registers come first is unknown; relays are assumed. " +
        helpful_values(traffic));
  }
  if (std::ranges::count(fitting, chosen.order, &WordPlacement::order) == std::ssize(fitting)) {
    learned.conclusions.push_back(
        {"Byte order", chosen.order == ByteOrder::low_first ? "low byte first" : "high byte first",
         "the known values fit only in this order"});
  } else {
    learned.open.push_back("The byte order of a word is unknown; low byte first is assumed. " +
                           helpful_values(traffic));
  }
}

}  // namespace

WordPlacement place_words(const SortedFrames& traffic, const Columns& columns,
                          std::span<const KnownValue> known, LearnedLayout& learned) {
  const std::map<std::size_t, Bits> costs = division_costs(traffic, columns);
  std::vector<WordPlacement> placements;
  for (const auto& [header, bits] : costs) {
    for (const Area area : both_areas) {
      placements.push_back({header, area, ByteOrder::low_first});
      placements.push_back({header, area, ByteOrder::high_first});
    }
  }
  if (placements.empty()) {
    fail("the data frames do not hold their words as one run of hex digits.");
  }
  for (const KnownValue& value : known) {
    keep_fitting(placements, value, traffic);
  }
  const auto cost = [&costs](const WordPlacement& placement) { return costs.at(placement.header); };
  std::ranges::stable_sort(placements, {}, cost);
  const WordPlacement best = placements.front();
  const auto rival = std::ranges::find_if(
      placements, [&best](const WordPlacement& other) { return other.header != best.header; });
  std::string evidence = costs.size() == 1 ? "no other place is free for the words"
                                           : "the known values fit only at this place";
  if (rival != placements.end()) {
    const Bits lead = cost(*rival) - cost(best);
    const bool sends_words = std::ranges::any_of(traffic.senders, [](const StationFrames& one) {
      return total_words(one.station->send) > 0;
    });
    if (lead < least_lead_in_bits) {
      fail("the words could start after byte {} or after byte {}. {}", best.header, rival->header,
           sends_words ? helpful_values(traffic)
                       : "To decide, learn needs a station that sends link words.");
    }
    evidence = fmt::format("this describes the traffic in {:.0f} bits fewer than the next best, {}",
                           lead, rival->header);
  }
  learned.conclusions.push_back({"Words", "after " + counted(best.header, "byte"), evidence});
  std::erase_if(placements,
                [&best](const WordPlacement& one) { return one.header != best.header; });
  conclude_order(placements, traffic, learned);
  return best;
}

}  // namespace mewlink::analyzer
