#include "core/io/capture/sigrok/sigrok_archive.h"

#include <zip.h>

#include "core/text/names.h"

namespace mewlink {
namespace {

constexpr std::uint64_t largest_unpacked = std::uint64_t{256} << 30;  // Three hours at 24 MHz.
constexpr std::size_t largest_metadata = std::size_t{1} << 16;

using Archive = std::unique_ptr<zip_t, decltype(&zip_discard)>;
using Member = std::unique_ptr<zip_file_t, decltype(&zip_fclose)>;

Archive open_archive(File file, const std::string& name) {
  zip_error_t error;
  zip_error_init(&error);
  zip_source_t* source =
      zip_source_filep_create(seekable(std::move(file)).release(), 0, -1, &error);
  Archive archive(source != nullptr ? zip_open_from_source(source, ZIP_RDONLY, &error) : nullptr,
                  zip_discard);
  const std::string reason = zip_error_strerror(&error);
  zip_error_fini(&error);
  if (!archive) {
    zip_source_free(source);
    fail("cannot read {}, a ZIP file that is cut off or damaged: {}.", name, reason);
  }
  return archive;
}

}  // namespace

std::optional<double> parse_sample_rate(std::string_view text) {
  constexpr auto units = std::to_array<Named<double>>({{1, ""},
                                                       {1, "hz"},
                                                       {1e3, "khz"},
                                                       {1e6, "mhz"},
                                                       {1e9, "ghz"},
                                                       {1e3, "k"},
                                                       {1e6, "m"},
                                                       {1e9, "g"},
                                                       {1e3, "ks/s"},
                                                       {1e6, "ms/s"},
                                                       {1e9, "gs/s"}});
  const std::size_t digits = text.find_last_of("0123456789") + 1;
  const std::optional<double> count = parse_number(text.substr(0, digits));
  const std::optional<double> unit = value_named(units, text.substr(digits));
  return count && unit && *count * *unit >= 1 ? std::optional(*count * *unit) : std::nullopt;
}

SigrokArchive::SigrokArchive(File file, std::string name)
    : name_(std::move(name)), archive_(open_archive(std::move(file), name_)) {
  read_metadata();
  const std::optional<double> rate = parse_sample_rate(metadata_["samplerate"]);
  if (!rate) {
    fail("{} does not give its sample rate.", name_);
  }
  sample_time_ = Seconds(1 / *rate);
}

void SigrokArchive::read_metadata() {
  const Member member(zip_fopen(archive_.get(), "metadata", 0), zip_fclose);
  std::string text(largest_metadata, '\0');
  const zip_int64_t size = member ? zip_fread(member.get(), text.data(), text.size()) : -1;
  if (size < 0) {
    fail("{} is a ZIP file, but not a sigrok recording: it has no readable 'metadata'.", name_);
  }
  text.resize(static_cast<std::size_t>(size));
  for (const std::string_view line : split(text, '\n')) {
    const std::size_t equals = line.find('=');
    if (equals != std::string_view::npos) {
      metadata_.emplace(lower_case(trim(line.substr(0, equals))), trim(line.substr(equals + 1)));
    }
  }
}

SigrokArchive::Stream SigrokArchive::stream(const std::string& stem) const {
  std::map<std::int64_t, zip_int64_t> by_number;
  for (zip_int64_t index = 0; index < zip_get_num_entries(archive_.get(), 0); ++index) {
    const char* found = zip_get_name(archive_.get(), index, 0);
    const std::string_view name = found != nullptr ? found : "";
    if (name == stem) {
      by_number[0] = index;
    } else if (name.starts_with(stem + "-") && parse_integer(name.substr(stem.size() + 1))) {
      by_number[*parse_integer(name.substr(stem.size() + 1))] = index;
    }
  }
  Stream stream;
  stream.archive_ = archive_;
  for (const auto& [number, index] : by_number) {
    zip_stat_t member{};
    zip_stat_index(archive_.get(), index, 0, &member);
    stream.size_ += std::min(member.size, largest_unpacked + 1);
    stream.members_.push_back(index);
  }
  if (stream.size_ > largest_unpacked) {
    fail("{} unpacks to over {} GB, which is the limit.", name_, largest_unpacked >> 30);
  }
  return stream;
}

void SigrokArchive::Stream::rewind() {
  member_.reset();
  next_member_ = given_ = 0;
  is_damaged_ = false;
}

std::size_t SigrokArchive::Stream::read(std::span<Byte> bytes) {
  std::size_t size = 0;
  while (size < bytes.size() && !is_damaged_ && (member_ || next_member_ < members_.size())) {
    if (!member_) {
      member_ = Member(zip_fopen_index(archive_.get(), members_[next_member_++], 0), zip_fclose);
    }
    const zip_int64_t got =
        member_ ? zip_fread(member_.get(), &bytes[size], bytes.size() - size) : -1;
    is_damaged_ = got < 0;
    if (got > 0) {
      size += static_cast<std::size_t>(got);
    } else {
      member_.reset();
    }
  }
  given_ += size;
  return size;
}

}  // namespace mewlink
