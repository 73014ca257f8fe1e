#include "core/io/workbook.h"

#include <algorithm>
#include <map>
#include <memory>

#include <pugixml.hpp>
#include <zip.h>

#include "core/text/error.h"
#include "core/text/strings.h"
#include "core/text/utf8.h"

namespace mewlink {
namespace {

constexpr std::size_t most_cells = 2'000'000;

/// Some programs put a prefix before every name.
std::string_view local_name(std::string_view name) {
  return name.substr(name.find(':') + 1);
}

std::vector<pugi::xml_node> children(pugi::xml_node node, std::string_view name) {
  std::vector<pugi::xml_node> found;
  for (const pugi::xml_node one : node.children()) {
    if (local_name(one.name()) == name) {
      found.push_back(one);
    }
  }
  return found;
}

pugi::xml_node child(pugi::xml_node node, std::string_view name) {
  return node.find_child([name](pugi::xml_node one) { return local_name(one.name()) == name; });
}

std::string_view attribute(pugi::xml_node node, std::string_view name) {
  return node
      .find_attribute([name](pugi::xml_attribute one) { return local_name(one.name()) == name; })
      .value();
}

/// Of a string in one or several fonts. Its reading in kana, which Japanese Excel keeps, is no part
/// of it.
std::string text_of(pugi::xml_node item) {
  constexpr std::string_view carriage_return = "_x000D_";
  std::string text = child(item, "t").text().get();
  for (const pugi::xml_node run : children(item, "r")) {
    text += child(run, "t").text().get();
  }
  for (std::size_t at = text.find(carriage_return); at != std::string::npos;
       at = text.find(carriage_return, at)) {
    text.erase(at, carriage_return.size());
  }
  return text;
}

struct CellPlace {
  int line = 0;
  int column = 0;
};

/// Of "B3". Empty if that is no cell.
std::optional<CellPlace> place_of(std::string_view name) {
  constexpr std::size_t most_letters = 3;
  constexpr std::int64_t last_line = 1 << 20;
  const std::size_t letters = name.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ");
  const std::optional<std::int64_t> line =
      letters > 0 && letters <= most_letters ? parse_integer(name.substr(letters)) : std::nullopt;
  if (!line || *line < 1 || *line > last_line) {
    return std::nullopt;
  }
  int column = 0;
  for (const char letter : name.substr(0, letters)) {
    column = column * 26 + (letter - 'A' + 1);
  }
  return CellPlace{static_cast<int>(*line), column - 1};
}

class Reader {
 public:
  Reader(ByteView file, const std::string& name, std::size_t most_rows)
      : name_(name), most_rows_(most_rows) {
    zip_source_t* source = zip_source_buffer_create(file.data(), file.size(), 0, nullptr);
    archive_.reset(source != nullptr ? zip_open_from_source(source, ZIP_RDONLY, nullptr) : nullptr);
    if (!archive_) {
      zip_source_free(source);
      fail("cannot read {}, a workbook that is cut off or damaged.", name_);
    }
  }

  std::vector<Sheet> sheets() {
    if (zip_name_locate(archive_.get(), "xl/workbook.xml", ZIP_FL_NOCASE) < 0) {
      fail("{} is a ZIP file, but not an .xlsx workbook. Save it as .xlsx or as CSV.", name_);
    }
    std::map<std::string, std::string, std::less<>> paths;
    const pugi::xml_document relations = part("xl/_rels/workbook.xml.rels");
    for (const pugi::xml_node relation : children(relations.document_element(), "Relationship")) {
      const std::string target(attribute(relation, "Target"));
      const std::string path = target.starts_with('/') ? target.substr(1) : "xl/" + target;
      if (attribute(relation, "Type").ends_with("/sharedStrings")) {
        const pugi::xml_document strings = part(path);
        std::ranges::transform(children(strings.document_element(), "si"),
                               std::back_inserter(strings_), text_of);
      } else if (attribute(relation, "Type").ends_with("/worksheet")) {
        paths.emplace(attribute(relation, "Id"), path);
      }
    }
    std::vector<Sheet> sheets;
    const pugi::xml_document workbook = part("xl/workbook.xml");
    for (const pugi::xml_node sheet :
         children(child(workbook.document_element(), "sheets"), "sheet")) {
      if (const auto path = paths.find(attribute(sheet, "id")); path != paths.end()) {
        const std::string_view state = attribute(sheet, "state");
        sheets.push_back({.name = std::string(attribute(sheet, "name")),
                          .grid = grid_of(part(path->second).document_element()),
                          .is_hidden = !state.empty() && state != "visible"});
      }
    }
    return sheets;
  }

 private:
  using Rows = std::map<int, std::vector<Cell>>;

  /// What an archive says of its sizes may be untrue, so the bytes are counted as they come.
  void spend(std::size_t bytes) {
    unpacked_ += bytes;
    if (unpacked_ > largest_unpacked_workbook) {
      fail(
          "{} unpacks to over {} MB, the limit for a workbook. Copy the table to a workbook of its "
          "own.",
          name_, largest_unpacked_workbook >> 20);
    }
  }

  pugi::xml_document part(const std::string& path) {
    const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> member(
        zip_fopen(archive_.get(), path.c_str(), ZIP_FL_NOCASE), zip_fclose);
    std::string xml;
    std::string block(std::size_t{1} << 16, '\0');
    zip_int64_t size = -1;
    while (member && (size = zip_fread(member.get(), block.data(), block.size())) > 0) {
      spend(size);
      xml.append(block, 0, size);
    }
    pugi::xml_document document;
    if (size < 0 || !document.load_buffer(xml.data(), xml.size(),
                                          pugi::parse_default | pugi::parse_ws_pcdata_single)) {
      fail("cannot read {}: its part {} is missing or damaged.", name_, printable(path));
    }
    return document;
  }

  Cell cell_of(pugi::xml_node cell) const {
    const std::string_view type = attribute(cell, "t");
    const std::string value = child(cell, "v").text().get();
    if (type == "inlineStr") {
      return {text_of(child(cell, "is"))};
    }
    if (type == "s") {
      const auto index = static_cast<std::size_t>(parse_integer(value).value_or(-1));
      if (index >= strings_.size()) {
        fail("cannot read {}: a cell refers to a text that is missing from the workbook.", name_);
      }
      return {strings_[index]};
    }
    if (value.empty() && type != "str" && !child(cell, "f").empty()) {
      return {.text = std::string("=") + child(cell, "f").text().get(), .lacks_value = true};
    }
    if (type == "b") {
      return {value == "1" ? "TRUE" : "FALSE"};
    }
    // Excel shows 15 digits, and stores 4.1 as 4.0999999999999996.
    const std::optional<double> number =
        type.empty() || type == "n" ? parse_number(value) : std::nullopt;
    return {number ? fmt::format("{:.15g}", *number) : value};
  }

  void put(Cell cell, CellPlace place, Rows& rows) {
    if (cell.text.empty() || static_cast<std::size_t>(place.column) >= most_sheet_columns ||
        (rows.size() >= most_rows_ && !rows.contains(place.line))) {
      return;
    }
    spend(cell.text.size());
    std::vector<Cell>& row = rows[place.line];
    row.resize(std::max<std::size_t>(row.size(), place.column + 1));
    cell.line = place.line;
    row[place.column] = std::move(cell);
  }

  void fill_merged(std::string_view range, Rows& rows) {
    const std::optional<CellPlace> first = place_of(range.substr(0, range.find(':')));
    const std::optional<CellPlace> last = place_of(range.substr(range.find(':') + 1));
    const auto top = first && last ? rows.find(first->line) : rows.end();
    if (top == rows.end() || first->column >= std::ssize(top->second)) {
      return;
    }
    Cell cell = top->second[first->column];
    for (auto row = top; row != rows.end() && row->first <= last->line && !cell.text.empty();
         ++row) {
      cell.is_merged = row != top;
      for (int column = first->column; column <= std::min<int>(last->column, most_sheet_columns);
           ++column) {
        spend(1);
        put(cell, {row->first, column}, rows);
      }
    }
  }

  Grid grid_of(pugi::xml_node sheet) {
    Rows rows;
    CellPlace place;
    for (const pugi::xml_node row : children(child(sheet, "sheetData"), "row")) {
      const std::optional<CellPlace> start = place_of("A" + std::string(attribute(row, "r")));
      place = {start ? start->line : place.line + 1, -1};
      for (const pugi::xml_node cell : children(row, "c")) {
        place = place_of(attribute(cell, "r")).value_or(CellPlace{place.line, place.column + 1});
        put(cell_of(cell), place, rows);
      }
    }
    for (const pugi::xml_node merge : children(child(sheet, "mergeCells"), "mergeCell")) {
      fill_merged(attribute(merge, "ref"), rows);
    }
    Grid grid;
    for (auto& [line, row] : rows) {
      grid.push_back(std::move(row));
    }
    grid = tidy_grid(std::move(grid));
    cells_ += grid.empty() ? 0 : grid.size() * grid[0].size();
    if (cells_ > most_cells) {
      fail(
          "{} has over {} cells, the limit for a workbook. Copy the table to a workbook of its "
          "own.",
          name_, most_cells);
    }
    return grid;
  }

  const std::string& name_;
  std::size_t most_rows_;
  std::unique_ptr<zip_t, decltype(&zip_discard)> archive_{nullptr, zip_discard};
  std::vector<std::string> strings_;
  std::size_t unpacked_ = 0;
  std::size_t cells_ = 0;
};

}  // namespace

bool is_workbook(ByteView file) {
  const std::string_view start = as_text(file);
  return start.starts_with("PK\x03\x04") &&
         std::ranges::any_of(
             std::array{"[Content_Types]", "xl/", "docProps/", "_rels/", "mimetype"},
             [start](std::string_view name) {
               return start.substr(0, 64).find(name) != std::string_view::npos;
             });
}

std::vector<Sheet> read_workbook(ByteView file, const std::string& name, std::size_t most_rows) {
  return Reader(file, name, most_rows).sheets();
}

}  // namespace mewlink
