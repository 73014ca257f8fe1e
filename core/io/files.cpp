#include "core/io/files.h"

#include <cerrno>
#include <system_error>

#include <sys/stat.h>
#include <unistd.h>

#include "core/io/encoding.h"
#include "core/line/clock_time.h"
#include "core/text/error.h"

namespace mewlink {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t largest_zip_file = std::size_t{64} << 20;
constexpr std::size_t largest_text_file = std::size_t{4} << 20;

/// Where a chain of symbolic links leads, whether or not a file is there yet.
fs::path link_target(fs::path path) {
  constexpr int most_links = 40;
  std::error_code error;
  for (int links = 0; links < most_links && fs::is_symlink(path, error); ++links) {
    path = path.parent_path() / fs::read_symlink(path, error);
  }
  return path;
}

}  // namespace

std::string system_error_text() {
  return std::generic_category().message(errno);
}

std::string input_name(const std::string& path) {
  return path == "-" ? "standard input" : path;
}

File open_input(const std::string& path) {
  std::error_code ignored;
  if (fs::is_directory(path, ignored)) {
    fail("{} is a folder, not a file.", path);
  }
  File file(path == "-" ? fdopen(dup(STDIN_FILENO), "rb") : std::fopen(path.c_str(), "rbe"));
  if (!file) {
    fail("cannot open {}: {}.", input_name(path), system_error_text());
  }
  return file;
}

std::string peek(std::FILE& file, std::size_t size) {
  std::string head(size, '\0');
  head.resize(std::fread(head.data(), 1, size, &file));
  // glibc takes back any number of bytes.
  std::for_each(head.rbegin(), head.rend(), [&file](char byte) {
    static_cast<void>(std::ungetc(static_cast<unsigned char>(byte), &file));
  });
  return head;
}

std::optional<double> progress_in(std::FILE* file) {
  struct stat status = {};
  if (fstat(fileno(file), &status) != 0 || !S_ISREG(status.st_mode) || status.st_size == 0) {
    return std::nullopt;
  }
  return static_cast<double>(ftello(file)) / static_cast<double>(status.st_size);
}

File seekable(File file) {
  if (struct stat status = {}; fstat(fileno(file.get()), &status) == 0 && S_ISREG(status.st_mode)) {
    std::rewind(file.get());
    return file;
  }
  File copy(std::tmpfile());
  std::string block(std::size_t{1} << 16, '\0');
  std::size_t size = 1;
  while (size > 0) {
    size = std::fread(block.data(), 1, block.size(), file.get());
    if (!copy || std::fwrite(block.data(), 1, size, copy.get()) != size ||
        std::fflush(copy.get()) != 0) {
      fail("cannot copy the input to a temporary file: {}.", system_error_text());
    }
  }
  std::rewind(copy.get());
  return copy;
}

std::string read_small_file(const std::string& path) {
  const File file = open_input(path);
  const bool is_zip = peek(*file, 4) == "PK\x03\x04";
  const std::size_t largest = is_zip ? largest_zip_file : largest_text_file;
  std::string bytes;
  std::string block(BUFSIZ, '\0');
  while (bytes.size() <= largest && std::feof(file.get()) == 0 && std::ferror(file.get()) == 0) {
    bytes.append(block, 0, std::fread(block.data(), 1, block.size(), file.get()));
  }
  if (std::ferror(file.get()) != 0) {
    fail("cannot read {}: {}.", input_name(path), system_error_text());
  }
  if (bytes.size() > largest) {
    fail("{} is over {} MB, which is too large for a network or layout file.", input_name(path),
         largest >> 20);
  }
  return bytes;
}

std::string read_text_file(const std::string& path, const std::string& encoding, const Warn& warn) {
  return text_in(read_small_file(path), path, encoding, warn);
}

std::string text_in(std::string_view bytes, const std::string& path, const std::string& encoding,
                    const Warn& warn) {
  if (bytes.starts_with("\xD0\xCF\x11\xE0")) {
    fail("{} is an .xls workbook, or has a password. Save it as .xlsx without one, or as CSV.",
         input_name(path));
  }
  if (bytes.starts_with("PK\x03\x04")) {
    fail("{} is a workbook or an archive, not text.", input_name(path));
  }
  DecodedText decoded = decode_text(bytes, input_name(path), encoding);
  if (!decoded.guessed_encoding.empty()) {
    warn(fmt::format("{} is not UTF-8, and was read as {}. If names look wrong, use --encoding.",
                     input_name(path), decoded.guessed_encoding));
  }
  return std::move(decoded.text);
}

bool is_same_file(const std::string& a, const std::string& b) {
  std::error_code ignored;
  return fs::equivalent(a, b, ignored) && fs::is_regular_file(a, ignored);
}

std::string move_aside(const std::string& path) {
  struct stat status = {};
  if (path == "-" || stat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode) ||
      status.st_size == 0) {
    return "";
  }
  std::string date = to_iso(WallTime(std::chrono::seconds(status.st_mtime)));
  date.resize(date.find('.'));
  std::erase(date, ':');
  date[date.find('T')] = '_';
  const fs::path old = link_target(path);
  const auto name_with = [&old](const std::string& mark) {
    return old.parent_path() / (old.stem().string() + "." + mark + old.extension().string());
  };
  std::error_code error;
  fs::path aside = name_with(date);
  for (int copy = 2; fs::exists(fs::symlink_status(aside, error)); ++copy) {
    aside = name_with(fmt::format("{}_{}", date, copy));
  }
  fs::rename(old, aside, error);
  if (error) {
    fail("{} is there already, and cannot be moved aside: {}.", path, error.message());
  }
  return aside;
}

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  std::error_code ignored;
  const fs::file_status existing = fs::status(path_, ignored);
  if (path_ == "-") {
    path_ = "standard output";
    file_.reset(fdopen(dup(STDOUT_FILENO), "wb"));
  } else if (fs::exists(existing) && !fs::is_regular_file(existing)) {
    file_.reset(std::fopen(path_.c_str(), "wbe"));
  } else if (!fs::exists(existing) || access(path_.c_str(), W_OK) == 0) {
    target_ = link_target(path_);
    temporary_ = fmt::format("{}.{}.part", target_.string(), getpid());
    file_.reset(std::fopen(temporary_.c_str(), "wbxe"));
  }
  if (!file_) {
    fail("cannot write {}: {}.", path_, system_error_text());
  }
  if (!temporary_.empty() && fs::exists(existing)) {
    fs::permissions(temporary_, existing.permissions(), ignored);
  }
}

OutputFile::~OutputFile() {
  if (!temporary_.empty()) {
    std::error_code ignored;
    fs::remove(temporary_, ignored);
  }
}

void OutputFile::write(std::string_view bytes) {
  if (std::fwrite(bytes.data(), 1, bytes.size(), stream()) != bytes.size()) {
    fail("cannot write {}: {}.", path_, system_error_text());
  }
}

void OutputFile::flush() {
  if (std::fflush(stream()) != 0 || std::ferror(stream()) != 0) {
    fail("cannot write {}: {}.", path_, system_error_text());
  }
}

void OutputFile::commit() {
  flush();
  if (!temporary_.empty() && std::rename(temporary_.c_str(), target_.c_str()) != 0) {
    fail("cannot write {}: {}.", path_, system_error_text());
  }
  temporary_.clear();
}

void write_file(const std::string& path, std::string_view bytes) {
  OutputFile file(path);
  file.write(bytes);
  file.commit();
}

}  // namespace mewlink
