#include "analyzer/follower.h"

#include "analyzer/recognition/shape/shape_syntax.h"
#include "analyzer/tracking/link/link_tracker.h"
#include "analyzer/tracking/plain/sequence_tracker.h"
#include "analyzer/tracking/polled/exchange_tracker.h"
#include "core/protocols/w0/layout_syntax.h"

namespace mewlink::analyzer {

Roster scout(const Syntax& syntax, std::unique_ptr<LinkReader> reader, const Sample& sample) {
  SymptomLog log;
  LinkTracker tracker(std::move(reader), sample.source, nullptr, log);
  Follower follower([](const Frame& /*frame*/) {});
  try_syntax(syntax, sample, [&](Frame& frame) { follower.take(frame, tracker); });
  return tracker.roster();
}

std::unique_ptr<Tracker> make_tracker(const Recognition& recognition, const ChunkLog& sample,
                                      const SourceInfo& source, const Options& options,
                                      SymptomLog& log) {
  const Syntax& syntax = *recognition.syntax;
  const Network* network = options.network_of(syntax.protocol());
  if (syntax.protocol() == Protocol::generic) {
    return std::make_unique<SequenceTracker>(source, recognition.garbling.has_value(), log);
  }
  if (syntax.protocol() != Protocol::w0) {
    return std::make_unique<ExchangeTracker>(dynamic_cast<const Dialect&>(syntax), source, network,
                                             log);
  }
  const auto reader = [&] {
    const auto* by_layout = dynamic_cast<const w0::LayoutSyntax*>(&syntax);
    return by_layout != nullptr
               ? read_by_layout(by_layout->layout())
               : read_by_shape(dynamic_cast<const ShapeSyntax&>(syntax).shape(), network);
  };
  // Knowing the stations beforehand lets the first frames be named too.
  return std::make_unique<LinkTracker>(reader(), source, network, log,
                                       scout(syntax, reader(), {sample, source}).identities());
}

}  // namespace mewlink::analyzer
