#pragma once

// The options that several commands share, and the files that they name.

#include <memory>
#include <optional>
#include <string>

#include "analyzer/analysis.h"
#include "core/io/capture/recording.h"
#include "core/io/files.h"
#include "core/io/port/line_tap.h"
#include "core/io/port/master.h"
#include "core/network/network.h"
#include "ui/input/arguments.h"

namespace mewlink::ui {

inline constexpr Option json_option{"json", "", "write JSON instead of text"};
inline constexpr Option encoding_option{"encoding", "NAME",
                                        "of text files, such as Shift_JIS (default: detected)"};
inline constexpr Option sheet_option{"sheet", "NAME",
                                     "of a workbook (default: the one with the stations)"};
inline constexpr Option report_option{"report", "OUT.html",
                                      "also write one page to print or hand over"};
inline constexpr Option tags_option{"tags", "FILE",
                                    "names and types of values, as CSV, workbook or TOML"};
inline constexpr Option layout_option{"layout", "FILE", "the frame layout of a PLC link"};

/// --baud and --format.
OptionList serial_options();
/// The choices that some protocols leave to their user.
OptionList variant_options();
/// What every command takes that asks a PLC.
Option polled_protocol_option();
OptionList master_options();
/// What every command takes that reads a capture or a line.
OptionList reading_options();
/// --from and --until.
OptionList period_options();
/// How the dashboard starts.
OptionList window_options();
/// What the dashboard does with its operands.
OptionList opening_options();
/// The command line of `mewlink dashboard`.
Usage window_usage();

/// Reads the files that a command line names, as its options say.
class Inputs {
 public:
  /// `arguments` must outlive this.
  Inputs(const Arguments& arguments, Warn warn, Warn note)
      : arguments_(arguments), warn_(std::move(warn)), note_(std::move(note)) {}

  /// The network as written, whatever its settings.
  Network network(const std::string& path) const;
  /// Throws if the network has a setting out of range, so that it cannot be timed or run.
  Network usable_network(const std::string& path) const;
  std::optional<w0::Layout> layout() const;

  /// Those of a tag list, a network file or a workbook.
  Tags tag_list(const std::string& path) const;
  /// Those of `network`, which may be null, and of the lists that the options name.
  Tags tags(const Network* network) const;
  /// What --network names, unless that is only a list of tags.
  std::optional<std::string> network_path() const;

  analyzer::Options analysis_options() const;
  /// The files and folders as one recording, or the part of it that the options ask for.
  std::unique_ptr<Source> capture(std::span<const std::string> paths) const;

  /// Listens to a line, or to a network interface by its name or as net:NAME.
  std::unique_ptr<Source> tap(const std::string& endpoint, const analyzer::Options& options) const;

  Master::Settings master_settings() const;
  Master master(const std::string& endpoint, Duration usual_timeout = 1s) const;

  LineHints line_hints() const;
  /// `usual`, but for what --baud and --format say.
  SerialSettings line(SerialSettings usual) const;

  /// Throws if writing `path` would destroy one of the command's own inputs. Those are its
  /// operands, but for the last `outputs`.
  void protect_from(const std::string& path, int outputs = 0) const;

 private:
  static std::string bytes_of(const std::string& path);
  std::string text_of(std::string_view bytes, const std::string& path) const;
  Tags tags_in(std::string_view bytes, const std::string& path) const;
  bool has_only_tags(const std::string& path) const;
  std::optional<Moment> moment(std::string_view option) const;
  std::optional<int> fx_format() const;
  std::optional<generic::Framing> framing() const;

  const Arguments& arguments_;
  Warn warn_;
  Warn note_;
};

/// Whether the path is traffic to read, and not a network file.
bool is_recording(const std::string& path);

/// Tells the analysis what `source` left out, once that has been read, and finishes it.
void finish_reading(analyzer::Analysis& analysis, const Source& source);

/// What to call a recording: "monday.pcap", "week-00001.pcap and 6 more".
std::string title_of(std::span<const std::string> paths);

/// Writes a network file, or by its ending a table. An older one whose comments or columns would be
/// lost is first copied, and then the result is a sentence that says where to.
std::string save_network(const std::string& path, const Network& network);

/// The built-in link of `mewlink demo`, and how long its story lasts.
Network demo_network();
inline constexpr Duration demo_duration = 10s;
/// The date of an emulation that does not run in real time, so that the same seed gives the same
/// result.
inline constexpr WallTime emulation_epoch = std::chrono::sys_days(std::chrono::year(2020) / 1 / 1);

}  // namespace mewlink::ui
