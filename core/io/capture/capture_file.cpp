#include "core/io/capture/capture_file.h"

#include <algorithm>
#include <set>

#include "core/io/capture/log/log_reader.h"
#include "core/io/capture/pcap/pcap_reader.h"
#include "core/io/capture/scope/scope_recording.h"
#include "core/io/capture/sigrok/sigrok_reader.h"
#include "core/io/capture/text/text_captures.h"
#include "core/io/encoding.h"
#include "core/io/system_paths.h"
#include "core/io/workbook.h"
#include "core/network/file/network_file.h"
#include "core/text/error.h"

namespace mewlink {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t head_bytes = std::size_t{1} << 16;

struct BinaryFormat {
  std::string_view name;
  std::string_view magic;
  std::unique_ptr<Source> (*open)(File, const std::string&, const CaptureOptions&) = nullptr;
};

/// Those without a reader are often mistaken for captures, and must not pass as bare bytes.
constexpr auto binary_formats = std::to_array<BinaryFormat>({
    {"pcap", "\xD4\xC3\xB2\xA1"sv, open_pcap},
    {"pcap", "\xA1\xB2\xC3\xD4"sv, open_pcap},
    {"pcap", "\x4D\x3C\xB2\xA1"sv, open_pcap},  // With nanoseconds.
    {"pcap", "\xA1\xB2\x3C\x4D"sv, open_pcap},
    {"pcapng", pcapng_magic, open_pcap},
    {"sr", "PK\x03\x04"sv, open_sigrok},
    {"scope-bin", "AG10"sv, open_scope_bin},
    {"scope-bin", "AG01"sv, open_scope_bin},
    {"scope-bin", "RG01"sv, open_scope_bin},
    {"scope-bin", "RG03"sv, open_scope_bin},
    {"isf", ":WFMP"sv, open_isf},
    {"gzip", "\x1F\x8B\x08"sv},
    {"PNG", "\x89PNG"sv},
    {"JPEG", "\xFF\xD8\xFF\xE0"sv},
    {"PDF", "%PDF-"sv},
    {"Office", "\xD0\xCF\x11\xE0"sv},
    {"Saleae binary", "<SALEAE>"sv},
    {"program", "\177ELF"sv},
});

struct TableFormat {
  std::string_view name;
  bool (*fits)(Head);
  std::unique_ptr<Source> (*open)(TextLines, const CaptureOptions&);
};

constexpr auto table_formats = std::to_array<TableFormat>({
    {"vcd", is_vcd, open_vcd},
    {"saleae", is_saleae_table, open_saleae_table},
    {"scope-csv", is_scope_table, open_scope_table},
    {"levels", is_level_table, open_level_table},
});

constexpr std::string_view bare_name = "bin";

class BareBytes final : public Source {
 public:
  BareBytes(File file, const CaptureOptions& options, std::string doubt)
      : file_(std::move(file)),
        info_{.origin = "bare bytes",
              .line = with_hints({}, options.line),
              .timestamps = Timestamps::none,
              .sees_errors = false},
        doubt_(std::move(doubt)) {}

  const SourceInfo& info() const override { return info_; }
  std::string skipped() const override { return doubt_; }
  std::optional<double> progress() const override { return progress_in(file_.get()); }

  std::optional<Chunk> next() override {
    block_.resize(head_bytes);
    block_.resize(std::fread(block_.data(), 1, block_.size(), file_.get()));
    return block_.empty() ? std::nullopt : std::optional(Chunk{.bytes = block_});
  }

 private:
  File file_;
  SourceInfo info_;
  std::string doubt_;
  Bytes block_;
};

/// The start of a file, read as text.
struct Opening {
  std::string encoding;
  std::string text;
  std::vector<std::string_view> lines;  // Those that are not blank.
  const TableFormat* table = nullptr;
  LogSign log = LogSign::none;

  Opening(std::string_view bytes, const CaptureOptions& options) {
    // A log's few other characters may be too few to tell a code page by, but one makes sense of
    // it.
    const std::vector<std::string> encodings =
        options.encoding.empty() ? likely_encodings(bytes) : std::vector{options.encoding};
    const bool is_ascii = std::ranges::all_of(bytes, [](char one) { return one > 0; });
    for (const std::string& candidate : encodings) {
      read(bytes, candidate, options.format);
      if (table != nullptr || log == LogSign::directions || is_ascii || encodings.size() == 1) {
        return;
      }
    }
    read(bytes, encodings.front(), options.format);
  }

  Opening(const Opening&) = delete;
  Opening& operator=(const Opening&) = delete;

  bool is_text() const { return !lines.empty() && std::ranges::none_of(text, is_control); }

 private:
  static bool is_control(char one) {
    return one >= 0 && one < ' ' && one != '\n' && one != '\t' && one != '\x1A' && one != '\x1B';
  }

  bool is_mostly_text() const {
    return std::ranges::count_if(text, is_control) * 8 < std::ssize(text);
  }

  /// Of random bytes, half are not ASCII and a ninth are control characters.
  bool looks_random(std::string_view bytes) const {
    const auto high =
        std::ranges::count_if(bytes, [](char one) { return static_cast<Byte>(one) > 0x7F; });
    return !encoding.starts_with("UTF-16") && high * 5 > std::ssize(bytes) * 2 &&
           std::ranges::count_if(bytes, is_control) * 16 > std::ssize(bytes);
  }

  void read(std::string_view bytes, const std::string& candidate, const std::string& format) {
    encoding = candidate;
    text = decode_leniently(bytes, encoding);
    lines = split(text, '\n');
    if (bytes.size() == head_bytes && lines.size() > 1) {
      lines.pop_back();
    } else if (bytes.size() == head_bytes) {
      lines[0] = lines[0].substr(0, std::min(lines[0].find_last_of(" ,"), lines[0].size() / 2 * 2));
    }
    std::erase_if(lines, [](std::string_view line) { return trim(line).empty(); });
    lines.resize(std::min(lines.size(), head_lines));
    if (lines.empty()) {
      return;
    }
    if (!is_text() && format.empty()) {
      // A terminal program may write the line's control bytes as they are.
      table = nullptr;
      log = is_mostly_text() && !looks_random(bytes) && log_sign_in(lines) == LogSign::directions
                ? LogSign::directions
                : LogSign::none;
      return;
    }
    const auto* found = std::ranges::find_if(table_formats, [&](const TableFormat& one) {
      return format.empty() ? one.fits(lines) : one.name == format;
    });
    table = found != table_formats.end() ? found : nullptr;
    log = table == nullptr ? log_sign_in(lines) : LogSign::none;
  }
};

/// Traffic that is text has its own line ends, which must not be taken for those of a list.
bool is_raw_traffic(std::string_view bytes, const Opening& opening) {
  if (opening.lines.empty() || opening.encoding.starts_with("UTF-16") ||
      from_readable(opening.text).size() != opening.text.size() ||
      opening.lines[0].find_first_of("%<~@") != 0 ||
      opening.lines[0].find(' ') != std::string::npos) {
    return false;
  }
  const bool is_mewtocol =
      opening.lines[0].size() > 3 && opening.lines[0].find_first_of("#$!") == 3;
  const auto returns = std::ranges::count(bytes, '\r');
  const auto feeds = std::ranges::count(bytes, '\n');
  const bool never_ends = feeds == 0 && bytes.size() == head_bytes;
  return never_ends || returns > (is_mewtocol ? feeds : 0);
}

/// Whether the lines are like those of a scale, a reader or a GPS: short, of a few forms, with
/// numbers and without sentences, and ended as on a serial line.
bool looks_like_messages(std::string_view bytes, const Opening& opening) {
  constexpr std::size_t longest_message = 128;
  constexpr std::size_t forms_of_any_device = 3;
  std::set<std::string> forms;
  std::size_t messages = 0;
  std::size_t marked = 0;
  for (const std::string_view line : opening.lines) {
    std::string form;
    std::ranges::copy_if(line.substr(0, 6), std::back_inserter(form), [](char one) {
      return std::isalpha(static_cast<Byte>(one)) != 0 && !is_hex_digit(one);
    });
    forms.insert(form);
    const auto words = std::ranges::count_if(split(line, ' '), [](std::string_view word) {
      return word.size() > 2 && word[1] >= 'a' && word[1] <= 'z';
    });
    std::string_view start = line;
    const bool is_logged = take_time_stamp(start).value_or(TimeStamp{}).is_of_day;
    messages += line.size() <= longest_message && words < 2 && !is_logged &&
                        printable_run(as_bytes(line)) == line.size()
                    ? 1
                    : 0;
    marked += line.find_first_of("$!*") == 0 && !all_hex(as_bytes(line.substr(1, 2))) ? 1 : 0;
  }
  const std::size_t lines = opening.lines.size();
  const bool has_serial_ends = bytes.find('\r') != std::string_view::npos || marked * 2 > lines;
  const bool has_only_returns = has_serial_ends && bytes.find('\n') == std::string_view::npos;
  return has_serial_ends && (opening.log == LogSign::none || marked == lines) &&
         messages * 10 >= lines * 9 &&
         (has_only_returns || (lines > 1 && forms.size() <= forms_of_any_device + lines / 8));
}

/// socat -x writes a row such as " 05 03" under each heading, and -v alone the text.
bool shows_hex_after_heading(std::string_view text) {
  const std::string_view row =
      text.substr(std::min(text.find('\n', text.find(" from=0 to=")), text.size()));
  return row.starts_with("\n ") && hex_run(as_bytes(row.substr(2))) == 2;
}

std::unique_ptr<Source> open_by_text(File file, const std::string& name,
                                     const CaptureOptions& options) {
  const std::string bytes = peek(*file, head_bytes);
  const Opening opening(bytes, options);
  if (options.format.empty() && opening.is_text() && opening.table == nullptr &&
      opening.log <= LogSign::bytes && looks_like_network(opening.text)) {
    fail("{0} is a network file, not a capture. Try: mewlink check {0}", name);
  }
  if (opening.table != nullptr) {
    return opening.table->open(TextLines(seekable(std::move(file)), name, opening.encoding),
                               options);
  }
  const bool is_named = !options.format.empty();
  if (!is_named &&
      (is_raw_traffic(bytes, opening) || (!opening.is_text() && opening.log == LogSign::none))) {
    return std::make_unique<BareBytes>(std::move(file), options, "");
  }
  if (opening.text.find(" from=0 to=") != std::string::npos &&
      !shows_hex_after_heading(opening.text)) {
    fail(
        "{} is from socat -v, which writes most bytes that are not text as dots. Log with socat "
        "-x.",
        name);
  }
  if (!is_named && looks_like_messages(bytes, opening)) {
    return std::make_unique<BareBytes>(
        std::move(file), options,
        name + " is not a log, so its text was read as the traffic itself.");
  }
  if (std::unique_ptr<Source> log = open_log(
          TextLines(seekable(std::move(file)), name, opening.encoding), opening.lines, options)) {
    return log;
  }
  fail(
      "{} shows no traffic: no line has bytes in hex, or a frame as text. Turn on the logger's raw "
      "or debug output, or give --input-format bin if the text itself is the traffic.",
      name);
}

const BinaryFormat* binary_format_of(std::FILE& file) {
  const std::string start = peek(file, 8);
  const auto* found = std::ranges::find_if(
      binary_formats, [&start](const BinaryFormat& one) { return start.starts_with(one.magic); });
  return found != binary_formats.end() ? found : nullptr;
}

}  // namespace

std::vector<std::string_view> capture_formats() {
  std::vector<std::string_view> names = {"pcap", "pcapng", "sr", "scope-bin", "isf", bare_name};
  std::ranges::transform(table_formats, std::back_inserter(names), &TableFormat::name);
  std::ranges::copy(log_format_names(), std::back_inserter(names));
  return names;
}

bool is_binary_capture(const std::string& path) {
  const File file = open_input(path);
  const BinaryFormat* format = binary_format_of(*file);

  return format != nullptr && format->open != nullptr && !is_workbook(as_bytes(peek(*file, 512)));
}

bool is_capture(const std::string& path) {
  const File file = open_input(path);
  if (binary_format_of(*file) != nullptr) {
    return is_binary_capture(path);
  }
  const std::string bytes = peek(*file, head_bytes);
  const Opening opening(bytes, {});
  return opening.table != nullptr || opening.log > LogSign::bytes ||
         (!looks_like_network(opening.text) &&
          (opening.log != LogSign::none || (!bytes.empty() && !opening.is_text())));
}

std::unique_ptr<Source> open_capture(File file, const std::string& name,
                                     const CaptureOptions& options) {
  if (const std::vector<std::string_view> names = capture_formats();
      !options.format.empty() && std::ranges::count(names, options.format) == 0) {
    fail("'{}' is not an input format. {}", options.format, suggestion(options.format, names));
  }
  if (peek(*file, 1).empty()) {
    fail("{} is empty.", name);
  }
  if (options.format == bare_name) {
    return std::make_unique<BareBytes>(std::move(file), options, "");
  }
  const auto* named = std::ranges::find(binary_formats, options.format, &BinaryFormat::name);
  const BinaryFormat* format = named != binary_formats.end() ? named : nullptr;
  format = options.format.empty() ? binary_format_of(*file) : format;
  if (is_workbook(as_bytes(peek(*file, 512)))) {
    fail("{0} is a workbook, not a capture. For a network, try: mewlink check {0}", name);
  }
  if (format != nullptr && format->open == nullptr) {
    fail("{} is a {} file, not a capture that mewlink reads. Unpack or export it first.", name,
         format->name);
  }
  return format != nullptr ? format->open(std::move(file), name, options)
                           : open_by_text(std::move(file), name, options);
}

std::unique_ptr<Source> open_capture(const std::string& path, const CaptureOptions& options) {
  if (is_device(path) && path != "/dev/stdin") {
    fail("{0} is a device, not a capture file. To listen to it, use: mewlink tap {0}", path);
  }
  return open_capture(open_input(path), input_name(path), options);
}

}  // namespace mewlink
