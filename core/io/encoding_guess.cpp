// A few station names are too little for statistics, so uchardet only tips the balance. Each code
// page is judged by how usual the characters are that it would make of the bytes above 7F.

#include "core/io/encoding_guess.h"

#include <algorithm>
#include <map>
#include <memory>

#include <uchardet/uchardet.h>

#include "core/line/bytes.h"
#include "core/text/strings.h"

namespace mewlink {
namespace {

constexpr double usual = 1;
constexpr double fair = 0.6;
constexpr double rare = 0.3;
constexpr double impossible = -1;
constexpr double detector_bonus = 0.1;

/// A byte above 7F, between its neighbours.
struct Place {
  Byte before;
  Byte byte;
  Byte after;
};

struct Character {
  std::size_t size;
  double plausibility;
};

constexpr bool within(Byte byte, Byte first, Byte last) {
  return byte >= first && byte <= last;
}

constexpr bool is_ascii_letter(Byte byte) {
  return within(byte | 0x20, 'a', 'z');
}

/// Accented letters stand among plain ones, and signs such as the degree stand alone.
Character as_western(const Place& at) {
  constexpr std::string_view signs =
      "\x80\x84\x85\x91\x92\x93\x94\x96\x97\xA0\xA7\xB0\xB1\xB2\xB3\xB5\xD7\xD8";
  const bool is_in_word = is_ascii_letter(at.before) || is_ascii_letter(at.after);
  const bool is_alone = at.before < 0x80 && at.after < 0x80;
  if (signs.find(static_cast<char>(at.byte)) != std::string_view::npos && is_alone) {
    return {1, 0.8};
  }
  return {1, at.byte >= 0xC0 && (is_in_word || is_alone) ? 0.9 : 0};
}

Character as_japanese(const Place& at) {
  if (within(at.byte, 0xA1, 0xDF)) {
    return {1, at.byte >= 0xDE ? usual : rare};  // Half-width katakana, and their voicing marks.
  }
  if (!within(at.after, 0x40, 0xFC) || at.byte == 0x80 || at.byte == 0xA0 || at.byte > 0xFC) {
    return {1, impossible};
  }
  if (is_ascii_letter(at.before) && is_ascii_letter(at.after)) {
    return {2, at.byte <= 0x98 ? fair : 0};
  }
  return {2, at.byte <= 0x98 ? usual : rare};  // Kana and the first level of kanji.
}

Character as_chinese(const Place& at) {
  if (!within(at.byte, 0x81, 0xFE) || !within(at.after, 0x40, 0xFE)) {
    return {1, impossible};
  }
  if (at.byte < 0xA1 || at.after < 0xA1) {
    return {2, 0};  // Beyond GB 2312.
  }
  return {2, within(at.byte, 0xB0, 0xD7) || at.byte <= 0xA3 ? usual : rare};
}

struct CodePage {
  std::string_view name;
  std::string_view detector_name;
  Character (*read)(const Place&);
};

constexpr auto code_pages = std::to_array<CodePage>({
    {"Windows-1252", "windows-1252", as_western},
    {"CP932", "shift_jis", as_japanese},
    {"GBK", "gb18030", as_chinese},
});

double plausibility(ByteView bytes, const CodePage& page) {
  double sum = 0;
  double count = 0;
  for (std::size_t i = 0; i < bytes.size();) {
    if (bytes[i] < 0x80) {
      ++i;
      continue;
    }
    const Character character = page.read(
        {i > 0 ? bytes[i - 1] : Byte{}, bytes[i], i + 1 < bytes.size() ? bytes[i + 1] : Byte{}});
    sum += character.plausibility;
    ++count;
    i += character.size;
  }
  return sum / std::max(count, 1.0);
}

std::string detected_charset(std::string_view bytes) {
  const std::unique_ptr<uchardet, decltype(&uchardet_delete)> detector(uchardet_new(),
                                                                       uchardet_delete);
  uchardet_handle_data(detector.get(), bytes.data(), bytes.size());
  uchardet_data_end(detector.get());
  return lower_case(uchardet_get_charset(detector.get()));
}

}  // namespace

std::vector<std::string> rank_code_pages(std::string_view bytes) {
  const std::string detected = detected_charset(bytes);
  std::multimap<double, std::string_view, std::greater<>> ranked;
  for (const CodePage& page : code_pages) {
    ranked.emplace(
        plausibility(as_bytes(bytes), page) + (page.detector_name == detected ? detector_bonus : 0),
        page.name);
  }
  std::vector<std::string> names;
  names.reserve(ranked.size());
  for (const auto& [score, name] : ranked) {
    names.emplace_back(name);
  }
  return names;
}

}  // namespace mewlink
