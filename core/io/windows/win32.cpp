#include "core/io/windows/win32.h"

#include <array>
#include <bit>

#include <io.h>

#include "core/text/strings.h"

namespace mewlink::win32 {

std::wstring wide(std::string_view utf8) {
  std::wstring text(utf8.size(), L'\0');
  text.resize(MultiByteToWideChar(CP_UTF8, 0, utf8.data(), static_cast<int>(utf8.size()),
                                  text.data(), static_cast<int>(text.size())));
  return text;
}

std::string narrow(std::wstring_view utf16) {
  constexpr std::size_t most_growth = 3;
  std::string text(utf16.size() * most_growth, '\0');
  text.resize(WideCharToMultiByte(CP_UTF8, 0, utf16.data(), static_cast<int>(utf16.size()),
                                  text.data(), static_cast<int>(text.size()), nullptr, nullptr));
  return text;
}

std::string error_text(DWORD error) {
  std::array<wchar_t, 512> words{};
  const DWORD size = FormatMessageW(FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_IGNORE_INSERTS,
                                    nullptr, error, 0, words.data(), words.size(), nullptr);
  const std::string text = narrow({words.data(), size});
  return text.empty() ? "error " + std::to_string(error)
                      : text.substr(0, text.find_last_not_of(". \r\n") + 1);
}

HANDLE handle_of(std::FILE* file) {
  return std::bit_cast<HANDLE>(_get_osfhandle(_fileno(file)));
}

std::string com_name(std::string_view text) {
  constexpr std::string_view device_prefix = R"(\\.\)";
  constexpr std::string_view com = "com";
  text.remove_prefix(text.starts_with(device_prefix) ? device_prefix.size() : 0);
  text.remove_suffix(text.ends_with(':') ? 1 : 0);
  const bool is_port = text.size() > com.size() && lower_case(text).starts_with(com) &&
                       text.find_first_not_of("0123456789", com.size()) == std::string_view::npos;
  return is_port ? "COM" + std::string(text.substr(com.size())) : "";
}

bool names_device(std::string_view path) {
  const std::string_view name = path.substr(path.find_last_of("/\\") + 1);
  const std::string stem = lower_case(trim(name.substr(0, name.find_first_of(".:"))));
  const bool is_numbered = stem.size() == 4 && stem.back() >= '1' && stem.back() <= '9' &&
                           (stem.starts_with("com") || stem.starts_with("lpt"));
  return is_numbered || stem == "aux" || stem == "con" || stem == "prn" ||
         (stem == "nul" && name.size() > stem.size());
}

}  // namespace mewlink::win32
