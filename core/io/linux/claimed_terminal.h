#pragma once

#include <memory>

#include "core/io/linux/descriptor.h"
#include "core/io/linux/lock_file.h"
#include "core/io/port/port.h"

struct termios2;

namespace mewlink {

/// A serial device that is ours alone, does not echo, and has RTS low. It gets its old settings
/// back at the end, but RTS stays low, since that switches on the driver of some RS-485 adapters.
class ClaimedTerminal {
 public:
  ClaimedTerminal(std::string path, Access access);
  ~ClaimedTerminal();
  ClaimedTerminal(const ClaimedTerminal&) = delete;
  ClaimedTerminal& operator=(const ClaimedTerminal&) = delete;

  int descriptor() const { return device_.get(); }
  const std::string& path() const { return path_; }
  /// If not, it is a pseudo-terminal.
  bool is_real() const { return is_real_; }

  void configure(const SerialSettings& settings);
  void set_rts(bool is_high) const;
  /// Waits until all that was written has been sent.
  void drain() const;

 private:
  std::string path_;
  bool is_real_;
  LockFile lock_file_;
  std::unique_ptr<termios2> old_settings_;
  Descriptor device_;
};

}  // namespace mewlink
