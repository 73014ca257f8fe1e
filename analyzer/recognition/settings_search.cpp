#include "analyzer/recognition/settings_search.h"

#include <algorithm>

#include "analyzer/recognition/garbling.h"

namespace mewlink::analyzer {
namespace {

constexpr std::array rates_to_try = {115200, 9600, 19200, 230400, 38400, 57600, 4800, 2400, 1200};
constexpr Duration longest_listening = 3200ms;

/// Letters, digits and the control characters that text protocols use.
bool reads_as_text(ByteView bytes) {
  constexpr std::size_t fewest_characters = 40;
  const auto is_text = [](Byte byte) {
    return (byte >= ' ' && byte <= '~') || (byte >= ascii::stx && byte <= ascii::cr);
  };
  const auto digits = std::ranges::count_if(bytes, is_hex_digit);
  return bytes.size() >= fewest_characters && digits * 4 > std::ssize(bytes) &&
         std::ranges::count_if(bytes, is_text) * 100 >= std::ssize(bytes) * 98;
}

/// Seven data bits and a parity bit pass for eight without one.
bool hides_parity(ByteView bytes) {
  const auto odd =
      std::ranges::count_if(bytes, [](Byte byte) { return std::popcount(byte) % 2 != 0; });
  const auto high = std::ranges::count_if(bytes, [](Byte byte) { return byte >= 0x80; });
  return high > 0 && (odd == 0 || odd == std::ssize(bytes));
}

}  // namespace

SettingsSearch::SettingsSearch(std::optional<CharacterFormat> format, const Options& options)
    : options_(options) {
  // 8N1 comes late: a receiver without parity takes a parity bit of 1 for a stop bit.
  for (const std::string_view usual : {"8O1", "8E1", "8N1", "7E1", "7O1"}) {
    for (const int baud : rates_to_try) {
      candidates_.push_back({baud, format.value_or(*parse_format(usual))});
    }
    if (format) {
      break;
    }
  }
}

void SettingsSearch::judge(const ChunkLog& heard) {
  const ByteCounts counts = count_bytes(heard);
  const SerialSettings tried = trying();
  const Sample sample{heard, {.line = tried, .timestamps = Timestamps::read}};
  const Options any_protocol{.layout = options_.layout};
  if (counts.total > 0 && counts.marked * 20 < counts.total && !hides_parity(heard.bytes()) &&
      (reads_as_text(heard.bytes()) || recognise(sample, any_protocol, false))) {
    result_ = tried;
    return;
  }
  // A slow bus needs longer to show itself.
  if (++next_ == candidates_.size() || counts.total == 0) {
    listening_time_ = std::min(listening_time_ * 2, longest_listening);
  }
  next_ %= candidates_.size();
  if (const std::optional<Garbling> garbling = explain_garbling(counts, tried)) {
    try_next(garbling->sent_as);
  }
}

/// Moves the settings up, unless they have had their turn in this pass.
void SettingsSearch::try_next(const SerialSettings& settings) {
  const auto next = candidates_.begin() + static_cast<std::ptrdiff_t>(next_);
  if (const auto found = std::find(next, candidates_.end(), settings); found != candidates_.end()) {
    std::rotate(next, found, found + 1);
  }
}

}  // namespace mewlink::analyzer
