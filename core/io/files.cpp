#include "core/io/files.h"

#include <algorithm>
#include <cerrno>
#include <system_error>

#include "core/io/disk.h"
#include "core/io/encoding.h"
#include "core/io/native_files.h"
#include "core/line/clock_time.h"
#include "core/text/error.h"

namespace mewlink {
namespace {

constexpr std::size_t largest_zip_file = std::size_t{64} << 20;
constexpr std::size_t largest_text_file = std::size_t{4} << 20;

}  // namespace

std::string system_error_text() {
  return errno == EBUSY ? "another program has it open" : std::generic_category().message(errno);
}

std::string input_name(const std::string& path) {
  return path == "-" ? "standard input" : path;
}

File open_input(const std::string& path) {
  if (disk::is_folder(path)) {
    fail("{} is a folder, not a file.", path);
  }
  File file = path == "-" ? native::standard_input() : native::open_to_read(path);
  if (!file) {
    fail("cannot open {}: {}.", input_name(path), system_error_text());
  }
  return file;
}

std::string peek(std::FILE& file, std::size_t size) {
  std::string head(size, '\0');
  head.resize(std::fread(head.data(), 1, size, &file));
  if (native::regular_size(&file)) {
    fseeko(&file, -std::ssize(head), SEEK_CUR);
    return head;
  }
  std::for_each(head.rbegin(), head.rend(), [&file](char byte) {
    static_cast<void>(std::ungetc(static_cast<unsigned char>(byte), &file));
  });
  return head;
}

std::optional<double> progress_in(std::FILE* file) {
  const std::int64_t size = native::regular_size(file).value_or(0);
  if (size == 0) {
    return std::nullopt;
  }
  return static_cast<double>(ftello(file)) / static_cast<double>(size);
}

File seekable(File file) {
  if (native::regular_size(file.get())) {
    std::rewind(file.get());
    return file;
  }
  File copy = native::temporary_file();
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
  return disk::is_same_place(a, b) && disk::is_file(a);
}

std::string move_aside(const std::string& path) {
  if (path == "-" || native::is_special_file(path) || disk::size_of(path) == 0) {
    return "";
  }
  std::string date = to_iso(std::chrono::floor<std::chrono::seconds>(disk::time_written(path)));
  date.resize(date.find('.'));
  std::erase(date, ':');
  date[date.find('T')] = '_';
  const std::string old = disk::link_target(path);
  const auto name_with = [&old](const std::string& mark) {
    return disk::joined(disk::folder_of(old),
                        disk::stem_of(old) + "." + mark + disk::ending_of(old));
  };
  std::string aside = name_with(date);
  for (int copy = 2; disk::exists(aside) || disk::link_target(aside) != aside; ++copy) {
    aside = name_with(fmt::format("{}_{}", date, copy));
  }
  if (!native::rename_over(old, aside)) {
    fail("{} is there already, and cannot be moved aside: {}.", path, system_error_text());
  }
  return aside;
}

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  if (path_ == "-") {
    path_ = "standard output";
    file_ = native::standard_output();
  } else if (native::is_special_file(path_)) {
    file_ = native::open_special_file(path_);
  } else if (!disk::exists(path_) || native::may_replace(path_)) {
    target_ = disk::link_target(path_);
    temporary_ = fmt::format("{}.{}.part", target_, native::process_number());
    file_ = native::create_file(temporary_);
  }
  if (!file_) {
    fail("cannot write {}: {}.", path_, system_error_text());
  }
  if (!temporary_.empty()) {
    constexpr std::size_t buffer_size = std::size_t{1}
                                        << 16;  // The usual 4 KB slow `emulate` down.
    buffer_.resize(buffer_size);
    static_cast<void>(std::setvbuf(stream(), buffer_.data(), _IOFBF, buffer_.size()));
  }
  if (!temporary_.empty() && disk::exists(path_)) {
    disk::copy_permissions(path_, temporary_);
  }
}

OutputFile::~OutputFile() {
  if (!temporary_.empty()) {
    disk::remove(temporary_);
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
  if (!temporary_.empty() && !native::rename_over(temporary_, target_)) {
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
