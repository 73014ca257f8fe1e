#include <algorithm>
#include <deque>
#include <utility>

#include <fmt/format.h>

#include "core/protocols/catalog/catalog.h"
#include "core/protocols/mewtocol/dat.h"
#include "core/protocols/mewtocol/devices.h"
#include "core/protocols/mewtocol/mewtocol.h"
#include "emulator/plc/responder.h"

namespace mewlink::emulator {
namespace {

namespace errors = mewtocol::errors;

constexpr std::size_t longest_command = std::size_t{1} << 19;
constexpr Duration multi_frame_wait = 6500ms;  // System register 31.
constexpr std::size_t most_contacts_at_once = 20;
constexpr std::size_t most_contacts_monitored = 80;
constexpr std::size_t most_words_monitored = 16;

/// Why the PLC cannot reach what a well-formed request names, or 0.
unsigned access_error(const Plc& plc, const Request& request) {
  const auto uses = [&request](std::string_view store) {
    const auto is_in_store = [store](Span span) { return span.first.device->store == store; };
    return std::ranges::any_of(request.reads, is_in_store) ||
           std::ranges::any_of(request.writes, is_in_store);
  };
  if (plc.holds(request.reads) && plc.lets_write(request.writes)) {
    return 0;
  }
  if (plc.model() == Model::fp_xh &&
      (uses("FL") || (uses("X") && plc.holds(request.writes) && !request.writes.empty()))) {
    return errors::parameter;
  }
  return uses("STEP") ? errors::address : errors::data;
}

class MewtocolResponder final : public Responder {
 public:
  explicit MewtocolResponder(Plc& plc) : plc_(plc) {}

  void hear(ByteView bytes, bool damaged, Instant now) override {
    if (now - last_heard_ > multi_frame_wait) {
      abandon();
    }
    last_heard_ = now;
    for (const Byte byte : bytes) {
      if (byte == mewtocol::short_header ||
          (byte == mewtocol::long_header && plc_.model() != Model::fp3)) {
        frame_ = {byte};
        is_damaged_ = damaged;
      } else if (!frame_.empty()) {
        is_damaged_ = is_damaged_ || damaged;
        // One byte more than fits is enough to show that the frame is too long.
        frame_.resize(
            std::min(frame_.size(), mewtocol::longest_frame(static_cast<char>(frame_[0]))));
        frame_.push_back(byte);
      }
      if (byte == ascii::cr && !frame_.empty()) {
        take_frame();
        frame_.clear();
      }
    }
  }

 private:
  void abandon() {
    command_.reset();
    unsent_.clear();
  }

  void send(std::string_view text) {
    Message frames = mewtocol::seal(header_, asked_as_, text);
    if (asked_as_ != mewtocol::all_units) {
      reply(frames.front());
      unsent_.assign(frames.begin() + 1, frames.end());
    }
  }

  void refuse(unsigned error) {
    abandon();
    send(fmt::format("!{:02X}", error));
  }

  void take_frame() {
    const std::string_view address = as_text(frame_).substr(1, 2);
    const bool is_an_answer = frame_.size() > 3 && (frame_[3] == '$' || frame_[3] == '!');
    const bool is_any = address == "EE" && plc_.model() != Model::fp3;
    if (is_an_answer ||
        (address != fmt::format("{:02}", plc_.unit()) && !is_any && address != "FF")) {
      return;
    }
    header_ = static_cast<char>(frame_[0]);
    asked_as_ = address[0] >= 'E' ? parse_unit(Protocol::mewtocol, address) : plc_.unit();
    const std::optional<mewtocol::Envelope> frame = mewtocol::open_envelope(frame_);
    if (frame_.size() > mewtocol::longest_frame(header_)) {
      refuse(plc_.model() == Model::fp3 ? errors::too_long : errors::format);
    } else if (!frame) {
      refuse(errors::format);
    } else if (!frame->is_intact() || is_damaged_) {
      refuse(errors::bcc);
    } else {
      take_intact(*frame);
    }
  }

  void take_intact(const mewtocol::Envelope& frame) {
    const bool is_first = frame.sign == '#';
    if (is_first && frame.text == "AB") {
      abandon();
    } else if (!unsent_.empty() && !is_first && frame.text.empty() && frame.goes_on) {
      reply(std::move(unsent_.front()));
      unsent_.pop_front();
    } else if (!unsent_.empty() || (is_first && command_)) {
      refuse(errors::procedure);
    } else if ((!is_first && !command_) || command_.value_or("").size() > longest_command) {
      refuse(errors::format);
    } else {
      command_ = std::move(command_).value_or("") + std::string(frame.text);
      if (!frame.goes_on) {
        execute(*std::exchange(command_, std::nullopt));
      } else if (asked_as_ != mewtocol::all_units) {
        reply(mewtocol::prompt(header_, asked_as_));
      }
    }
  }

  void execute(const std::string& text) {
    FieldReader reader(text);
    const Request request = mewtocol::parse_command(reader);
    const std::string head = "$" + request.code.substr(0, 2);
    if (const unsigned error = request.error != 0 ? request.error : access_error(plc_, request)) {
      refuse(error);
    } else if (request.code == "MC" || request.code == "MD") {
      register_points(request);
    } else if (request.code == "MG") {
      monitor();
    } else if (request.code == "EX00RT") {
      tell_type();
    } else if (request.code == "RT") {
      send(fmt::format("{}{}{:02X}00000000", head, plc_.model() == Model::fp3 ? "033510" : "202532",
                       plc_.get(mewtocol::at("WR", 902))));
    } else {
      plc_.set_runs(request.code == "RM" ? request.argument == "RUN" : plc_.runs());
      plc_.write(request.writes, request.values);
      send(head + values_of(request.reads));
    }
  }

  void tell_type() {
    if (plc_.model() == Model::fp3) {
      refuse(errors::not_supported);
      return;
    }
    send(fmt::format("$EX00RT0014A00032{:02X}000000002501", plc_.get(mewtocol::at("WR", 902))));
  }

  std::string values_of(std::span<const Span> spans) const {
    return spans.empty()
               ? ""
               : values_text(*spans[0].first.device, plc_.read(spans), ByteOrder::low_first);
  }

  void register_points(const Request& request) {
    const bool of_contacts = request.code == "MC";
    std::vector<Span>& points = of_contacts ? contacts_ : words_;
    if (request.reads.size() > most_contacts_at_once ||
        points.size() + request.reads.size() >
            (of_contacts ? most_contacts_monitored : most_words_monitored)) {
      refuse(errors::registration);
      return;
    }
    points.insert(points.end(), request.reads.begin(), request.reads.end());
    points.resize(request.argument.empty() ? points.size() : 0);
    send("$" + request.code);
  }

  void monitor() {
    if (contacts_.empty() && words_.empty()) {
      refuse(errors::registration);
      return;
    }
    Bytes packed((contacts_.size() + 7) / 8);
    for (std::size_t i = 0; i < contacts_.size(); ++i) {
      const std::uint32_t on = contacts_[i].count > 0 ? plc_.get(contacts_[i].first) : 0;
      packed[i / 8] = static_cast<Byte>(packed[i / 8] | on << i % 8);
    }
    const std::int64_t scans =
        last_monitored_ ? (last_heard_ - *last_monitored_) / std::max<Duration>(plc_.scan(), 1us)
                        : 10;
    last_monitored_ = last_heard_;
    send(fmt::format("$MG{:X}{:02X}{}{:02X}{}", std::clamp<std::int64_t>(scans, 1, 10),
                     2 * packed.size(), to_hex(packed), 4 * words_.size(), values_of(words_)));
  }

  Plc& plc_;
  Bytes frame_;
  bool is_damaged_ = false;
  Instant last_heard_;
  char header_ = mewtocol::short_header;
  Unit asked_as_{};
  std::optional<std::string> command_;  // While more of it is to come.
  std::deque<Bytes> unsent_;
  std::vector<Span> contacts_;
  std::vector<Span> words_;
  std::optional<Instant> last_monitored_;
};

class DatResponder final : public Responder {
 public:
  explicit DatResponder(Plc& plc) : plc_(plc) {}

  void hear(ByteView bytes, bool damaged, Instant /*now*/) override {
    append(buffer_, bytes);
    ByteView rest = damaged ? ByteView() : buffer_;
    while (!rest.empty()) {
      const std::optional<std::size_t> size = mewtocol::dat::packet_size(rest);
      if (!size || *size > rest.size()) {
        break;
      }
      if (*size > 0) {
        execute(mewtocol::dat::open_packet(rest.first(*size)));
      }
      rest = rest.subspan(std::max<std::size_t>(*size, 1));
    }
    buffer_.erase(buffer_.begin(), buffer_.end() - std::ssize(rest));
  }

  void end_of_frame() override { buffer_.clear(); }

 private:
  /// The area of special registers begins at DT9000 on an FP3.
  void renumber_for_model(Address& address) const {
    const int per_word = 16 / address.device->stride;
    if (plc_.model() == Model::fp3 && address.device->store == "DT" &&
        address.number / per_word >= mewtocol::first_special_register) {
      address.number -=
          (mewtocol::first_special_register - mewtocol::first_fp3_special_register) * per_word;
    }
  }

  void execute(const mewtocol::dat::Packet& packet) {
    if (Unit{packet.destination} != plc_.unit() ||
        (packet.body[1] & mewtocol::dat::answer_flag) != 0) {
      return;
    }
    Request request = mewtocol::dat::parse_command(packet.body);
    for (std::vector<Span>* spans : {&request.reads, &request.writes}) {
      for (Span& span : *spans) {
        renumber_for_model(span.first);
      }
    }
    const unsigned error =
        request.error != 0 || access_error(plc_, request) == 0 ? request.error : errors::data;
    std::vector<std::uint32_t> values;
    if (error == 0) {
      plc_.write(request.writes, request.values);
      values = plc_.read(request.reads);
    }
    reply(mewtocol::dat::seal({packet.source, packet.destination,
                               mewtocol::dat::answer_body(packet.body, values, error)}));
  }

  Plc& plc_;
  Bytes buffer_;
};

}  // namespace

std::unique_ptr<Responder> make_mewtocol_responder(Plc& plc) {
  return std::make_unique<MewtocolResponder>(plc);
}

std::unique_ptr<Responder> make_dat_responder(Plc& plc) {
  return std::make_unique<DatResponder>(plc);
}

}  // namespace mewlink::emulator
