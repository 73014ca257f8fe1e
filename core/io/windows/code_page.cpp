#include "core/io/code_page.h"

#include <algorithm>

#include "core/io/windows/win32.h"
#include "core/text/names.h"

namespace mewlink::native {
namespace {

// Windows has numbers for these two, but does not convert them.
constexpr UINT utf16_low_first = 1200;
constexpr UINT utf16_high_first = 1201;

constexpr auto code_pages = std::to_array<Named<UINT>>({
    {CP_UTF8, "utf8"},
    {utf16_low_first, "utf16"},
    {utf16_low_first, "utf16le"},
    {utf16_high_first, "utf16be"},
    {936, "gbk"},
    {936, "gb2312"},
    {54936, "gb18030"},
    {950, "big5"},
    {949, "euckr"},
    {20932, "eucjp"},
    {28591, "latin1"},
    {20866, "koi8r"},
    {20127, "ascii"},
});

std::optional<UINT> code_page_named(const std::string& encoding) {
  constexpr int before_first_iso_page = 28590;
  constexpr std::int64_t highest = 0xFFFF;
  std::string name = lower_case(encoding);
  std::erase_if(name, [](char one) { return one == '-' || one == '_'; });
  for (const auto& [prefix, first] : {std::pair<std::string_view, int>("cp", 0),
                                      {"windows", 0},
                                      {"iso8859", before_first_iso_page}}) {
    const std::int64_t number =
        name.starts_with(prefix) ? parse_integer(name.substr(prefix.size())).value_or(0) : 0;
    if (number > 0 && number <= highest &&
        IsValidCodePage(static_cast<UINT>(first + number)) != 0) {
      return first + number;
    }
  }
  return value_named(code_pages, name);
}

Converted from_utf16(std::string_view bytes, bool is_high_first) {
  std::wstring text;
  for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
    const auto half = [&](bool is_high) {
      return static_cast<unsigned char>(bytes[at + (is_high == is_high_first ? 0 : 1)]);
    };
    text += static_cast<wchar_t>(half(true) << 8 | half(false));
  }
  const bool has_whole_pairs =
      text.empty() ||
      WideCharToMultiByte(CP_UTF8, WC_ERR_INVALID_CHARS, text.data(), static_cast<int>(text.size()),
                          nullptr, 0, nullptr, nullptr) > 0;
  return {win32::narrow(bytes.size() % 2 == 0 ? text : text + L'\xFFFD'),
          has_whole_pairs && bytes.size() % 2 == 0};
}

}  // namespace

std::optional<Converted> to_utf8(std::string_view bytes, const std::string& encoding) {
  const std::optional<UINT> page = code_page_named(encoding);
  if (!page) {
    return std::nullopt;
  }
  if (page == utf16_low_first || page == utf16_high_first) {
    return from_utf16(bytes, page == utf16_high_first);
  }
  std::wstring text(bytes.size(), L'\0');
  const auto convert_with = [&](DWORD flags) {
    return MultiByteToWideChar(*page, flags, bytes.data(), static_cast<int>(bytes.size()),
                               text.data(), static_cast<int>(text.size()));
  };
  const int size = convert_with(MB_ERR_INVALID_CHARS);
  text.resize(size > 0 ? size : convert_with(0));
  // Windows gives control codes and private characters for the bytes that a code page leaves out.
  const bool has_unassigned =
      page != CP_UTF8 && std::ranges::any_of(text, [](wchar_t one) {
        return (one >= 0x80 && one <= 0x9F) || (one >= 0xE000 && one <= 0xF8FF);
      });
  return Converted{win32::narrow(text), (size > 0 || bytes.empty()) && !has_unassigned};
}

}  // namespace mewlink::native
