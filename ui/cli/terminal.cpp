#include "ui/cli/terminal.h"

#include <atomic>

#include "core/io/console.h"
#include "core/io/files.h"
#include "core/text/error.h"
#include "core/text/strings.h"
#include "core/text/utf8.h"

namespace mewlink::ui {
namespace {

constexpr Duration status_interval = 250ms;

std::atomic<bool> shows_status = false;

/// Takes the status line away first.
void write_error_stream(const std::string& text) {
  const std::string erase = shows_status.exchange(false) ? "\r\x1B[K" : "";
  write_to(Channel::errors, erase + text);
}

}  // namespace

void print(std::string_view text) {
  if (shows_status && is_terminal(Channel::output)) {
    write_error_stream("");
  }
  if (!write_to(Channel::output, text)) {
    fail("cannot write standard output: {}.", system_error_text());
  }
}

void flush_output() {
  if (!flush(Channel::output)) {
    fail("cannot write standard output: {}.", system_error_text());
  }
}

void note(const std::string& text) {
  write_error_stream(printable(text) + "\n");
}

void warn(const std::string& text) {
  note("warning: " + text);
}

StatusLine::StatusLine()
    : is_terminal_(is_terminal(Channel::errors)), due_(time_zero + status_interval) {}

StatusLine::~StatusLine() {
  write_error_stream("");
}

void StatusLine::show(const std::string& text) {
  write_error_stream(printable(text.substr(0, terminal_width() - 1)));
  shows_status = true;
  due_ = clock_.now() + status_interval;
}

}  // namespace mewlink::ui
