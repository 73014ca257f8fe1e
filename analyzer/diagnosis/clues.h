// A symptom, set beside what should have come. Several causes need the same comparisons, so they
// are made once.
#pragma once

#include "analyzer/diagnosis/misreadings.h"
#include "analyzer/diagnosis/scene.h"

namespace mewlink::analyzer {

/// Whatever the expectation does not tell is empty.
struct Clues : Symptom {
  double weight = 1;  ///< The frame's size, as a multiple of the line's mean.

  std::optional<std::ptrdiff_t> surplus;  ///< Bytes heard, less bytes expected.
  std::optional<double> size_ratio;       ///< Bytes heard, over bytes expected.
  std::optional<bool> head_is_intact;

  /// Of the steady bytes, the share that stands where it should, counted from either end.
  std::optional<double> intact_share;
  /// Whether the last few steady bytes are in their places, counted from the end.
  std::optional<bool> ends_well;
  /// Whether it is garbled from the start just as the sender's last damaged frame was, which chance
  /// does not do.
  bool is_garbled_alike = false;
  /// Whether the steady bytes that are wrong have lost ones, and hardly gained any.
  bool has_cleared_bits = false;

  double float_share = 0;  ///< Of the bytes, those that a line gives by sinking once.
  Misread misread;

  bool is_silence() const { return sign == Sign::missed || sign == Sign::absent; }
};

/// Makes clues of symptoms.
class Examiner {
 public:
  /// `samples` are some good frames of the line.
  Clues examine(Symptom symptom, const Scene& scene, std::span<const Bytes> samples);

 private:
  // The models take a while to make, so that waits until they are needed.
  std::optional<Misreadings> misreadings_;
  std::size_t samples_used_ = 0;
};

}  // namespace mewlink::analyzer
