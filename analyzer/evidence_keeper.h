#pragma once

// Keeps the frames that findings cite, in memory that does not grow with the recording.

#include <map>

#include "analyzer/diagnosis/report.h"
#include "core/protocols/kept_frame.h"
#include "core/protocols/syntax.h"

namespace mewlink::analyzer {

class EvidenceKeeper {
 public:
  void add(const Frame& frame, const std::shared_ptr<const Syntax>& syntax);

  /// Whether frames will soon be forgotten that no report has had a chance to cite.
  bool is_due() const { return added_ >= recent_frames / 2; }

  /// The frames that `findings` cite, as far as they are still known. They are kept from now on.
  std::vector<CitedFrame> cite(std::span<const Finding> findings);

 private:
  static constexpr std::size_t recent_frames = 40'000;

  struct Kept {
    KeptFrame copy;
    std::shared_ptr<const Syntax> syntax;
  };

  std::vector<Kept> recent_ =
      std::vector<Kept>(recent_frames);  // By their numbers, round and round.
  std::size_t added_ = 0;
  std::map<FrameNumber, CitedFrame> cited_;
};

}  // namespace mewlink::analyzer
