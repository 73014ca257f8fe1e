#include "tests/fuzz/sequences.h"

#include <algorithm>
#include <utility>

#include "tests/support/networks.h"
#include "ui/report/json.h"
#include "ui/report/text.h"

namespace mewlink::testing {
namespace {

struct HealthyBus {
  Network network;
  Recording wire;
};

const std::vector<HealthyBus>& healthy_buses() {
  static const std::vector<HealthyBus> buses = [] {
    Random random(1);
    std::vector<HealthyBus> all;
    for (const w0::Layout& layout :
         {w0::reference_layout(), other_layout(), other_layout({.has_tokens = true}),
          other_layout({.is_binary = true})}) {
      const Network link = uniform_network(4, 1, 2, 2);
      all.push_back({link, emulate(link, 10s, {.layout = layout})});
    }
    for (const Protocol protocol :
         {Protocol::modbus, Protocol::mewtocol, Protocol::facon, Protocol::fxlink}) {
      const Network bus = random_polled_bus(random, protocol);
      all.push_back({bus, emulate(bus, 20s)});
    }
    return all;
  }();
  return buses;
}

enum class Edit {
  keep,
  drop,
  go_back,
  flip,
  shorten,
  flag,
  pause,
  lose,
  silence_one,
  stall,
  step_clock,
  count
};

/// Copies frames from a recording, over and over, with edits.
class Editor {
 public:
  explicit Editor(const Recording& wire) : wire_(wire), edited_{wire.info} {}

  void apply(Edit edit, int count, Byte value) {
    constexpr std::size_t most_chunks = 1500;
    if (edit == Edit::go_back) {
      next_ -= std::min<std::size_t>(next_, count);
    } else if (edit == Edit::pause) {
      edited_.end += count * value * 1ms;
    } else if (edit == Edit::lose) {
      edited_.chunks.add({.time = edited_.end, .mark = ErrorMark::data_lost});
    } else if (edit == Edit::step_clock) {
      edited_.chunks.add({.time = edited_.end, .clock_step = (value - count) * 1min});
    } else {
      for (int i = 0; i < count && edited_.chunks.size() < most_chunks; ++i) {
        copy_frame(edit, i, value);
      }
    }
  }

  const Recording& edited() const { return edited_; }

 private:
  void copy_frame(Edit edit, int place, Byte value) {
    const std::size_t at = next_++ % (wire_.chunks.size() - 1);
    Chunk chunk = wire_.chunks[at];
    Bytes bytes(chunk.bytes.begin(), chunk.bytes.end());
    const Duration step = wire_.chunks[at + 1].time - chunk.time;
    chunk.time = std::exchange(edited_.end, edited_.end + step);
    if (bytes.empty() || edit == Edit::drop ||
        (edit == Edit::silence_one && place % (value % 16 + 1) == 0)) {
      return;
    }
    if (edit == Edit::flip) {
      bytes[value % bytes.size()] ^= static_cast<Byte>(1 << (value + place) % 8);
    } else if (edit == Edit::shorten) {
      bytes.erase(bytes.begin() + (value % 2 == 0 ? 0 : std::ssize(bytes) - 1));
    }
    chunk.bytes = bytes;
    chunk.mark = edit == Edit::flag ? ErrorMark::parity_error : ErrorMark::none;
    chunk.is_late = edit == Edit::stall;
    edited_.chunks.add(chunk);
  }

  const Recording& wire_;
  Recording edited_;
  std::size_t next_ = 0;
};

}  // namespace

void analyze_edited_traffic(ByteView script) {
  if (script.size() < 2) {
    return;
  }
  const auto& [network, wire] = healthy_buses()[script[0] % healthy_buses().size()];
  const bool has_plan = (script[1] & 1) != 0;
  const bool is_by_usb = (script[1] & 2) != 0;
  const bool is_live = (script[1] & 4) != 0;
  Editor editor(wire);
  for (ByteView rest = script.subspan(2); rest.size() >= 3; rest = rest.subspan(3)) {
    editor.apply(static_cast<Edit>(rest[0] % static_cast<int>(Edit::count)), rest[1], rest[2]);
  }
  Recording heard = is_by_usb ? through_usb(editor.edited()) : editor.edited();
  heard.info.detected = {"baud rate", "format"};  // Trying out other settings is slow.
  analyzer::Analysis analysis(heard.info,
                              {.network = has_plan ? std::optional(network) : std::nullopt},
                              is_live ? analyzer::Pace::live : analyzer::Pace::file);
  constexpr std::size_t chunks_between_reports = 300;
  for (std::size_t i = 0; i < heard.chunks.size(); ++i) {
    analysis.feed(heard.chunks[i]);
    if (is_live && i % chunks_between_reports == 0) {
      analysis.report();
    }
  }
  analysis.finish();
  const analyzer::Report report = analysis.report();
  ui::report_json(report);
  ui::report_text(report, true);
}

}  // namespace mewlink::testing
