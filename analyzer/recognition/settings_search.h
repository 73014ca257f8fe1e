#pragma once

// Finds a live line's baud rate and format by trying the usual ones. It does no I/O: its user sets
// the port to trying(), listens for a while, and hands in what was heard.

#include <optional>
#include <vector>

#include "analyzer/recognition/recognition.h"

namespace mewlink::analyzer {

class SettingsSearch {
 public:
  /// With a `format`, only the rate is searched. `options` must outlive the search.
  SettingsSearch(std::optional<CharacterFormat> format, const Options& options);

  const SerialSettings& trying() const { return candidates_[next_]; }
  Duration listening_time() const { return listening_time_; }
  void judge(const ChunkLog& heard);

  const std::optional<SerialSettings>& result() const { return result_; }

 private:
  void try_next(const SerialSettings& settings);

  const Options& options_;
  std::vector<SerialSettings> candidates_;
  std::size_t next_ = 0;
  Duration listening_time_ = 400ms;
  std::optional<SerialSettings> result_;
};

}  // namespace mewlink::analyzer
