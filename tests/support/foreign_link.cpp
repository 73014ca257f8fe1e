#include "tests/support/foreign_link.h"

#include <algorithm>

#include <fmt/format.h>

#include "core/link/frame_sizes.h"
#include "tests/support/choosing.h"

namespace mewlink::testing {
namespace {

enum class Part { type, unit, constant, per_station, size, counter, payload };

struct Piece {
  Part part;
  std::size_t width = 0;
  std::uint64_t salt = 0;
};

std::string low_digits(std::uint64_t value, std::size_t width) {
  return fmt::format("{:016X}", value).substr(16 - width);
}

class ForeignDialect {
 public:
  ForeignDialect(Random& random, int highest_unit)
      : start_(any_of<std::string>(random, {"", "%", "\x02", "@", ":", "\x05"})),
        end_(any_of<std::string>(random, {"\r", "\r\n", "\x03"})),
        types_(any_of<std::string>(random, {"DTAS", "1234", "WLJQ", "0F8C"})),
        check_last_(random.chance(0.3)),
        method_(any_of(random, {CheckMethod::exclusive_or, CheckMethod::sum,
                                CheckMethod::negated_sum, CheckMethod::crc_modbus,
                                CheckMethod::crc_xmodem, CheckMethod::crc_ccitt_false})),
        uncovered_(static_cast<std::size_t>(random.between(0, 1)) * start_.size()),
        first_unit_(random.between(0, 1)),
        hex_units_(random.chance(0.5)),
        unit_width_(highest_unit - 1 + first_unit_ < (hex_units_ ? 16 : 10) ? random.between(1, 2)
                                                                            : 2),
        relays_first_(random.chance(0.5)),
        low_byte_first_(random.chance(0.5)) {
    const std::size_t marks = start_.size() + end_.size() + 2 * info(method_).bytes;
    std::vector<Piece> front = {{Part::type, 1}};
    front.insert(front.begin() + random.between(0, 1), {Part::unit, unit_width_});
    for (const std::size_t size : {w0::link_table_overhead, w0::addition_size, w0::stop_size}) {
      const std::size_t room = size - std::min(size, marks);
      control_.push_back(room >= 1 + unit_width_ ? front : std::vector<Piece>{{Part::type, 1}});
      control_.back().push_back({Part::constant, 0});
      control_room_.push_back(room);
    }
    data_ = front;
    for (std::size_t room = w0::data_overhead - marks - 1 - unit_width_; room > 0;) {
      const Piece piece{any_of(random, {Part::constant, Part::constant, Part::per_station,
                                        Part::size, Part::counter}),
                        std::min<std::size_t>(room, any_of(random, {1, 2, 2, 2, 4})),
                        random.chance(0.4) ? 0 : random.next()};
      data_.push_back(piece);
      room -= piece.width;
    }
    const auto fields = static_cast<int>(data_.size());
    if (random.chance(0.3)) {  // The unit is anywhere.
      std::swap(*std::ranges::find(data_, Part::unit, &Piece::part),
                data_[random.between(2, fields - 1)]);
    }
    data_.insert(data_.begin() + (random.chance(0.5) ? fields : random.between(2, fields)),
                 {Part::payload});
  }

  std::string data(const Station& station, const PerArea<std::vector<Word>>& words,
                   unsigned cycle) const {
    std::string payload;
    for (const Area area : both_areas) {
      std::string digits;
      for (const Word word : words[area]) {
        digits += low_digits(low_byte_first_ ? word >> 8 | (word & 0xFFU) << 8 : word, 4);
      }
      payload.insert(relays_first_ ? payload.size() : 0, digits);
    }
    return framed(body(data_, types_[0], station, cycle, payload));
  }

  /// `kind` is 0 for the link table, 1 for an addition command and 2 for a stop command.
  std::string control(std::size_t kind, const Network& network) const {
    std::string text = body(control_[kind], types_[kind + 1], network.stations.front(), 0, "");
    text.resize(control_room_[kind], '0');
    for (const Station& station : kind == 0 ? network.stations : std::vector<Station>()) {
      text += unit_text(station.unit, 2);
    }
    return framed(text);
  }

  bool has_room_for_stop() const { return control_room_.back() > 0; }

 private:
  std::string unit_text(Unit unit, std::size_t width) const {
    const int written = number(unit) - 1 + first_unit_;
    return hex_units_ ? low_digits(written, width) : fmt::format("{:0{}}", written, width);
  }

  std::string body(const std::vector<Piece>& pieces, char type, const Station& station,
                   unsigned cycle, const std::string& payload) const {
    std::string text;
    for (const auto& [part, width, salt] : pieces) {
      const std::array<std::string, 7> choices = {
          std::string(1, type),
          unit_text(station.unit, width),
          low_digits(salt, width),
          low_digits(Random(salt + number(station.unit)).next(), width),
          low_digits(station.send[salt % 2 == 0 ? Area::relays : Area::registers].size, width),
          low_digits(salt + cycle, width),
          payload};
      text += choices[static_cast<std::size_t>(part)];
    }
    return text;
  }

  std::string framed(const std::string& text) const {
    const std::string head = start_ + text + (check_last_ ? end_ : "");
    const unsigned code = check_code(method_, as_bytes(head).subspan(uncovered_));
    return head + low_digits(code, 2 * info(method_).bytes) + (check_last_ ? "" : end_);
  }

  std::string start_;
  std::string end_;
  std::string types_;
  bool check_last_;
  CheckMethod method_;
  std::size_t uncovered_;
  int first_unit_;
  bool hex_units_;
  std::size_t unit_width_;
  bool relays_first_;
  bool low_byte_first_;
  std::vector<Piece> data_;
  std::vector<std::vector<Piece>> control_;
  std::vector<std::size_t> control_room_;
};

/// A third of the words are zero, a third keep a value, and a third change.
PerArea<std::vector<Word>> words_of(const Station& station, const ForeignLink& link, Random& random,
                                    std::vector<Value>& values) {
  PerArea<std::vector<Word>> words;
  for (const Area area : both_areas) {
    for (int word = station.send[area].start; word < station.send[area].end(); ++word) {
      const LinkAddress address{area, word};
      Random nature(word * 2 + static_cast<int>(area) + 977 * link.network.stations.size());
      const std::array<std::uint64_t, 3> choices = {0, nature.next(), random.next()};
      const auto known = std::ranges::find(link.known, address, &analyzer::KnownValue::address);
      words[area].push_back(
          known != link.known.end() ? known->value : static_cast<Word>(choices[nature.next() % 3]));
      values.push_back({to_text(address), words[area].back()});
    }
  }
  return words;
}

}  // namespace

ForeignLink foreign_link(std::uint64_t design, std::uint64_t run, Duration duration,
                         double damaged_share) {
  Random choice(design);
  ForeignLink link{.network = random_network(choice, 2),
                   .known = {{{Area::relays, 0}, 0xA1B2}, {{Area::registers, 0}, 0x1234}}};
  Network& network = link.network;
  const ForeignDialect dialect(choice, network.max_unit());
  const bool has_absent = network.stations.size() > 3 && choice.chance(0.3);
  if (has_absent) {
    network.stations.erase(network.stations.begin() + 2);
    network.add_wait = 50ms;
  }
  const std::size_t table_after =
      choice.chance(0.5) ? network.stations.size() - 1 : choice.next() % network.stations.size();
  const bool sends_stop = choice.chance(0.6) && dialect.has_room_for_stop();

  Random random(~run);
  link.wire.info = {.line = network.line(), .timestamps = Timestamps::wire};
  Instant& now = link.wire.end;
  const auto send = [&](Duration pause, std::string frame) {
    const bool damaged = random.chance(damaged_share);
    if (damaged) {
      char& hit = frame[frame.size() / 2 - (frame.size() > w0::addition_size ? 1 : 0)];
      hit = hit == '7' ? '6' : '7';
      ++link.damaged;
    }
    link.wire.chunks.add({now + pause, as_bytes(frame)});
    now += pause + network.line().send_time(frame.size());
    return !damaged;
  };
  unsigned cycle = 0;
  for (; now < time_zero + duration; ++cycle) {
    for (std::size_t place = 0; const Station& station : network.stations) {
      std::vector<Value> values;
      const auto words = words_of(station, link, random, values);
      if (send(random.between(station.scan() * 9 / 10, station.scan()),
               dialect.data(station, words, cycle))) {
        link.values.push_back(values);
      }
      if (place++ == table_after) {
        send(network.stations.front().scan(), dialect.control(0, network));
      }
    }
    if (has_absent) {
      send(network.stations.front().scan(), dialect.control(1, network));
      now += network.add_wait;
    }
    if (has_absent && sends_stop) {
      send(0ms, dialect.control(2, network));
    }
  }
  link.mean_cycle = (now - time_zero) / cycle;
  return link;
}

}  // namespace mewlink::testing
