#pragma once

// The changes of some tags over a recording, and their export (docs/values.md).

#include <map>

#include "analyzer/diagnosis/report.h"
#include "analyzer/values/tag_reader.h"
#include "core/io/scratch_file.h"

namespace mewlink::ui {

struct CsvForm {
  std::optional<Duration> every;  ///< Or else a row at each change.
  char separator = ',';           ///< With a semicolon, the decimal mark is a comma.
};

/// The changes are kept on disk, since the columns are known only at the end: on a polled bus, a
/// tag without a unit has a column for each unit that holds it.
class ValueLog {
 public:
  explicit ValueLog(Tags tags);

  void add(const Frame& frame, const Syntax& syntax);

  /// Returns the number of rows. Throws a UserError, and writes nothing, if no value was seen.
  std::int64_t write_csv(const std::string& path, const analyzer::Report& report,
                         const CsvForm& form, const Warn& warn) const;

 private:
  struct Series {
    std::size_t tag = 0;
    std::optional<Unit> holder;  // On a polled bus.
    auto operator<=>(const Series&) const = default;
  };

  struct Latest {
    std::size_t id = 0;
    double value = 0;
    std::vector<Unit> senders;
  };

  struct Change {
    Instant time;
    FrameNumber frame = 0;
    std::size_t id = 0;
    double value = 0;
  };

  class Writer;

  void warn_of_doubts(const analyzer::Report& report, const Warn& warn) const;

  analyzer::ValueFollower follower_;
  std::map<Series, Latest> latest_;
  ScratchFile changes_;
};

}  // namespace mewlink::ui
