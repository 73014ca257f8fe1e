// Decides from a sample how to read a line.
#pragma once

#include <memory>

#include "analyzer/recognition/trial.h"
#include "analyzer/tracking/tracker.h"
#include "core/protocols/w0/layout.h"

namespace mewlink::analyzer {

/// What the user has said. The rest is detected.
struct Options {
  std::optional<Protocol> protocol;
  std::optional<w0::Layout> layout;
  std::optional<Network> network;
  std::optional<int> fx_format;
  std::optional<bool> sum_check;
  std::optional<generic::Framing> framing;

  /// The network, if it is one of this protocol. May be null.
  const Network* network_of(Protocol heard) const {
    return network && network->protocol() == heard ? &*network : nullptr;
  }
};

struct Recognition {
  std::shared_ptr<const Syntax> syntax;
  std::unique_ptr<Tracker> tracker;
  SourceInfo source;  ///< With the kind of its timestamps settled.
};

/// Empty unless a protocol clearly fits. With `last_chance` less evidence will do, and a protocol
/// that the user named is taken as it is. `options` must outlive the result.
std::optional<Recognition> recognise(const Sample& sample, const Options& options,
                                     bool last_chance);

/// The general-purpose view, which fits anything.
Recognition recognise_as_generic(const Sample& sample, const Options& options);

}  // namespace mewlink::analyzer
