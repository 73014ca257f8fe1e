#include "tests/support/programs.h"

#include <algorithm>
#include <csignal>
#include <utility>

#include <fcntl.h>
#include <netinet/in.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/io/linux/descriptor.h"
#include "core/text/error.h"

namespace mewlink::testing {

Process::Process(Words words, const std::string& input_file, const Words& environment) {
  words.insert(words.begin(), environment.begin(), environment.end());
  words.insert(words.begin(), {"env", "-u", "DISPLAY", "-u", "WAYLAND_DISPLAY",
                               "XDG_CONFIG_HOME=" + output_ / "settings"});
  std::vector<char*> pointers(words.size() + 1);
  std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });
  const Descriptor in(open(input_file.c_str(), O_RDONLY | O_CLOEXEC));
  const Descriptor out(open((output_ / "out").c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0600));
  const Descriptor err(open((output_ / "err").c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0600));
  id_ = fork();
  if (id_ == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    dup2(in.get(), STDIN_FILENO);
    dup2(out.get(), STDOUT_FILENO);
    dup2(err.get(), STDERR_FILENO);
    execvp(pointers.front(), pointers.data());
    _exit(EXIT_FAILURE);
  }
}

Process::~Process() {
  if (id_ > 0) {
    signal(SIGTERM);
    waitpid(id_, nullptr, 0);
  }
}

Outcome Process::so_far() const {
  return {.out = contents_of(output_ / "out"), .err = contents_of(output_ / "err")};
}

bool Process::says(const std::string& text) const {
  return eventually([&] { return (so_far().err + so_far().out).find(text) != std::string::npos; });
}

void Process::signal(int number) const {
  if (id_ > 0) {
    kill(id_, number);
  }
}

Outcome Process::wait() {
  int status = 0;
  waitpid(std::exchange(id_, 0), &status, 0);
  Outcome outcome = so_far();
  outcome.status = WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
  return outcome;
}

Outcome Process::interrupt() {
  signal(SIGINT);
  return wait();
}

Words mewlink(Words words) {
  words.insert(words.begin(), program_path());
  return words;
}

Outcome run(const Words& words, const std::string& input_file) {
  return Process(words, input_file).wait();
}

int free_port() {
  const Descriptor probe(socket(AF_INET, SOCK_STREAM, 0));
  sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  socklen_t size = sizeof address;
  if (bind(probe.get(), reinterpret_cast<sockaddr*>(&address), size) != 0 ||
      getsockname(probe.get(), reinterpret_cast<sockaddr*>(&address), &size) != 0) {
    fail("no loopback port is free.");
  }
  return ntohs(address.sin_port);
}

}  // namespace mewlink::testing
