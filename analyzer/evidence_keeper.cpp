#include "analyzer/evidence_keeper.h"

namespace mewlink::analyzer {

void EvidenceKeeper::add(const Frame& frame, const std::shared_ptr<const Syntax>& syntax) {
  Kept& kept = recent_[static_cast<std::size_t>(frame.number) % recent_frames];
  kept.copy.keep(frame);
  kept.syntax = syntax;
  ++added_;
}

std::vector<CitedFrame> EvidenceKeeper::cite(std::span<const Finding> findings) {
  std::map<FrameNumber, CitedFrame> cited;
  for (const Finding& finding : findings) {
    for (const FrameNumber number : finding.frames) {
      const Kept& kept = recent_[static_cast<std::size_t>(number) % recent_frames];
      if (const auto known = cited_.find(number); known != cited_.end()) {
        cited.insert(*known);
      } else if (kept.syntax && kept.copy.frame.number == number) {
        const Frame& frame = kept.copy.frame;
        cited[number] = {number,
                         frame.start,
                         frame.kind,
                         frame.unit,
                         describe(*kept.syntax, frame).summary,
                         Bytes(frame.bytes.begin(), frame.bytes.end())};
      }
    }
  }
  added_ = 0;
  cited_ = std::move(cited);
  std::vector<CitedFrame> frames;
  frames.reserve(cited_.size());
  for (const auto& [number, frame] : cited_) {
    frames.push_back(frame);
  }
  return frames;
}

}  // namespace mewlink::analyzer
