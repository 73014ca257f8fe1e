#include "core/io/capture/log/templates.h"

#include "core/io/capture/log/checked_frames.h"
#include "core/io/capture/log/run_looks.h"

namespace mewlink::logs {

Verdict Templates::judge(const Run& run) const {
  const auto found = templates_.find({run.label, run.form == Form::numbers});
  const Template* like = found != templates_.end() ? &found->second : nullptr;
  std::optional<Bytes> bytes =
      bytes_of(run, like != nullptr ? like->chosen.reading : usual_reading_);
  if (!bytes) {
    const bool is_missed =
        like != nullptr && like->role == Role::traffic && numbers_of(run).size() >= shortest_frame;
    return {is_missed ? Role::doubtful : Role::none};
  }
  const bool is_long_run = is_long(run, *bytes);
  Role role = Role::none;
  if (like != nullptr && like->role != Role::none) {
    const bool fits = (run.next_word.empty() || like->next_words.contains(run.next_word)) &&
                      !(like->is_padded && is_unpadded(run));
    role = is_long_run || run.form != Form::numbers || (fits && like->role != Role::doubtful)
               ? like->role
               : Role::none;
  } else if (is_long_run && !names_identity(run) && !is_short_word(run)) {
    const bool is_usual = styles_.contains(style_of(run)) && (run.hint || run.is_tagged);
    role = (like == nullptr && is_usual) || is_checked(*bytes) ? Role::traffic : Role::doubtful;
    role = like != nullptr && role == Role::doubtful &&
                   usual_reading_.radix != like->chosen.reading.radix
               ? Role::none
               : role;
    like = nullptr;
  }
  return {role, std::move(*bytes), like};
}

}  // namespace mewlink::logs
