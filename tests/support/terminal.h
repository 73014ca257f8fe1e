#pragma once

#include "core/io/linux/descriptor.h"
#include "tests/support/programs.h"

namespace mewlink::testing {

/// A pseudo-terminal as the kernel makes it, which echoes, with the test at the line's end.
class FreshTerminal {
 public:
  FreshTerminal();

  const std::string& path() const { return path_; }
  int descriptor() const { return line_.get(); }
  void send(std::string_view bytes) const;
  /// What has been transmitted since the last call.
  std::string transmitted() const;

  int baud() const;
  /// All of them, as bytes.
  std::string settings() const;

 private:
  Descriptor line_;
  std::string path_;
};

/// Runs a program under tests/preload/system_spy.cpp.
class Spy {
 public:
  Words environment() const;
  Words calls() const;
  void shift_clocks(std::chrono::seconds wall, std::chrono::seconds since_boot) const;

 private:
  Folder folder_;
};

}  // namespace mewlink::testing
