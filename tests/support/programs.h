#pragma once

// Runs programs as a user would, in a folder of their own.

#include <sys/types.h>

#include "tests/support/files.h"

namespace mewlink::testing {

struct Outcome {
  int status = -1;
  std::string out;
  std::string err;
};

class Process {
 public:
  /// The first word is the program. It has no display unless `environment` gives it one.
  explicit Process(Words words, const std::string& input_file = "/dev/null",
                   const Words& environment = {});
  ~Process();
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;

  /// What it has written so far.
  Outcome so_far() const;
  /// Waits until standard error or output holds `text`.
  bool says(const std::string& text) const;
  void signal(int number) const;
  Outcome wait();
  /// Presses Ctrl-C, and waits.
  Outcome interrupt();

 private:
  Folder output_;
  pid_t id_ = 0;
};

/// The words, after the path of the program under test.
Words mewlink(Words words);
Outcome run(const Words& words, const std::string& input_file = "/dev/null");

/// A loopback port that was free a moment ago.
int free_port();

}  // namespace mewlink::testing
