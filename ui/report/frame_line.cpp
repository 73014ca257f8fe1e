#include "core/line/clock_time.h"
#include "ui/report/text.h"

namespace mewlink::ui {

void append_frame_line(TextBuffer& text, const Frame& frame, const Syntax& syntax, bool has_times,
                       std::string_view tags) {
  const std::int64_t microseconds = (frame.start - time_zero + 500ns) / 1us;
  text.add_number(frame.number, 6).add(" ");
  if (has_times) {
    text.add_number(microseconds / 1'000'000, 5)
        .add(".")
        .add_number(microseconds % 1'000'000, 6, '0');
  } else {
    text.add("", 11).add(unknown_cell);
  }
  if (frame.started_at) {
    append_iso(text.add("  "), *frame.started_at);
  }
  text.add("  ").add(row_of(frame_kinds, frame.kind).name, 11);
  if (frame.unit) {
    text.add_number(number(*frame.unit), 3).add("  ");
  } else {
    text.add("  ").add(unknown_cell, 3);
  }
  if (frame.ok()) {
    syntax.summarise(frame, text);
  } else {
    text.add(describe(syntax, frame).summary);
  }
  if (!tags.empty()) {
    text.add(" | ").add(tags);
  }
  text.add("\n");
}

}  // namespace mewlink::ui
