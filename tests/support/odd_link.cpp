#include "tests/support/odd_link.h"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "tests/support/choosing.h"

namespace mewlink::testing {
namespace {

enum Kind : std::size_t { data, more_data, idle, table, addition, stop, token, beacon };

struct Habits {
  bool is_binary = false;
  int table_every = 1;  // 0 for never.
  bool is_table_first = false;
  bool has_tokens = false;
  bool has_acks = false;  // A lone byte.
  int beacon_every = 0;
  int words_per_frame = 0;
  bool varies = false;
  bool says_idle = false;  // A short frame of another kind, where no word has changed.
  int surplus = 0;         // Bytes, over the manual's.

  explicit Habits(Random& random)
      : is_binary(random.chance(0.35)),
        table_every(random.chance(0.35) ? any_of(random, {0, 2, 5, 10, 50}) : 1),
        is_table_first(random.chance(0.3)),
        has_tokens(random.chance(0.3)),
        has_acks(random.chance(0.1)),
        beacon_every(random.chance(0.2) ? any_of(random, {1, 3, 20}) : 0),
        words_per_frame(random.chance(0.3) ? any_of(random, {8, 12, 16, 20, 32}) : 0),
        varies(random.chance(0.25)),
        says_idle(varies && random.chance(0.3)),
        surplus(random.chance(0.3) ? any_of(random, {-3, -2, -1, 1, 2, 3, 4}) : 0) {}

  std::string text() const {
    return fmt::format(
        "binary {} table {} tokens {} acks {} beacon {} split {} varies {} idle {} surplus {}",
        is_binary, table_every, has_tokens, has_acks, beacon_every, words_per_frame, varies,
        says_idle, surplus);
  }
};

class Writer {
 public:
  Writer(Random& random, const Habits& habits)
      : is_binary_(habits.is_binary),
        start_(is_binary_ ? any_of<std::string>(random, {"", "~", "\x02", "\x55\xAA", "h"})
                          : any_of<std::string>(random, {"%", "\x02", "@", ":", "#"})),
        end_(is_binary_ ? "" : any_of<std::string>(random, {"\r", "\r\n", "\x03"})),
        types_(is_binary_ ? any_of<std::string>(random, {"\x11\x12\x13\x21\x22\x23\x31\x32",
                                                         "\xC0\xC1\xC2\x81\x82\x83\x84\x85"})
                          : any_of<std::string>(random, {"DMNTASKB", "18923456", "WVUJQLPR"})),
        method_(is_binary_ ? any_of(random, {CheckMethod::crc_modbus, CheckMethod::crc_xmodem,
                                             CheckMethod::crc_x25, CheckMethod::crc_ccitt_false,
                                             CheckMethod::sum})
                           : any_of(random, {CheckMethod::exclusive_or, CheckMethod::sum,
                                             CheckMethod::negated_sum, CheckMethod::crc_modbus})),
        uncovered_(random.chance(0.5) ? start_.size() : 0),
        first_unit_(random.between(0, 1)),
        is_type_first_(random.chance(0.5)),
        has_counter_(random.chance(0.25)),
        has_more_type_(random.chance(0.3)),
        is_low_first_(random.chance(0.5)),
        filler_(random.next()) {}

  std::string number(unsigned value) const {
    return is_binary_ ? std::string(1, static_cast<char>(value))
                      : fmt::format("{:02X}", value & 0xFFU);
  }
  std::string unit(Unit unit) const { return number(mewlink::number(unit) - 1 + first_unit_); }
  std::string word(unsigned value) const {
    return is_low_first_ ? number(value) + number(value >> 8) : number(value >> 8) + number(value);
  }

  /// `fields` are cut or padded so that the frame has `overhead` bytes besides `payload`.
  std::string frame(Kind kind, Unit sender, std::string fields, const std::string& payload = "",
                    std::optional<int> overhead = std::nullopt) {
    const std::string type(1, types_[kind == more_data && !has_more_type_ ? data : kind]);
    std::string text = start_ + (is_type_first_ ? type + unit(sender) : unit(sender) + type) +
                       (has_counter_ ? number(counter_++) : "");
    const auto code_size = static_cast<int>(info(method_).bytes * (is_binary_ ? 1 : 2));
    for (std::uint64_t bits = filler_; overhead && std::ssize(fields) < *overhead; bits >>= 2U) {
      fields += number(bits % 4 == 0 ? 0x81 : 0);
    }
    if (overhead) {
      fields.resize(
          std::max<std::ptrdiff_t>(*overhead - std::ssize(text) - code_size - std::ssize(end_), 0));
    }
    text += fields + payload;
    const unsigned code = check_code(method_, as_bytes(text).subspan(uncovered_));
    return text + (info(method_).bytes == 1 ? number(code) : word(code)) + end_;
  }

 private:
  bool is_binary_;
  std::string start_;
  std::string end_;
  std::string types_;
  CheckMethod method_;
  std::size_t uncovered_;
  int first_unit_;
  bool is_type_first_;
  bool has_counter_;
  bool has_more_type_;
  bool is_low_first_;
  std::uint64_t filler_;
  unsigned counter_ = 0;
};

class Player {
 public:
  Player(Random& random, const Habits& habits, const Network& network)
      : random_(random),
        habits_(habits),
        network_(network),
        writer_(random, habits),
        nature_(random.next()) {
    wire_.info = {.line = network.line(), .timestamps = Timestamps::wire};
  }

  const Recording& wire() const { return wire_; }

  void play_cycle(int cycle, std::optional<Unit> absent) {
    std::vector<const Station*> members;
    for (const Station& station : network_.stations) {
      if (station.unit != absent) {
        members.push_back(&station);
      }
    }
    const Station& master = *members.front();
    const bool has_table =
        habits_.table_every > 0 && (cycle % habits_.table_every == 0 || absent != last_absent_);
    if (habits_.beacon_every > 0 && cycle % habits_.beacon_every == 0) {
      send(300us, writer_.frame(beacon, master.unit, writer_.word(cycle)));
    }
    if (has_table && habits_.is_table_first) {
      send_table(members);
    }
    for (std::size_t i = 0; i < members.size(); ++i) {
      send_turn(*members[i], cycle);
      if (habits_.has_acks) {
        send(200us, "\x06");
      }
      if (habits_.has_tokens) {
        send(0us, writer_.frame(token, members[i]->unit,
                                writer_.unit(members[(i + 1) % members.size()]->unit)));
      }
    }
    if (has_table && !habits_.is_table_first) {
      send_table(members);
    }
    if (absent) {
      send(master.scan(), writer_.frame(addition, master.unit, writer_.unit(*absent)));
      send(network_.add_wait, writer_.frame(stop, master.unit, ""));
    }
    last_absent_ = absent;
  }

 private:
  void send(Duration pause, const std::string& frame) {
    const std::size_t skipped = wire_.chunks.empty() ? frame.size() / 2 : 0;
    wire_.chunks.add({wire_.end + pause, as_bytes(frame).subspan(skipped)});
    wire_.end += pause + network_.line().send_time(frame.size());
  }

  void send_table(std::span<const Station* const> members) {
    std::string units;
    for (const Station* member : members) {
      units += writer_.unit(member->unit);
    }
    send(members[0]->scan(), writer_.frame(table, members[0]->unit, "", units,
                                           (habits_.is_binary ? 8 : 13) + habits_.surplus));
  }

  /// Some words are zero, some keep a value, some count, and some change at random.
  unsigned word_of(int address, int cycle) {
    Random nature(nature_ + address);
    const std::array<std::uint64_t, 5> choices = {0, 0, nature.next(), nature.next() + cycle,
                                                  random_.next()};
    return choices[nature.next() % choices.size()] & 0xFFFFU;
  }

  void send_turn(const Station& station, int cycle) {
    const int all = total_words(station.send);
    const int count = habits_.varies && cycle % 8 != 0 ? random_.between(0, all) : all;
    Duration pause = random_.between(station.scan() * 9 / 10, station.scan());
    if (habits_.says_idle && count < all / 3) {
      send(pause, writer_.frame(idle, station.unit, ""));
      return;
    }
    const int step = habits_.words_per_frame > 0 ? habits_.words_per_frame : std::max(all, 1);
    for (int first = 0; first == 0 || first < count; first += step, pause = 400us) {
      std::string words;
      for (int word = first; word < std::min(count, first + step); ++word) {
        words += writer_.word(word_of(number(station.unit) * 200 + word, cycle));
      }
      const std::string fields = writer_.number(std::min(count - first, step)) +
                                 writer_.number(station.send.registers.start + first) +
                                 writer_.number(station.send.relays.start);
      send(pause, writer_.frame(first == 0 ? data : more_data, station.unit, fields, words,
                                (habits_.is_binary ? 12 : 23) + habits_.surplus));
    }
  }

  Random& random_;
  const Habits& habits_;
  const Network& network_;
  Writer writer_;
  std::uint64_t nature_;
  Recording wire_;
  std::optional<Unit> last_absent_;
};

}  // namespace

OddLink odd_link(std::uint64_t seed) {
  constexpr int cycles = 150;
  Random random(Random(seed).next());
  OddLink link{.network = random_network(random), .gives_plan = random.chance(0.6)};
  link.network.add_wait = any_of(random, {50ms, 400ms});
  const Habits habits(random);
  const int drop_from = random.between(20, 100);
  const int drop_until = drop_from + random.between(4, 15);
  if (seed % 2 == 1) {
    link.dropped = link.network.stations[random.next() % link.network.stations.size()].unit;
  }
  Player player(random, habits, link.network);
  Duration disturbed{};
  std::vector<Duration> cycle_times;
  for (int cycle = 0; cycle < cycles; ++cycle) {
    const Instant start = player.wire().end;
    const bool is_out = link.dropped && cycle >= drop_from && cycle < drop_until;
    player.play_cycle(cycle, is_out ? link.dropped : std::nullopt);
    link.dropped_at = cycle == drop_from ? start : link.dropped_at;
    cycle_times.push_back(player.wire().end - start);
    disturbed += is_out ? player.wire().end - start : 0ns;
  }
  link.mean_cycle = (player.wire().end - time_zero - disturbed) /
                    (cycles - (link.dropped ? drop_until - drop_from : 0));
  std::ranges::sort(cycle_times);
  link.median_cycle = cycle_times[(cycles - 1) / 2];
  const auto [adapter, name] = adapters[random.next() % adapters.size()];
  const Duration latency = any_of(random, {1ms, 4ms, 16ms});
  link.recording = through(adapter, player.wire(), latency);
  link.description =
      fmt::format("{} stations, {}, {} {}{}", link.network.stations.size(), habits.text(), name,
                  to_text(latency), link.gives_plan ? "" : ", no file");
  return link;
}

OddLinkScore judge_odd_link(std::uint64_t seed) {
  const OddLink link = odd_link(seed);
  const analyzer::Report report = analyze(
      link.recording, {.network = link.gives_plan ? std::optional(link.network) : std::nullopt});
  Findings faults = report.findings;
  std::erase_if(faults, [](const Finding& one) {
    return one.severity() == Severity::info || one.code == Code::shape_mismatch;
  });
  const bool has_dropout =
      link.dropped && !faults.empty() && faults[0].code == Code::station_lost &&
      (faults[0].units == std::vector{*link.dropped} || faults[0].units.empty()) &&
      std::chrono::abs(*faults[0].start - link.dropped_at) < 2 * link.mean_cycle + 20ms;
  OddLinkScore score{.has_false_fault = faults.size() > (has_dropout ? 1U : 0U)};
  const double cycle = to_ms(report.cycle.median().value_or(0s));
  const auto is_off = [cycle](Duration truth) { return std::abs(cycle / to_ms(truth) - 1) > 0.02; };
  if (score.has_false_fault || has_dropout != link.dropped.has_value() ||
      report.stations.size() != link.network.stations.size() ||
      (is_off(link.mean_cycle) && is_off(link.median_cycle))) {
    score.miss = fmt::format("{}: {} -> {} stations, {:.1f} ms for {}, {}\n", seed,
                             link.description, report.stations.size(), cycle,
                             to_text(link.mean_cycle), fmt::join(problems(report.findings), " "));
  }
  return score;
}

}  // namespace mewlink::testing
