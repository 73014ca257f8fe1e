#include "core/io/programs.h"

#include <algorithm>
#include <array>

#include "core/io/clock.h"
#include "core/io/console.h"
#include "core/io/disk.h"
#include "core/io/windows/win32.h"
#include "core/text/error.h"
#include "core/text/strings.h"

// These need windows.h first.
#include <mmsystem.h>
#include <shellapi.h>
#include <shlwapi.h>

namespace mewlink {
namespace {

/// So that CommandLineToArgvW gives it back: backslashes are doubled only before a quote.
std::wstring quoted_word(const std::string& word) {
  std::string text = "\"";
  std::size_t backslashes = 0;
  for (const char one : word) {
    text.append(one == '"' ? backslashes + 1 : 0, '\\');
    backslashes = one == '\\' ? backslashes + 1 : 0;
    text += one;
  }
  return win32::wide(text.append(backslashes, '\\') + '"');
}

constexpr const wchar_t* sibling_variable = L"MEWLINK_HAS_STARTED_THIS";

/// Otherwise Windows ends a wait only every 16 ms, and Windows 11 goes back to that for a program
/// whose window is hidden.
void use_fine_timers() {
  constexpr ULONG ignore_timer_resolution = 4;
  timeBeginPeriod(1);
  PROCESS_POWER_THROTTLING_STATE throttling{
      .Version = PROCESS_POWER_THROTTLING_CURRENT_VERSION,
      .ControlMask = PROCESS_POWER_THROTTLING_EXECUTION_SPEED | ignore_timer_resolution};
  SetProcessInformation(GetCurrentProcess(), ProcessPowerThrottling, &throttling,
                        sizeof throttling);
}

/// Windows Terminal draws the console itself, and leaves a hidden window in its place.
bool is_console_in_sight() {
  std::array<wchar_t, 32> kind{};
  GetClassNameW(GetConsoleWindow(), kind.data(), kind.size());
  return IsWindowVisible(GetConsoleWindow()) != 0 ||
         std::wstring_view(kind.data()) == L"PseudoConsoleWindow";
}

bool has_standard_error() {
  return GetFileType(GetStdHandle(STD_ERROR_HANDLE)) != FILE_TYPE_UNKNOWN;
}

/// To its user a program that we start is the same program, and ends with this one.
win32::Handle family() {
  win32::Handle job(CreateJobObjectW(nullptr, nullptr));
  JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits{};
  limits.BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE;
  SetInformationJobObject(job.get(), JobObjectExtendedLimitInformation, &limits, sizeof limits);
  return job;
}

}  // namespace

std::vector<std::string> start_program(int /*count*/, char** /*words*/) {
  // A program with a window has no console. It borrows that of mewlink.exe, but not that of a
  // shell, whose closing would end it.
  if (GetEnvironmentVariableW(sibling_variable, nullptr, 0) != 0) {
    AttachConsole(ATTACH_PARENT_PROCESS);
  }
  use_fine_timers();
  SetErrorMode(SEM_FAILCRITICALERRORS);  // An empty drive is an error, and no question.
  int count = 0;
  const std::unique_ptr<LPWSTR, decltype(&LocalFree)> wide(
      CommandLineToArgvW(GetCommandLineW(), &count), LocalFree);
  std::vector<std::string> words;
  for (int i = 1; i < count; ++i) {
    words.push_back(win32::narrow(wide.get()[i]));
  }
  return words;
}

std::vector<std::string> expand_wildcards(const std::string& word) {
  const std::size_t name_start = word.find_last_of("/\\:") + 1;
  const std::string folder = word.substr(0, name_start);
  const std::wstring pattern = win32::wide(word.substr(name_start));
  std::vector<std::string> matches;
  if (pattern.find_first_of(L"*?") != std::wstring::npos) {
    for (const disk::Entry& entry : disk::entries_in(folder + ".")) {
      if (PathMatchSpecW(win32::wide(entry.name).c_str(), pattern.c_str()) != 0) {
        matches.push_back(folder + entry.name);
      }
    }
  }
  std::ranges::sort(matches);
  return matches.empty() ? std::vector{word} : matches;
}

bool leave_own_console() {
  std::array<DWORD, 2> users{};
  DWORD mode = 0;
  if (GetConsoleProcessList(users.data(), users.size()) != 1 || !is_console_in_sight() ||
      GetConsoleMode(GetStdHandle(STD_OUTPUT_HANDLE), &mode) == 0) {
    return false;
  }
  FreeConsole();
  for (const DWORD which : {STD_INPUT_HANDLE, STD_OUTPUT_HANDLE, STD_ERROR_HANDLE}) {
    SetStdHandle(which, nullptr);
  }
  return true;
}

void tell_of_failure(const std::string& text, bool insists) {
  write_to(Channel::errors, "mewlink: " + text + "\n");
  if (insists || !has_standard_error()) {
    MessageBoxW(nullptr, win32::wide(capitalised(text)).c_str(), L"mewlink",
                MB_OK | MB_ICONERROR | MB_SETFOREGROUND);
  }
}

std::string program_folder() {
  std::wstring path(win32::longest_path, L'\0');
  path.resize(GetModuleFileNameW(nullptr, path.data(), win32::longest_path));
  return disk::folder_of(win32::narrow(path));
}

bool has_display() {
  return true;
}

int run_sibling(const std::string& name, const std::vector<std::string>& arguments) {
  const std::string path = program_folder() + "\\" + name + ".exe";
  std::wstring line = quoted_word(path);
  for (const std::string& word : arguments) {
    line += L' ' + quoted_word(word);
  }
  STARTUPINFOW start{.cb = sizeof start,
                     .dwFlags = STARTF_USESTDHANDLES,
                     .hStdInput = GetStdHandle(STD_INPUT_HANDLE),
                     .hStdOutput = GetStdHandle(STD_OUTPUT_HANDLE),
                     .hStdError = GetStdHandle(STD_ERROR_HANDLE)};
  PROCESS_INFORMATION child{};
  SetEnvironmentVariableW(sibling_variable, L"1");
  catch_interrupts();  // The other program gets Ctrl-C too, and must have time to close its files.
  if (CreateProcessW(win32::wide(path).c_str(), line.data(), nullptr, nullptr, TRUE, 0, nullptr,
                     nullptr, &start, &child) == 0) {
    fail("cannot start {}: {}. Unpack the whole ZIP file, and keep its files together.", path,
         win32::error_text());
  }
  const win32::Handle process(child.hProcess);
  const win32::Handle thread(child.hThread);
  const win32::Handle job = family();
  AssignProcessToJobObject(job.get(), process.get());
  WaitForSingleObject(process.get(), INFINITE);
  constexpr DWORD highest_status = 255;  // A crash gives its exception's code.
  DWORD status = 0;
  if (GetExitCodeProcess(process.get(), &status) == 0 || status > highest_status) {
    fail("{} ended unexpectedly.", name);
  }
  return static_cast<int>(status);
}

}  // namespace mewlink
