#pragma once

#include <string>
#include <vector>

namespace mewlink {

/// Call it first. Returns the words after the program's name, in UTF-8.
std::vector<std::string> start_program(int count, char** words);

/// The files that match, where the system's shell leaves * and ? to the program. Otherwise the
/// word.
std::vector<std::string> expand_wildcards(const std::string& word);

/// Whether a console was opened only for this program, as after a double click. It is then closed.
bool leave_own_console();

/// For a program that has a window, and cannot go on. On Windows this may be a message box: if
/// standard error leads nowhere, or with `insists`.
void tell_of_failure(const std::string& text, bool insists);

/// Where this program's file is.
std::string program_folder();

/// Whether the environment names a display on which a window could open.
bool has_display();

/// Runs the program of this name that lies beside our own, and returns its exit status.
int run_sibling(const std::string& name, const std::vector<std::string>& arguments);

}  // namespace mewlink
