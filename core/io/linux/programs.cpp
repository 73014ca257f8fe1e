#include "core/io/programs.h"

#include <csignal>
#include <cstdlib>
#include <filesystem>

#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/io/console.h"
#include "core/io/files.h"
#include "core/text/error.h"

namespace mewlink {

std::vector<std::string> start_program(int count, char** words) {
  return {words + 1, words + count};
}

std::vector<std::string> expand_wildcards(const std::string& word) {
  return {word};
}

bool leave_own_console() {
  return false;
}

void tell_of_failure(const std::string& text, bool /*insists*/) {
  write_to(Channel::errors, "mewlink: " + text + "\n");
}

std::string program_folder() {
  return std::filesystem::read_symlink("/proc/self/exe").parent_path();
}

bool has_display() {
  const auto is_set = [](const char* name) {
    const char* value = std::getenv(name);
    return value != nullptr && *value != '\0';
  };
  return is_set("DISPLAY") || is_set("WAYLAND_DISPLAY");
}

int run_sibling(const std::string& name, const std::vector<std::string>& arguments) {
  std::vector<std::string> words = arguments;
  words.insert(words.begin(), program_folder() + "/" + name);
  if (access(words.front().c_str(), X_OK) != 0) {
    fail("cannot start {}: {}.", words.front(), system_error_text());
  }
  std::vector<char*> pointers;
  pointers.reserve(words.size() + 1);
  for (std::string& word : words) {
    pointers.push_back(word.data());
  }
  pointers.push_back(nullptr);
  const pid_t child = fork();
  if (child == 0) {
    prctl(PR_SET_PDEATHSIG, SIGTERM);  // To its user it is the same program, and ends with it.
    execv(pointers.front(), pointers.data());
    _exit(EXIT_FAILURE);
  }
  int status = 0;
  if (child < 0 || waitpid(child, &status, 0) != child || !WIFEXITED(status)) {
    fail("{} ended unexpectedly.", name);
  }
  return WEXITSTATUS(status);
}

}  // namespace mewlink
