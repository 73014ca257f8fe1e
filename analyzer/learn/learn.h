#pragma once

// Derives a frame layout from a capture of a known network.

#include <string>
#include <vector>

#include "analyzer/recognition/trial/trial.h"
#include "core/network/network.h"
#include "core/protocols/w0/layout.h"

namespace mewlink::analyzer {

/// What a link word held while the capture was made.
struct KnownValue {
  LinkAddress address;
  Word value = 0;
};

struct Conclusion {
  std::string subject;
  std::string finding;
  std::string evidence;
};

struct LearnedLayout {
  w0::Layout layout;
  std::vector<Conclusion> conclusions;
  std::vector<std::string> open;  ///< What the capture does not settle, and what stands in for it.
};

/// Throws a UserError that says what more it needs, rather than guess.
LearnedLayout learn_layout(const Sample& sample, const Network& network,
                           std::span<const KnownValue> known);

}  // namespace mewlink::analyzer
