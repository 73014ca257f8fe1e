// The error counters of a PLC link, DT90171 to DT90179 (FP-XH manual, 11.6).
#pragma once

#include <array>
#include <string_view>

namespace mewlink {

enum class Counter {
  missing_tokens,
  duplicate_tokens,
  no_signal,
  undefined_commands,
  checksum_errors,
  format_errors,
  transmission_errors,
  procedure_errors,
  duplicate_masters,
};

struct CounterInfo {
  Counter value;
  std::string_view name;
  std::string_view title;  ///< Panasonic's.
  int data_register;
};

inline constexpr auto link_counters = std::to_array<CounterInfo>({
    {Counter::missing_tokens, "missing_tokens", "Missing tokens", 90171},
    {Counter::duplicate_tokens, "duplicate_tokens", "Duplicate tokens", 90172},
    {Counter::no_signal, "no_signal", "No signal states", 90173},
    {Counter::undefined_commands, "undefined_commands", "Undefined commands", 90174},
    {Counter::checksum_errors, "checksum_errors", "Sum check errors", 90175},
    {Counter::format_errors, "format_errors", "Format errors", 90176},
    {Counter::transmission_errors, "transmission_errors", "Transmission errors", 90177},
    {Counter::procedure_errors, "procedure_errors", "Procedure errors", 90178},
    {Counter::duplicate_masters, "duplicate_masters", "Duplicate master units", 90179},
});

template <typename Value>
struct PerCounter {
  std::array<Value, link_counters.size()> values{};

  Value& operator[](Counter counter) { return values[static_cast<std::size_t>(counter)]; }
  const Value& operator[](Counter counter) const {
    return values[static_cast<std::size_t>(counter)];
  }
};

}  // namespace mewlink
