#include "core/io/capture/logic/logic_channels.h"

#include <algorithm>
#include <cmath>

#include "core/text/error.h"

namespace mewlink {
namespace {

// Enough edges for some hundred characters. Detection stops when a channel has many times that.
constexpr std::size_t edges_wanted = 4000;
constexpr std::size_t most_changes = 20 * edges_wanted;

std::string names_of(const std::vector<LogicChannel>& channels) {
  std::vector<std::string> names;
  names.reserve(channels.size());
  for (const LogicChannel& channel : channels) {
    names.push_back("'" + channel.name + "'");
  }
  return listed(names);
}

std::vector<LogicChannel> named_channels(const std::vector<LogicChannel>& all,
                                         const std::string& file,
                                         const std::vector<std::string>& names) {
  std::vector<LogicChannel> named;
  for (const std::string& name : names) {
    auto found = std::ranges::find(all, name, &LogicChannel::name);
    if (found == all.end()) {
      found = std::ranges::find(all, lower_case(name), [](const LogicChannel& channel) {
        return lower_case(channel.name);
      });
    }
    if (found == all.end()) {
      fail("{} has no channel '{}'. Its channels are {}.", file, name, names_of(all));
    }
    if (std::ranges::count(named, found->bit, &LogicChannel::bit) == 0) {
      named.push_back(*found);
    }
  }
  return named;
}

std::vector<Trace> first_traces(LogicRecording& recording,
                                const std::vector<LogicChannel>& channels) {
  std::uint64_t mask = 0;
  for (const LogicChannel& channel : channels) {
    mask |= std::uint64_t{1} << channel.bit;
  }
  recording.rewind(mask);
  std::vector<Levels> changes;
  Instant end;
  while (changes.size() < most_changes) {
    const std::optional<Instant> known = recording.read(changes);
    if (!known) {
      break;
    }
    end = *known;
  }
  std::vector<Trace> traces;
  for (const LogicChannel& channel : channels) {
    const auto is_high = [&](const Levels& levels) {
      return (levels.bits >> channel.bit & 1U) != 0;
    };
    Trace trace{.starts_high = changes.empty() || is_high(changes.front()), .end = end};
    for (std::size_t i = 1; i < changes.size() && trace.end == end; ++i) {
      if (is_high(changes[i]) != is_high(changes[i - 1])) {
        trace.edges.push_back(changes[i].time);
        trace.end = trace.edges.size() == edges_wanted ? changes[i].time : end;
      }
    }
    traces.push_back(std::move(trace));
  }
  return traces;
}

bool take_turns(const TraceReading& a, const TraceReading& b) {
  const Duration byte_time = a.settings.send_time(1);
  const auto collides = [&](const UartByte& byte) {
    const auto near =
        std::ranges::lower_bound(a.bytes, byte.time - byte_time / 2, {}, &UartByte::time);
    return near != a.bytes.end() && near->time < byte.time + byte_time / 2;
  };
  return a.settings == b.settings && a.inverted == b.inverted &&
         std::ranges::count_if(b.bytes, collides) * 10 <= std::ssize(b.bytes);
}

std::vector<SerialChannel> busiest_conversation(std::vector<SerialChannel> candidates) {
  std::erase_if(candidates, [](const SerialChannel& one) { return !carries_data(one.reading); });
  // Of a signal and its inverse, as on the two wires of a pair, the upright one is wanted. Where
  // traces were cut short, the channel that filled its trace soonest is the busier.
  const auto merit = [](const SerialChannel& one) {
    const double seconds = to_seconds(one.reading.bytes.back().time) + 1e-3;
    return one.reading.good_bytes * (one.reading.inverted ? 0.9 : 1) / std::pow(seconds, 0.25);
  };
  std::ranges::stable_sort(candidates, std::greater{}, merit);
  std::vector<SerialChannel> chosen;
  for (SerialChannel& candidate : candidates) {
    const auto fits = [&](const SerialChannel& one) {
      return take_turns(one.reading, candidate.reading);
    };
    if (std::ranges::all_of(chosen, fits)) {
      chosen.push_back(std::move(candidate));
    }
  }
  return chosen;
}

}  // namespace

bool carries_data(const TraceReading& reading) {
  constexpr std::size_t fewest_to_judge = 8;
  const auto differs = [&](const UartByte& byte) {
    return byte.value != reading.bytes.front().value;
  };
  return reading.good_bytes * 2 > std::ssize(reading.bytes) &&
         (reading.bytes.size() < fewest_to_judge || std::ranges::any_of(reading.bytes, differs));
}

std::vector<SerialChannel> choose_channels(LogicRecording& recording, const std::string& name,
                                           const CaptureOptions& options) {
  const bool named = !options.channels.empty();
  const std::vector<LogicChannel> channels =
      named ? named_channels(recording.channels(), name, options.channels) : recording.channels();
  const std::vector<Trace> traces = first_traces(recording, channels);
  if (recording.may_be_silent() && (!named || !options.line.baud)) {
    return {{channels.front(),
             traces.front().starts_high,
             {with_hints({}, options.line).value_or(SerialSettings{})}}};
  }
  std::vector<SerialChannel> serial;
  for (std::size_t i = 0; i < channels.size(); ++i) {
    if (std::optional<TraceReading> reading = read_trace(traces[i], options.line)) {
      serial.push_back({channels[i], traces[i].starts_high, std::move(*reading)});
    } else if (named) {
      fail(
          "channel '{}' of {} has {}, from which no baud rate can be detected. Give --baud and "
          "--format, or another --channel.",
          channels[i].name, name, counted(std::ssize(traces[i].edges), "edge"));
    }
  }
  if (!named) {
    serial = busiest_conversation(std::move(serial));
  }
  if (serial.empty()) {
    fail("found no serial data in {}. Give --channel, --baud and --format. Its channels are {}.",
         name, names_of(channels));
  }
  std::ranges::stable_sort(serial, {}, [](const SerialChannel& one) {
    return one.reading.bytes.empty() ? never : one.reading.bytes.front().time;
  });
  return serial;
}

}  // namespace mewlink
