#include "ui/dashboard/model/preferences.h"

#include <algorithm>

#include "core/io/system_paths.h"
#include "core/text/settings_table.h"
#include "ui/input/inputs.h"

namespace mewlink::ui {
namespace {

constexpr std::size_t most_recent = 12;

bool names_file(std::string_view option) {
  return option == "network" || option == "layout" || option == "tags";
}

/// So that it is found from any folder.
std::string in_full(const std::string& path) {
  return !is_device(path) && disk::exists(path) ? disk::full_path(path) : path;
}

}  // namespace

Preferences::Preferences(std::string path) : path_(std::move(path)) {
  try {
    const SettingsTable file =
        SettingsTable::parse(path_.empty() ? "" : read_small_file(path_), path_);
    for (const SettingsTable& setting : file.tables("setting")) {
      values_[setting.text("key").value_or("")] = setting.text("value").value_or("");
    }
    for (const SettingsTable& entry : file.tables("recent")) {
      const std::string lines = entry.text("words").value_or("");
      const std::vector<std::string_view> words = split(lines, '\n');
      recent_.emplace_back(words.begin(), words.end());
    }
  } catch (const UserError&) {
    return;
  }
}

std::string Preferences::get(const std::string& key) const {
  return values_.contains(key) ? values_.at(key) : "";
}

void Preferences::set(const std::string& key, const std::string& value) {
  if (get(key) != value) {
    values_[key] = value;
    save();
  }
}

void Preferences::remember(const Arguments& arguments) {
  if (arguments.operands().empty() || arguments.operands().front() == "-") {
    return;
  }
  std::vector<std::string> words;
  for (const Option& option : reading_options() + period_options() + opening_options()) {
    for (const std::string& value : arguments.all(option.name)) {
      words.push_back(fmt::format("--{}{}{}", option.name, value.empty() ? "" : "=",
                                  names_file(option.name) ? in_full(value) : value));
    }
  }
  std::erase(words, "--allow-write");
  words.emplace_back("--");
  std::ranges::transform(arguments.operands(), std::back_inserter(words), in_full);
  std::erase(recent_, words);
  recent_.insert(recent_.begin(), std::move(words));
  recent_.resize(std::min(recent_.size(), most_recent));
  save();
}

void Preferences::save() const {
  std::string toml = "# What mewlink's window remembers. Delete this file to make it forget.\n";
  for (const auto& [key, value] : values_) {
    toml +=
        fmt::format("\n[[setting]]\nkey = {}\nvalue = {}\n", toml_string(key), toml_string(value));
  }
  for (const std::vector<std::string>& words : recent_) {
    toml += fmt::format("\n[[recent]]\nwords = {}\n", toml_string(join(words, "\n")));
  }
  try {
    if (!path_.empty()) {
      disk::make_folders(disk::folder_of(path_));
      write_file(path_, toml);
    }
  } catch (const std::exception&) {
    return;  // A home folder that is read-only must not stop the work.
  }
}

std::string short_title(std::span<const std::string> words) {
  const auto dashes = std::ranges::find(words, "--");
  if (dashes == words.end() || dashes + 1 == words.end()) {
    return join(words, " ");
  }
  const std::span<const std::string> operands(dashes + 1, words.end());
  std::vector<std::string> parts = {names_endpoint(operands.front()) ? operands.front()
                                                                     : title_of(operands)};
  for (const std::string& word : std::span(words.begin(), dashes)) {
    const std::string name = word.substr(2, word.find('=') - 2);
    const std::string value = word.substr(std::min(name.size() + 3, word.size()));
    parts.push_back(names_file(name) ? disk::name_of(value)
                                     : std::string(trim(fmt::format("{} {}", name, value))));
  }
  return join(parts, ", ");
}

}  // namespace mewlink::ui
