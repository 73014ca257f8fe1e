#include "analyzer/recognition/trial/trial.h"

#include <algorithm>

#include "analyzer/recognition/trial/mending.h"

namespace mewlink::analyzer {
namespace {

/// Whether records would run into each other if their times were those of their first bytes.
bool looks_stamped_at_end(const Sample& sample) {
  int overlaps_from_start = 0;
  int overlaps_from_end = 0;
  for (std::size_t i = 1; i < sample.chunks.size(); ++i) {
    const Chunk before = sample.chunks[i - 1];
    const Chunk chunk = sample.chunks[i];
    const Duration apart = chunk.time - before.time + sample.source.send_time(1);
    overlaps_from_start += apart < sample.source.send_time(before.bytes.size()) ? 1 : 0;
    overlaps_from_end += apart < sample.source.send_time(chunk.bytes.size()) ? 1 : 0;
  }
  return overlaps_from_start > 2 + 2 * overlaps_from_end;
}

void count_if_standard(const Frame& frame, const Syntax& syntax, bool starts_chunk, Trial& trial) {
  if (frame.ok() && syntax.is_standard(frame.bytes)) {
    const bool leads = frame.kind == FrameKind::request || frame.kind == FrameKind::data;
    ++trial.standard_frames;
    trial.clear_frames += leads && starts_chunk ? 1 : 0;
  }
}

}  // namespace

Trial try_syntax(const Syntax& syntax, const Sample& sample, const FrameSink& sink) {
  Trial trial{.source = sample.source};
  std::size_t good_bytes = 0;
  std::optional<Unit> asked;
  std::size_t last_good = 0;
  std::size_t read_short = 0;
  std::size_t offset = 0;
  std::size_t next_chunk = 0;
  std::size_t chunk_offset = 0;
  Framer framer(syntax, sample.source, [&](Frame& frame) {
    trial.answers += frame.ok() && !frame.request.empty() && frame.unit == asked ? 1 : 0;
    asked = frame.kind == FrameKind::request ? frame.unit : asked;
    trial.good_frames += frame.ok() ? 1 : 0;
    if (frame.ok() && frame.unit) {
      trial.units.insert(*frame.unit);
    }
    good_bytes += frame.ok() ? frame.bytes.size() : 0;
    for (; chunk_offset < offset; ++next_chunk) {
      chunk_offset += sample.chunks[next_chunk].bytes.size();
    }

    count_if_standard(frame, syntax, chunk_offset == offset, trial);
    read_short +=
        !frame.ok() && !frame.after_gap && is_hex_digit(frame.bytes.front()) ? last_good : 0;
    last_good = frame.ok() ? frame.bytes.size() : 0;
    offset += frame.bytes.size();
    if (sink) {
      sink(frame);
    }
  });
  for (std::size_t i = 0; i < sample.chunks.size(); ++i) {
    Chunk chunk = sample.chunks[i];
    chunk.mark = is_loss(chunk.mark) ? chunk.mark : ErrorMark::none;
    framer.feed(chunk);
  }
  framer.finish();
  const auto all_bytes =
      static_cast<double>(std::max<std::size_t>(sample.chunks.bytes().size(), 1));
  trial.good_share = static_cast<double>(good_bytes) / all_bytes;
  trial.clean_share = static_cast<double>(good_bytes - read_short) / all_bytes;
  if (trial.source.timestamps == Timestamps::unstated) {
    const bool record_per_frame = !sample.source.can_time_frames() ||
                                  framer.whole_chunk_frames() * 10 >= trial.good_frames * 8;
    trial.source.timestamps = record_per_frame ? Timestamps::record : Timestamps::read;
    trial.source.stamped_at_end = !record_per_frame || looks_stamped_at_end(sample);
  }
  return trial;
}

double mendable_share(const Syntax& syntax, const Sample& sample) {
  constexpr int most_runs_tried = 32;
  std::size_t tried_bytes = 0;
  std::size_t mendable_bytes = 0;
  int runs_left = most_runs_tried;
  Bytes run;
  const auto end_run = [&] {
    runs_left -= run.empty() ? 0 : 1;
    tried_bytes += run.size();
    mendable_bytes += !run.empty() && Mender(syntax).can_mend(run) ? run.size() : 0;
    run.clear();
  };
  Instant last_end;
  try_syntax(syntax, sample, [&](const Frame& frame) {
    // A USB adapter's reads come this far apart within one frame.
    constexpr Duration longest_stall = 17ms;
    const bool is_split = sample.source.can_time_frames() && !sample.source.has_exact_times() &&
                          frame.start - last_end < longest_stall;
    if (frame.ok() || (frame.after_gap && !is_split)) {
      end_run();
    }
    if (runs_left > 0 && frame.ok()) {
      tried_bytes += frame.bytes.size();
      mendable_bytes += frame.bytes.size();
    } else if (runs_left > 0) {
      append(run, frame.bytes);
    }
    last_end = frame.end;
  });
  end_run();
  return static_cast<double>(mendable_bytes) /
         static_cast<double>(std::max<std::size_t>(tried_bytes, 1));
}

}  // namespace mewlink::analyzer
