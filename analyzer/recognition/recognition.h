// Decides from a sample how to read a line.
#pragma once

#include <memory>

#include "analyzer/recognition/garbling.h"
#include "analyzer/recognition/trial/trial.h"
#include "core/network/network.h"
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
  bool keeps_evidence = false;  ///< Whether the report is to hold the frames that it cites.

  /// The network, if it is one of this protocol. May be null.
  const Network* network_of(Protocol heard) const {
    return network && network->protocol() == heard ? &*network : nullptr;
  }
};

struct Recognition {
  std::shared_ptr<const Syntax> syntax;
  SourceInfo source;  ///< With the kind of its timestamps settled.

  // Of traffic in no known protocol.
  std::string basis;                 ///< How it is cut into messages, in words.
  std::optional<Garbling> garbling;  ///< How all of it was misread, if that shows.
};

/// Empty unless a protocol clearly fits. With `last_chance` less evidence will do, and a protocol
/// that the user named is taken as it is.
std::optional<Recognition> recognise(const Sample& sample, const Options& options,
                                     bool last_chance);

/// The general-purpose view, which fits anything.
Recognition recognise_as_generic(const Sample& sample, const Options& options);

}  // namespace mewlink::analyzer
