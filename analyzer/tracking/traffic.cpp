#include "analyzer/tracking/traffic.h"

#include <fmt/core.h>

#include "core/text/strings.h"

namespace mewlink::analyzer {

void begin_dropout(std::vector<Dropout>& dropouts, Instant start) {
  constexpr std::size_t most_kept = 200;
  if (dropouts.size() == most_kept) {
    dropouts.pop_back();
  }
  dropouts.push_back({start});
}

std::string station_label(std::optional<Unit> unit, UnitSet possible_units, std::size_t place) {
  constexpr int most_listed = 4;
  if (unit) {
    return fmt::format("unit {}", *unit);
  }
  if (possible_units.size() > 1 && possible_units.size() <= most_listed) {
    std::vector<std::string> numbers;
    for (const Unit one : possible_units.to_vector()) {
      numbers.push_back(std::to_string(number(one)));
    }
    return "unit " + listed(numbers, "or");
  }
  constexpr std::array<std::string_view, 4> endings = {"st", "nd", "rd", "th"};
  return fmt::format("the {}{} sender", place + 1, endings[std::min(place, endings.size() - 1)]);
}

std::string sender_label(const SignalReport& signal, const SenderSignal& sender) {
  return sender.is_master ? "the master"
                          : station_label(sender.unit, {}, &sender - signal.senders.data());
}

const SenderSignal* signal_of(const StationReport& station, const Traffic& traffic) {
  for (const SenderSignal& sender :
       traffic.signal ? std::span(traffic.signal->senders) : std::span<const SenderSignal>()) {
    if (!sender.is_master &&
        (station.unit ? sender.unit == station.unit
                      : sender.key.value_or(station.sender) == station.sender && !sender.unit)) {
      return &sender;
    }
  }
  return nullptr;
}

}  // namespace mewlink::analyzer
