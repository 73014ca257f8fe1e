// An FX on a computer link (FX-485PC-IF manual, chapters 3 to 6).

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "core/protocols/check_code.h"
#include "core/protocols/fxlink/fxlink.h"
#include "emulator/plc/responder.h"

namespace mewlink::emulator {
namespace {

namespace fx_errors = fxlink::errors;

Address d(int number) {
  return {find_device(fxlink::devices, "D"), number};
}

Address m(int number) {
  return {find_device(fxlink::devices, "M"), number};
}

/// What D8063 shows, with M8063 on, since these get no NAK.
enum class SilentError : Word { parity = 6301, not_global = 6305, time_out = 6306 };

/// The most that one command takes, on an FX2C and on an FX0N (4.7.1 and chapter 5).
struct Limit {
  std::string_view code;
  std::array<int, 2> of_bit_devices;
  std::array<int, 2> of_words;
};

constexpr auto limits = std::to_array<Limit>({{"BR", {256, 54}},
                                              {"BW", {160, 46}},
                                              {"BT", {20, 10}},
                                              {"WR", {32, 13}, {64, 13}},
                                              {"QR", {32, 13}, {64, 13}},
                                              {"WW", {10, 10}, {64, 11}},
                                              {"QW", {10, 10}, {64, 11}},
                                              {"WT", {10, 6}, {10, 6}}});

/// D8120 (3.2). The manual's parity rows may be swapped; these are the later models'.
Word format_register(const PortSettings& settings) {
  constexpr std::array rates = {300, 600, 1200, 2400, 4800, 9600, 19200};
  const auto& [baud, format] = settings.line;
  const auto rate = static_cast<unsigned>(
      3 + std::min<std::ptrdiff_t>(std::ranges::find(rates, baud) - rates.begin(), 6));
  const unsigned parity = format.parity == Parity::even ? 3 : format.parity_bits();
  return static_cast<Word>((format.data_bits == 8 ? 1U : 0U) | parity << 1 |
                           (format.stop_bits == 2 ? 8U : 0U) | rate << 4 |
                           (settings.variant.sum_check ? 0x2000U : 0U) | 0x4000U |
                           (settings.variant.fx_format == 4 ? 0x8000U : 0U));
}

class FxResponder final : public Responder {
 public:
  FxResponder(Plc& plc, const PortSettings& settings)
      : plc_(plc), variant_(settings.variant), model_index_(plc.model() == Model::fx0n ? 1 : 0) {
    if (plc.get(d(8120)) == 0) {
      plc.set(d(8120), format_register(settings));
      plc.set(d(8121), number(plc.unit()));
      plc.set(d(8010), static_cast<std::uint32_t>(plc.scan() / 100us));
    }
  }

  void hear(ByteView bytes, bool damaged, Instant now) override {
    tick(now);
    last_heard_ = now;
    if (damaged) {
      note(SilentError::parity);
      return;
    }
    for (const Byte byte : bytes) {
      if (byte == ascii::enq) {
        text_.emplace();
      } else if (byte == ascii::eot || byte == ascii::ff || byte == ascii::ack ||
                 byte == ascii::nak || byte == ascii::stx ||
                 text_.value_or("").size() > fxlink::longest_frame) {
        text_.reset();
      } else if (text_) {
        text_->push_back(static_cast<char>(byte));
        take_if_complete();
      }
    }
  }

  void tick(Instant now) override {
    const std::uint32_t setting = text_ ? plc_.get(d(8129)) : 0;
    if (text_ && now - last_heard_ > (setting == 0 ? 100ms : 10ms * setting)) {
      note(SilentError::time_out);
    }
  }

 private:
  void note(SilentError error) {
    text_.reset();
    plc_.set(m(8063), 1);
    plc_.set(d(8063), static_cast<Word>(error));
  }

  void take_if_complete() {
    constexpr std::size_t address_size = 4;
    const std::string_view text = *text_;
    FieldReader reader(text.substr(std::min(address_size, text.size())));
    const fxlink::Command command = fxlink::parse_command(reader);
    const std::size_t sum_size = variant_.sum_check ? 2 : 0;
    const std::size_t ruled = address_size + command.size + sum_size;
    std::size_t size = ruled;
    unsigned error = command.request.error;
    if (variant_.fx_format == 4 && text.ends_with("\r\n")) {
      size = text.size() - 2;
      error = size != ruled ? fx_errors::character_area : error;
    } else if (variant_.fx_format == 4 || !command.is_complete || text.size() < ruled) {
      return;
    }
    const std::string frame = *std::exchange(text_, std::nullopt);
    if (size >= address_size + sum_size) {
      const ByteView summed = as_bytes(frame).first(size - sum_size);
      const bool sum_is_right =
          sum_size == 0 || read_digits(as_bytes(frame).subspan(summed.size(), 2)) ==
                               check_code(CheckMethod::sum, summed);
      take(frame, command, sum_is_right ? error : fx_errors::sum);
    }
  }

  /// Of several errors, the lowest is sent.
  void take(std::string_view frame, const fxlink::Command& command, unsigned error) {
    const Request& request = command.request;
    const bool is_global = frame.starts_with("FF");
    if (is_global && request.code != "GW") {
      note(SilentError::not_global);
    }
    if (is_global ? request.code != "GW"
                  : !frame.starts_with(fmt::format("{:02X}", number(plc_.unit())))) {
      return;
    }
    const std::string_view pc = frame.substr(2, 2);
    error = error == 0 && !is_possible(request) ? fx_errors::character_area : error;
    error = error == 0 && pc != "FF" ? fx_errors::pc_number : error;
    error = error == 0 && request.code == (plc_.runs() ? "RR" : "RS") ? fx_errors::remote : error;
    const std::string data = error == 0 ? execute(request) : fmt::format("{:02X}", error);
    if (request.code != "GW") {
      const Byte good = data.empty() ? ascii::ack : ascii::stx;
      reply(fxlink::seal(variant_, error != 0 ? ascii::nak : good, plc_.unit(), pc, data),
            command.wait);
    }
    if (error == 0 && std::ranges::count(addresses_in(request.writes), d(8128)) != 0) {
      send_on_demand(command.wait);
    }
  }

  bool is_possible(const Request& request) const {
    const std::span<const Span> spans = request.reads.empty() ? request.writes : request.reads;
    const auto* limit = std::ranges::find(limits, request.code, &Limit::code);
    if (limit == limits.end()) {
      return std::ssize(request.argument) <= std::array{254, 25}[model_index_];
    }
    const Device& device = *spans[0].first.device;
    const int items = static_cast<int>(addresses_in(spans).size()) * (device.bits == 32 ? 2 : 1);
    return plc_.holds(spans) &&
           items <= (device.stride == 1 ? limit->of_bit_devices : limit->of_words)[model_index_];
  }

  std::string execute(const Request& request) {
    if (request.code == "PC") {
      return std::array{"8D", "8E"}[model_index_];
    }
    if (request.code == "TT") {
      return fmt::format("{:02X}{}", request.argument.size(), request.argument);
    }
    if (request.code == "GW") {
      plc_.set(m(8126), request.argument == "1" ? 1 : 0);
    } else if (request.code == "RR" || request.code == "RS") {
      plc_.set_runs(request.code == "RR");
      if (!plc_.runs()) {
        plc_.set(m(8126), 0);  // 5.9.1
      }
      for (const int forced_run : {8000, 8035, 8036}) {
        plc_.set(m(forced_run), plc_.runs() ? 1 : 0);
      }
    }
    plc_.write(request.writes, request.values);
    return request.reads.empty() ? ""
                                 : values_text(*request.reads[0].first.device,
                                               plc_.read(request.reads), ByteOrder::high_first);
  }

  /// 5.10: a length in D8128 sends that much from the register named in D8127.
  void send_on_demand(Duration wait) {
    const Span data{d(static_cast<int>(plc_.get(d(8127)))), static_cast<int>(plc_.get(d(8128)))};
    const bool fits = data.count <= std::array{64, 13}[model_index_] && plc_.holds({&data, 1});
    plc_.set(m(8128), fits ? 0 : 1);
    std::string text;
    for (const std::uint32_t value : fits ? plc_.read({&data, 1}) : std::vector<std::uint32_t>()) {
      text += plc_.get(m(8129)) != 0 ? fmt::format("{:02X}", value & 0xFFU)
                                     : fmt::format("{:04X}", value);
    }
    if (!text.empty()) {
      reply(fxlink::seal(variant_, ascii::stx, plc_.unit(), "FE", text), wait);
    }
  }

  Plc& plc_;
  Variant variant_;
  std::size_t model_index_;
  std::optional<std::string> text_;  // What has come since an ENQ.
  Instant last_heard_;
};

}  // namespace

std::unique_ptr<Responder> make_fx_responder(Plc& plc, const PortSettings& settings) {
  return std::make_unique<FxResponder>(plc, settings);
}

}  // namespace mewlink::emulator
