#include "core/text/csv.h"

#include <optional>

#include "core/text/strings.h"
#include "core/text/utf8.h"

namespace mewlink {
namespace {

/// The quoted cell that `text` starts with, if it is one. `text` is then left at what follows.
std::optional<std::string> take_quoted(std::string_view& text, char separator) {
  const std::size_t open = text.find_first_not_of(' ');
  if (open == std::string_view::npos || text[open] != '"') {
    return std::nullopt;
  }
  std::string cell;
  for (std::size_t at = open + 1; at < text.size(); ++at) {
    if (text[at] != '"' || text.substr(at + 1).starts_with('"')) {
      cell += text[at];
      at += text[at] == '"' ? 1 : 0;
      continue;
    }
    const std::size_t next = std::min(text.find_first_not_of(' ', at + 1), text.size());
    if (next < text.size() && text[next] != separator && text[next] != '\n') {
      return std::nullopt;
    }
    text.remove_prefix(next);
    return cell;
  }
  return std::nullopt;
}

}  // namespace

std::vector<std::string> take_csv_record(std::string_view& text, char separator) {
  std::vector<std::string> cells;
  for (bool goes_on = true; goes_on;) {
    std::optional<std::string> cell = take_quoted(text, separator);
    if (!cell) {
      cell = text.substr(0, text.find_first_of(std::string{separator, '\n'}));
      text.remove_prefix(cell->size());
    }
    cells.push_back(std::move(*cell));
    goes_on = text.starts_with(separator);
    text.remove_prefix(text.empty() ? 0 : 1);
  }
  return cells;
}

std::string csv_text(std::string_view text) {
  const std::string shown = printable(text);
  std::string cell = trim(shown).find_first_of("=+-@") == 0 ? "\"'" : "\"";
  for (const char character : shown) {
    cell.append(character == '"' ? 2 : 1, character);
  }
  return shown.empty() ? "" : cell + '"';
}

std::string csv_cell(std::string_view text) {
  const std::string quoted = csv_text(text);
  const bool is_plain = quoted.size() == text.size() + 2 && trim(text) == text &&
                        text.find_first_of(",;") == std::string_view::npos;
  return is_plain ? std::string(text) : quoted;
}

}  // namespace mewlink
