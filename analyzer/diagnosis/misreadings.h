// Predicts what this line's own frames become when they are read with the wrong polarity, rate or
// format, and says how much better that explains some damaged bytes than other damage does.
//
// It looks at values only. Error marks depend on the adapter, and the cause must not.
#pragma once

#include "analyzer/recognition/garbling.h"
#include "analyzer/tracking/symptom.h"

namespace mewlink::analyzer {

struct Misreading {
  Garbling way;
  double log_odds = -100;  ///< Against any other damage.
};

/// The best of each kind.
struct Misread {
  Misreading swapped;
  Misreading other_settings;
  /// That the bytes are two senders' or random, against their being one sender's, read out of step.
  double log_odds_of_mixing = 0;
};

class Misreadings {
 public:
  /// `samples` are good frames. `line` is how the receiver is set, if that is known.
  Misreadings(std::span<const Bytes> samples, const std::optional<SerialSettings>& line);

  /// A frame that `starts_well` is not misread, which spares most of the work.
  Misread judge(ByteView heard, const Expectation& expected, bool starts_well) const;

 private:
  /// Which values come, and which follow each other.
  class ByteModel {
   public:
    void learn(ByteView bytes);
    /// `head` is what the first bytes should be.
    double log_chance(ByteView bytes, ByteView head) const;
    std::int64_t size() const { return total_; }

   private:
    std::array<std::int32_t, 256> counts_{};
    std::array<std::int32_t, 256> followers_{};  // How many different values follow each.
    std::vector<bool> pairs_ = std::vector<bool>(std::size_t{256} * 256);
    std::int64_t total_ = 0;
  };

  struct Way {
    Garbling garbling;
    SerialSettings read_as;
    ByteModel model;
    double yield = 1;  ///< Bytes read for each that is sent.
  };

  void add_ways(std::span<const Bytes> frames, const SerialSettings& read_as, bool is_known);
  void learn_other_damage(std::span<const Bytes> frames, const SerialSettings& line);

  std::vector<Way> ways_;
  ByteModel any_;
  ByteModel plain_;
  ByteModel hit_;  // Frames that the receiver has lost step with.
  ByteModel collided_;
  ByteModel floating_;
};

}  // namespace mewlink::analyzer
