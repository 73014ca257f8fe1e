#include "core/io/capture/joined_files.h"

#include <algorithm>
#include <set>
#include <utility>

#include "core/io/system_paths.h"
#include "core/text/strings.h"

namespace mewlink {
namespace {

// A file ends with its last bytes, unless the silence after them is longer than this.
constexpr Duration longest_unwritten_silence = 1s;
constexpr Duration longest_series = std::chrono::years(20);

struct JoinedFile {
  std::string path;
  SourceInfo info;
  std::optional<Instant> start;  ///< In the whole. Empty for a file without a date.
  Duration lead{};               ///< Until its first bytes.
  int empty_files_before = 0;

  /// A step of the clock does not change the order of one tap's files.
  WallTime order() const { return info.part ? info.part->run + info.part->offset : *info.start; }
  bool is_of_same_run(const JoinedFile& other) const {
    return info.part && other.info.part && info.part->run == other.info.part->run;
  }
};

/// Text beside real captures is more likely a note or an export than a log.
std::vector<std::string> captures_in(const std::string& folder, std::vector<std::string>& remarks) {
  std::vector<std::string> files;
  for (const FolderEntry& entry : list_folder(folder)) {
    if (const std::string path = disk::joined(folder, entry.name); disk::is_file(path)) {
      files.push_back(path);
    }
  }
  const auto others = std::ranges::stable_partition(
      files, std::ranges::any_of(files, is_binary_capture) ? is_binary_capture : is_capture);
  if (others.size() == files.size()) {
    fail("the folder {} has no capture in it.", folder);
  }
  if (!others.empty()) {
    remarks.push_back(fmt::format(
        "Left out of {}: {}{}.", folder, disk::name_of(others.front()),
        others.size() > 1 ? " and " + counted(std::ssize(others) - 1, "other file") : ""));
  }
  files.erase(others.begin(), others.end());
  return files;
}

std::vector<std::string> files_named(std::span<const std::string> paths,
                                     std::vector<std::string>& remarks) {
  std::vector<std::string> files;
  std::set<std::string> known;
  for (const std::string& path : paths) {
    if (paths.size() > 1 && (path == "-" || disk::is_other(path))) {
      fail("{} can be read only once, so it cannot be joined with other captures.",
           input_name(path));
    }
    for (const std::string& file :
         disk::is_folder(path) ? captures_in(path, remarks) : std::vector{path}) {
      if (known.insert(disk::real_path(file)).second) {
        files.push_back(file);
      }
    }
  }
  return files;
}

void require_alike(const JoinedFile& first, const JoinedFile& other) {
  const SourceInfo& a = first.info;
  const SourceInfo& b = other.info;
  if (a.line && b.line && a.line != b.line) {
    fail("{} was recorded at {}, and {} at {}. Name only the files that belong together.",
         first.path, to_text(*a.line), other.path, to_text(*b.line));
  }
  if (a.has_times() != b.has_times() || (a.byte_time == 0ns) != (b.byte_time == 0ns)) {
    fail(
        "{} ({}) and {} ({}) differ too much in their timing information to be one recording. Name "
        "only the files that belong together.",
        first.path, a.origin, other.path, b.origin);
  }
}

/// Files without a date stay in the order given.
void put_in_order(std::vector<JoinedFile>& members) {
  const auto is_dated = [](const JoinedFile& one) {
    return one.info.part || (one.info.start && is_date(*one.info.start));
  };
  const auto dated = std::ranges::find_if(members, is_dated);
  if (dated == members.end()) {
    return;
  }
  if (const auto undated = std::ranges::find_if_not(members, is_dated); undated != members.end()) {
    fail("{} has a date and {} has none, so they cannot be put in order.", dated->path,
         undated->path);
  }
  std::ranges::stable_sort(members, {}, [](const JoinedFile& one) {
    return std::tuple(one.order(), one.info.part ? one.info.part->number : 0, one.lead);
  });
  members.front().start = time_zero;
  for (std::size_t i = 1; i < members.size(); ++i) {
    const JoinedFile& before = members[i - 1];
    JoinedFile& member = members[i];
    const Duration step = member.is_of_same_run(before) ? member.order() - before.order()
                                                        : *member.info.start - *before.info.start;
    member.start = *before.start + std::clamp(step, 0ns, longest_series);
    if (*member.start >= time_zero + longest_series) {
      fail("{} and {} are years apart. Name only the files that belong together.",
           members.front().path, member.path);
    }
  }
}

/// By how much the numbers in two names of a series differ.
std::optional<double> numbers_apart(std::string_view first, std::string_view second) {
  constexpr std::string_view digits = "0123456789";
  const auto differing =
      static_cast<std::size_t>(std::ranges::mismatch(first, second).in1 - first.begin());
  const std::size_t start = first.substr(0, differing).find_last_not_of(digits) + 1;
  const auto number_in = [&](std::string_view name) {
    return name.substr(start, name.find_first_not_of(digits, start) - start);
  };
  const std::optional<double> a = parse_number(number_in(first));
  const std::optional<double> b = parse_number(number_in(second));
  const bool is_serial_number = number_in(first).starts_with("00") && number_in(first).size() < 6;
  return a && b && is_serial_number ? std::optional(*b - *a) : std::nullopt;
}

class JoinedFiles final : public Source {
 public:
  JoinedFiles(std::span<const std::string> files, CaptureOptions options, const Moment& from,
              std::vector<std::string> remarks)
      : options_(std::move(options)), remarks_(std::move(remarks)) {
    look_at(files);
    put_in_order(members_);
    info_ = members_.front().info;
    for (const JoinedFile& member : members_) {
      // A splitter copies what our first record says into only one of its files.
      if (info_.timestamps == Timestamps::unstated &&
          member.info.timestamps != Timestamps::unstated) {
        info_ = member.info;
      }
      require_alike({members_.front().path, info_}, member);
    }
    info_.start = members_.front().start ? members_.front().info.start : std::nullopt;
    info_.part.reset();
    at_time_zero_ = info_.start.value_or(WallTime());
    while (index_ + 1 < members_.size() && starts_by(members_[index_ + 1], from)) {
      ++index_;
    }
    first_ = open_member();
  }

  const SourceInfo& info() const override { return info_; }
  std::string cut_reason() const override { return file_->cut_reason(); }

  std::vector<std::string> account() const override { return file_->account(); }

  std::string skipped() const override {
    constexpr std::size_t most_told = 5;
    const std::size_t told = std::min(remarks_.size(), most_told);
    const std::string more = told < remarks_.size()
                                 ? fmt::format(" And {} more like these.", remarks_.size() - told)
                                 : "";
    return std::string(
        trim(join(std::span(remarks_).first(told), " ") + more + " " + file_->skipped()));
  }

  std::optional<double> progress() const override {
    return (static_cast<double>(index_) + file_->progress().value_or(0)) /
           static_cast<double>(members_.size());
  }

  std::optional<Chunk> next() override {
    std::optional<Chunk> chunk = first_ ? std::exchange(first_, std::nullopt) : file_->next();
    if (!chunk) {
      return index_ + 1 < members_.size() ? std::optional(pass_to_next_file()) : std::nullopt;
    }
    if (!std::exchange(is_at_file_start_, false)) {
      chunk->time += file_start_ - time_zero;
      longest_pause_ = std::max(longest_pause_, chunk->time - last_time_);
    }
    chunk->time = last_time_ = std::max(chunk->time, last_time_);
    at_time_zero_ += chunk->clock_step;
    return chunk;
  }

 private:
  void look_at(std::span<const std::string> files) {
    int empty_files = 0;
    for (const std::string& path : files) {
      const std::unique_ptr<Source> file = open_unless_stunted(path);
      std::optional<Chunk> chunk = file ? file->next() : std::nullopt;
      if (!chunk) {
        empty_files += file && file->cut_reason().empty() ? 1 : 0;
        continue;
      }
      const std::optional<Chunk> second = chunk->bytes.empty() ? file->next() : std::nullopt;
      members_.push_back({path,
                          file->info(),
                          {},
                          second ? second->time - time_zero : 0ns,
                          std::exchange(empty_files, 0)});
      // The busiest line of a later file may be another.
      if (const std::string& channel = file->info().channel;
          options_.channels.empty() && !channel.empty()) {
        remarks_.push_back(file->skipped());
        std::ranges::transform(split(channel, ','), std::back_inserter(options_.channels),
                               [](std::string_view one) { return std::string(one); });
      }
    }
    if (members_.empty()) {
      fail("none of the files holds anything.");
    }
  }

  /// A recorder that loses its power may leave a file with less than a header.
  std::unique_ptr<Source> open_unless_stunted(const std::string& path) {
    constexpr std::uintmax_t longest_header = 64;
    try {
      return open_capture(path, options_);
    } catch (const UserError& error) {
      if (disk::size_of(path) > longest_header) {
        throw;
      }
      remarks_.push_back(capitalised(error.what()));
      return nullptr;
    }
  }

  static bool starts_by(const JoinedFile& member, const Moment& moment) {
    const auto* clock = std::get_if<WallTime>(&moment);
    return member.start && (clock != nullptr ? member.info.start < *clock
                                             : member.start < std::get<Instant>(moment));
  }

  /// Returns a chunk that sets the clock to the file's.
  Chunk open_member() {
    const JoinedFile& member = members_[index_];
    file_ = open_capture(member.path, options_);
    file_start_ =
        member.start.value_or(index_ > 0 ? last_time_ + longest_unwritten_silence : time_zero);
    is_at_file_start_ = true;
    const Duration step =
        member.start ? *member.info.start - (file_start_ - time_zero) - at_time_zero_ : 0ns;
    return {.time = file_start_, .clock_step = std::chrono::abs(step) < 1ms ? 0ns : step};
  }

  bool goes_on(const JoinedFile& before, const JoinedFile& member) const {
    if (before.info.part || member.info.part) {
      return member.is_of_same_run(before) && member.info.part->follows(*before.info.part);
    }
    const std::optional<double> apart = numbers_apart(before.path, member.path);
    if (!member.start || apart > 1 + member.empty_files_before) {
      return false;
    }
    const bool is_split_off = apart && member.info.timestamps == Timestamps::unstated;
    const Instant start = *member.start + (*member.start < last_time_ ? member.lead : 0ns);
    return is_split_off ||
           start - last_time_ <= std::max(longest_unwritten_silence, longest_pause_);
  }

  /// Returns what lies between the two.
  Chunk pass_to_next_file() {
    const JoinedFile& before = members_[index_];
    const JoinedFile& member = members_[++index_];
    const Duration allowed = member.start == before.start ? 10ms : longest_unwritten_silence;
    if (member.start && *member.start + member.lead + allowed < last_time_) {
      fail("{} and {} overlap in time, so they are not one recording.", before.path, member.path);
    }
    const std::string cut = file_->cut_reason();
    for (const std::string& remark : {cut, file_->skipped()}) {
      if (!remark.empty()) {
        remarks_.push_back(remark);
      }
    }
    first_ = open_member();
    const ErrorMark between = goes_on(before, member) ? ErrorMark::none : ErrorMark::hole;
    return {.time = last_time_, .mark = cut.empty() ? between : ErrorMark::data_lost};
  }

  CaptureOptions options_;
  std::vector<std::string> remarks_;
  std::vector<JoinedFile> members_;
  SourceInfo info_;

  std::size_t index_ = 0;
  std::unique_ptr<Source> file_;
  Instant file_start_;
  std::optional<Chunk> first_;
  bool is_at_file_start_ = false;
  WallTime at_time_zero_;
  Instant last_time_;
  Duration longest_pause_{};  // Within a file.
};

}  // namespace

std::unique_ptr<Source> join_files(std::span<const std::string> paths,
                                   const CaptureOptions& options, const Moment& from) {
  std::vector<std::string> remarks;
  const std::vector<std::string> files = files_named(paths, remarks);
  if (files.size() == 1 && remarks.empty()) {
    return open_capture(files.front(), options);
  }
  return std::make_unique<JoinedFiles>(files, options, from, std::move(remarks));
}

}  // namespace mewlink
