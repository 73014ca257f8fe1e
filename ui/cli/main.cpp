#include <algorithm>
#include <exception>

#include "core/io/disk.h"
#include "core/io/programs.h"
#include "ui/cli/command.h"

namespace mewlink::ui {
namespace {

std::vector<Command> all_commands() {
  return {demo_command(),    check_command(),   plan_command(),      allocate_command(),
          emulate_command(), tap_command(),     analyze_command(),   decode_command(),
          export_command(),  compare_command(), learn_command(),     probe_command(),
          serve_command(),   read_command(),    write_command(),     send_command(),
          scan_command(),    convert_command(), dashboard_command(), extcap_command()};
}

std::string overview(std::span<const Command> commands) {
  std::string text =
      "mewlink plans, emulates and analyzes Panasonic's PLC link (MEWNET-W0) and other RS-485\n"
      "PLC buses.\n\nUsage: mewlink COMMAND [OPTIONS]\n\n";
  for (const Command& command : commands) {
    text += fmt::format("  {:<11}{}\n", command.usage.name, command.usage.summary);
  }
  return text +
         "\nmewlink COMMAND --help has a command's options and an example.\n"
         "Exit status: 0 done; 1 done, and an error was found; 2 could not do the job.\n";
}

const Command& find_command(std::span<const Command> commands, const std::string& name) {
  std::vector<std::string_view> names;
  for (const Command& command : commands) {
    if (command.usage.name == name) {
      return command;
    }
    names.push_back(command.usage.name);
  }
  fail("'{}' is not a command. {}", name, suggestion(name, names));
}

bool asks_for_help(const std::string& word) {
  return word == "--help" || word == "-h";
}

/// A file that is dropped on a program comes with its whole path.
bool is_dropped_file(const std::string& word) {
  return disk::is_full_path(word) && disk::exists(word);
}

ExitStatus run(std::vector<std::string> words) {
  const std::vector<Command> commands = all_commands();
  if (std::ranges::all_of(words, is_dropped_file) && leave_own_console()) {
    words.insert(words.begin(), "dashboard");
  }
  if (words.empty()) {
    print(overview(commands));
    return ExitStatus::could_not;
  }
  if (words.front().starts_with("--extcap") || words.front() == "--capture") {
    words.insert(words.begin(), "extcap");  // Wireshark gives no command.
  }
  const std::string first = words.front();
  words.erase(words.begin());
  if (first == "--version") {
    print("mewlink " MEWLINK_VERSION "\n");
  } else if (first == "help" || asks_for_help(first)) {
    print(words.empty() ? overview(commands) : help_text(find_command(commands, words[0]).usage));
  } else if (std::ranges::any_of(words, asks_for_help)) {
    print(help_text(find_command(commands, first).usage));
  } else {
    const Command& command = find_command(commands, first);
    const Arguments arguments(command.usage, words);
    return command.run(arguments, Inputs(arguments, warn, note));
  }
  return ExitStatus::done;
}

}  // namespace
}  // namespace mewlink::ui

int main(int count, char** words) {
  using namespace mewlink::ui;
  try {
    const ExitStatus status = run(mewlink::start_program(count, words));
    flush_output();
    return static_cast<int>(status);
  } catch (const std::exception& error) {
    note(std::string("mewlink: ") + error.what());
    return static_cast<int>(ExitStatus::could_not);
  }
}
