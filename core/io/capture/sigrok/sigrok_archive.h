// sigrok's .sr: a ZIP file with the text "metadata". Logic samples are in "logic-1", or in
// "logic-1-1" to "logic-1-N", and those of analog channel K in "analog-1-K-1" and so on.
#pragma once

#include <map>

#include "core/io/files.h"
#include "core/line/bytes.h"
#include "core/line/time.h"

struct zip;
struct zip_file;

namespace mewlink {

class SigrokArchive {
 public:
  /// Numbered members, read as one.
  class Stream {
   public:
    bool empty() const { return members_.empty(); }
    bool is_damaged() const { return is_damaged_; }
    void rewind();
    /// Returns how many bytes it read, which is fewer only at the end.
    std::size_t read(std::span<Byte> bytes);
    double progress() const { return static_cast<double>(given_) / static_cast<double>(size_ + 1); }

   private:
    friend SigrokArchive;

    std::shared_ptr<zip> archive_;
    std::vector<std::int64_t> members_;
    std::size_t next_member_ = 0;
    std::shared_ptr<zip_file> member_;
    std::uint64_t size_ = 0;
    std::uint64_t given_ = 0;
    bool is_damaged_ = false;
  };

  SigrokArchive(File file, std::string name);

  const std::string& name() const { return name_; }
  /// By keys in lower case.
  const std::map<std::string, std::string>& metadata() const { return metadata_; }
  Seconds sample_time() const { return sample_time_; }
  Stream stream(const std::string& stem) const;

 private:
  void read_metadata();

  std::string name_;
  std::shared_ptr<zip> archive_;
  std::map<std::string, std::string> metadata_;
  Seconds sample_time_{};
};

/// Reads "20 MHz", "500k" or "2e6". Empty below 1 Hz.
std::optional<double> parse_sample_rate(std::string_view text);

}  // namespace mewlink
