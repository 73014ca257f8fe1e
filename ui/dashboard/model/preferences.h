#pragma once

// What the window remembers from one day to the next.

#include <map>

#include "ui/input/arguments.h"

namespace mewlink::ui {

class Preferences {
 public:
  /// With an empty path nothing is kept. A file that cannot be read counts as empty.
  explicit Preferences(std::string path);

  /// Empty if it was never set.
  std::string get(const std::string& key) const;
  void set(const std::string& key, const std::string& value);

  /// Command lines, the latest first.
  const std::vector<std::vector<std::string>>& recent() const { return recent_; }
  /// Of the options it keeps those that say what was opened, and never leave to write.
  void remember(const Arguments& arguments);

 private:
  void save() const;

  std::string path_;
  std::map<std::string, std::string> values_;
  std::vector<std::vector<std::string>> recent_;
};

/// "monday.pcap, --network=line.toml": a remembered command line without its folders.
std::string short_title(std::span<const std::string> words);

}  // namespace mewlink::ui
