#include "analyzer/recognition/trial.h"

#include <algorithm>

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

}  // namespace

Trial try_syntax(const Syntax& syntax, const Sample& sample, const FrameSink& sink) {
  Trial trial{.source = sample.source};
  std::size_t good_bytes = 0;
  std::optional<Unit> asked;
  Framer framer(syntax, sample.source, [&](Frame& frame) {
    trial.answers += frame.ok() && !frame.request.empty() && frame.unit == asked ? 1 : 0;
    asked = frame.kind == FrameKind::request ? frame.unit : asked;
    trial.good_frames += frame.ok() ? 1 : 0;
    good_bytes += frame.ok() ? frame.bytes.size() : 0;
    if (sink) {
      sink(frame);
    }
  });
  for (std::size_t i = 0; i < sample.chunks.size(); ++i) {
    Chunk chunk = sample.chunks[i];
    chunk.mark = is_loss(chunk.mark) ? chunk.mark : Mark::none;
    framer.feed(chunk);
  }
  framer.finish();
  trial.good_share = static_cast<double>(good_bytes) /
                     static_cast<double>(std::max<std::size_t>(sample.chunks.bytes().size(), 1));
  if (trial.source.timestamps == Timestamps::unstated) {
    const bool record_per_frame = !sample.source.can_time_frames() ||
                                  framer.whole_chunk_frames() * 10 >= trial.good_frames * 8;
    trial.source.timestamps = record_per_frame ? Timestamps::record : Timestamps::read;
    trial.source.stamped_at_end = !record_per_frame || looks_stamped_at_end(sample);
  }
  return trial;
}

}  // namespace mewlink::analyzer
