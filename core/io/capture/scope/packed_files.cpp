// Scopes' binary files, in which each channel's samples lie in one block.

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <map>

#include "core/io/capture/scope/scope_recording.h"
#include "core/line/time_stamp.h"
#include "core/text/strings.h"
#include "core/text/utf8.h"

namespace mewlink {
namespace {

struct Packing {
  std::int64_t offset = 0;
  std::int64_t count = 0;
  std::size_t width = 4;
  bool is_float = true;
  bool is_signed = true;
  bool is_big_endian = false;
  double scale = 1;
  double zero = 0;

  float volts_of(ByteView bytes) const {
    std::uint32_t bits = 0;
    for (std::size_t i = 0; i < width; ++i) {
      bits = bits << 8U | bytes[is_big_endian ? i : width - 1 - i];
    }
    const bool is_negative = is_signed && bits >> (8 * width - 1) != 0;
    const auto whole =
        static_cast<double>(bits - (is_negative ? std::int64_t{1} << (8 * width) : 0));
    return usable_volts((is_float ? std::bit_cast<float>(bits) : whole) * scale + zero);
  }
};

/// Shorter than `size` at the end of the file.
Bytes read_at(std::FILE& file, std::int64_t offset, std::size_t size) {
  Bytes bytes(size);
  bytes.resize(fseeko(&file, offset, SEEK_SET) == 0 ? std::fread(bytes.data(), 1, size, &file) : 0);
  return bytes;
}

class PackedRecording final : public ScopeRecording {
 public:
  PackedRecording(File file, std::string name, Facts facts, std::vector<Packing> packings,
                  std::string skipped = {})
      : file_(std::move(file)),
        name_(std::move(name)),
        facts_(std::move(facts)),
        packings_(std::move(packings)),
        skipped_(std::move(skipped)) {}

  const Facts& facts() const override { return facts_; }
  void rewind() override { next_ = 0; }
  std::string cut_reason() const override {
    return is_cut_ ? name_ + " ends before its last sample." : "";
  }
  std::string skipped() const override { return skipped_; }
  std::optional<double> progress() const override {
    return static_cast<double>(next_) /
           static_cast<double>(std::max<std::int64_t>(packings_[0].count, 1));
  }

  void read(std::size_t count, Samples& samples) override {
    const auto wanted = std::min<std::size_t>(count, packings_[0].count - next_);
    std::vector<Bytes> blocks;
    count = wanted;
    for (const Packing& packing : packings_) {
      blocks.push_back(read_at(*file_, packing.offset + next_ * static_cast<int>(packing.width),
                               count * packing.width));
      count = blocks.back().size() / packing.width;
    }
    is_cut_ = is_cut_ || count < wanted;
    for (std::size_t channel = 0; channel < packings_.size(); ++channel) {
      const Packing& packing = packings_[channel];
      for (std::size_t i = 0; i < count; ++i) {
        samples[channel].push_back(
            packing.volts_of(ByteView(blocks[channel]).subspan(i * packing.width)));
      }
    }
    next_ += static_cast<std::int64_t>(count);
  }

 private:
  File file_;
  std::string name_;
  Facts facts_;
  std::vector<Packing> packings_;
  std::string skipped_;
  std::int64_t next_ = 0;
  bool is_cut_ = false;
};

template <typename Number>
Number number_at(ByteView bytes, std::size_t at) {
  static_assert(std::endian::native == std::endian::little, "as the files are");
  Number number{};
  std::memcpy(&number, &bytes[at], sizeof number);
  return number;
}

std::string text_at(ByteView bytes, std::size_t at) {
  const std::string_view text = as_text(bytes.subspan(at, 16));
  return printable(trim(text.substr(0, text.find('\0'))));
}

/// The places in a .bin file's header of one waveform.
namespace waveform {
constexpr std::size_t buffers = 8;
constexpr std::size_t sample_time = 32;
constexpr std::size_t date = 56;
constexpr std::size_t time = 72;
constexpr std::size_t label = 112;
constexpr std::size_t size = 128;
}  // namespace waveform

std::optional<WallTime> date_in(ByteView header) {
  const std::string text = text_at(header, waveform::date) + " " + text_at(header, waveform::time);
  std::string_view rest = text;
  const std::optional<TimeStamp> stamp = take_time_stamp(rest);
  return stamp ? clock_time_of(*stamp) : std::nullopt;
}

/// An .isf file's settings. Their names may be shortened, so they are kept by the shortest form.
class IsfSettings {
 public:
  explicit IsfSettings(std::string_view text) {
    for (std::string_view item : split(text, ';')) {
      const std::size_t space = std::min(item.find(' '), item.size());
      const std::string_view key = item.substr(0, space);
      values_[lower_case(key.substr(key.rfind(':') + 1))] = trim(item.substr(space));
    }
  }

  std::string text(const std::string& key) const {
    const auto found = values_.lower_bound(key);
    return found != values_.end() && found->first.starts_with(key) ? found->second : "";
  }

  double number(const std::string& key, double usual) const {
    return parse_number(text(key)).value_or(usual);
  }

 private:
  std::map<std::string, std::string> values_;
};

}  // namespace

std::unique_ptr<Source> open_scope_bin(File file, const std::string& name,
                                       const CaptureOptions& options) {
  constexpr std::uint32_t most_waveforms = 1024;
  constexpr std::size_t buffer_header = 12;
  file = seekable(std::move(file));
  std::int64_t at = as_text(read_at(*file, 0, 4)) == "RG03" ? 16 : 12;
  const Bytes count = read_at(*file, at - 4, 4);
  const std::uint32_t waveforms = count.size() == 4 ? number_at<std::uint32_t>(count, 0) : 0;
  ScopeRecording::Facts facts;
  std::vector<Packing> packings;
  for (std::uint32_t i = 0; i < std::min(waveforms, most_waveforms); ++i) {
    const Bytes header = read_at(*file, at, waveform::size);
    if (header.size() < waveform::size) {
      break;
    }
    at += number_at<std::uint32_t>(header, 0);
    const std::string label = text_at(header, waveform::label);
    for (std::uint32_t buffer = 0;
         buffer < std::min(number_at<std::uint32_t>(header, waveform::buffers), 2U); ++buffer) {
      Bytes about = read_at(*file, at, buffer_header);
      about.resize(buffer_header);
      const Packing packing{at + number_at<std::uint32_t>(about, 0),
                            number_at<std::uint32_t>(about, 8) / 4};
      at = packing.offset + number_at<std::uint32_t>(about, 8);
      // Of peak detection there is a second buffer, and of segmented memory more of one name.
      if (buffer == 0 && number_at<std::uint16_t>(about, 6) == 4 &&
          std::ranges::count(facts.channels, label) == 0 &&
          (packings.empty() || packing.count == packings[0].count)) {
        facts.channels.push_back(label.empty() ? fmt::format("CH{}", i + 1) : label);
        facts.sample_time = Seconds(number_at<double>(header, waveform::sample_time));
        facts.start = date_in(header);
        packings.push_back(packing);
      }
    }
  }
  if (packings.empty()) {
    fail("{} is a scope's .bin file, but it is cut off or has no analog channel.", name);
  }
  const std::string skipped =
      packings.size() < waveforms
          ? fmt::format(
                "{} has {} waveforms, of which only the first of each analog channel was read.",
                name, waveforms)
          : "";
  return open_scope(
      std::make_unique<PackedRecording>(std::move(file), name, facts, packings, skipped), name,
      options);
}

std::unique_ptr<Source> open_isf(File file, const std::string& name,
                                 const CaptureOptions& options) {
  constexpr std::size_t longest_header = 4096;
  file = seekable(std::move(file));
  const Bytes bytes = read_at(*file, 0, longest_header);
  const std::string_view head = as_text(bytes);
  const std::size_t mark = head.find('#', head.find(":CURV"));
  const IsfSettings settings(head.substr(0, mark));
  const double width = settings.number("byt_n", 0);
  if (mark == std::string_view::npos || mark + 11 > head.size() ||
      (width != 1 && width != 2 && width != 4)) {
    fail(
        "{} is a Tektronix .isf file, but it is cut off or not binary. Save it with binary "
        "encoding, or as CSV.",
        name);
  }
  const std::size_t digits = std::clamp(head[mark + 1] - '0', 0, 9);
  const double scale = settings.number("ymu", 1);
  const Packing packing{
      .offset = static_cast<std::int64_t>(mark + 2 + digits),
      .count = std::max<std::int64_t>(parse_integer(head.substr(mark + 2, digits)).value_or(0), 0) /
               static_cast<int>(width),
      .width = static_cast<std::size_t>(width),
      .is_float = settings.text("bn_f") == "FP" && width == 4,
      .is_signed = settings.text("bn_f") != "RP",
      .is_big_endian = settings.text("byt_o") != "LSB",
      .scale = scale,
      .zero = settings.number("yze", 0) - settings.number("yof", 0) * scale};
  std::string channel = settings.text("wfi");
  std::erase(channel, '"');
  const ScopeRecording::Facts facts{
      {channel.empty() ? "CH1" : printable(channel.substr(0, channel.find(',')))},
      Seconds(settings.number("xin", 0))};
  return open_scope(
      std::make_unique<PackedRecording>(std::move(file), name, facts, std::vector{packing}), name,
      options);
}

}  // namespace mewlink
