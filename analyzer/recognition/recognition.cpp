#include "analyzer/recognition/recognition.h"

#include "analyzer/recognition/shape/shape_finder.h"
#include "analyzer/recognition/shape/shape_syntax.h"
#include "analyzer/tracking/link/link_tracker.h"
#include "analyzer/tracking/plain/sequence_tracker.h"
#include "analyzer/tracking/polled/exchange_tracker.h"
#include "core/protocols/generic/generic_syntax.h"
#include "core/protocols/w0/layout_syntax.h"

namespace mewlink::analyzer {
namespace {

constexpr double least_good_share = 0.2;
constexpr double beyond_doubt = 0.995;
constexpr std::int64_t fewest_good_frames = 4;
constexpr int fewest_rounds = 6;
constexpr int fewest_rounds_at_last = 2;

struct Candidate {
  std::shared_ptr<const Syntax> syntax;
  Trial trial;
};

std::vector<std::shared_ptr<const Syntax>> known_syntaxes(const Options& options) {
  w0::Layout layout = options.layout.value_or(w0::reference_layout());
  if (options.network) {
    layout.add_allocations(*options.network);
  }
  std::vector<std::shared_ptr<const Syntax>> syntaxes = {
      std::make_shared<w0::LayoutSyntax>(std::move(layout))};
  for (const Variant& variant : recognisable_variants()) {
    if (variant.protocol != Protocol::fxlink ||
        (options.fx_format.value_or(variant.fx_format) == variant.fx_format &&
         options.sum_check.value_or(variant.sum_check) == variant.sum_check)) {
      syntaxes.push_back(make_dialect(variant));
    }
  }
  return syntaxes;
}

bool convinces(const Trial& trial, bool last_chance) {
  return (trial.good_frames >= fewest_good_frames && trial.good_share >= least_good_share) ||
         (last_chance && trial.good_share >= 0.5);
}

/// A first pass over the sample finds out who the stations are, so that the second can name them
/// from the first frame on.
std::unique_ptr<Tracker> track_by_shape(const ShapeSyntax& syntax, const Sample& sample,
                                        const Network* network) {
  LinkTracker scout(read_by_shape(syntax.shape(), network), sample.source, network);
  try_syntax(syntax, sample, [&scout](Frame& frame) { scout.observe(frame); });
  return std::make_unique<LinkTracker>(read_by_shape(syntax.shape(), network), sample.source,
                                       network, scout.state().roster.identities());
}

Recognition with_tracker(const Candidate& candidate, const Sample& sample, const Options& options) {
  Recognition recognition{.syntax = candidate.syntax, .source = candidate.trial.source};
  const Network* network = options.network_of(candidate.syntax->protocol());
  if (const auto* by_layout = dynamic_cast<const w0::LayoutSyntax*>(candidate.syntax.get())) {
    recognition.tracker = std::make_unique<LinkTracker>(read_by_layout(by_layout->layout()),
                                                        recognition.source, network);
  } else if (const auto* by_shape = dynamic_cast<const ShapeSyntax*>(candidate.syntax.get())) {
    recognition.tracker = track_by_shape(*by_shape, {sample.chunks, recognition.source}, network);
  } else {
    recognition.tracker = std::make_unique<ExchangeTracker>(
        dynamic_cast<const Dialect&>(*candidate.syntax), recognition.source, network);
  }
  return recognition;
}

std::optional<Candidate> best_known(const Sample& sample, const Options& options,
                                    std::optional<Protocol> wanted, bool last_chance) {
  const bool insisted = last_chance && wanted && (wanted != Protocol::w0 || options.layout);
  std::optional<Candidate> best;
  for (const std::shared_ptr<const Syntax>& syntax : known_syntaxes(options)) {
    if (wanted.value_or(syntax->protocol()) != syntax->protocol() ||
        (best && best->trial.good_share > beyond_doubt)) {
      continue;
    }
    const Trial trial = try_syntax(*syntax, sample);
    if ((insisted || convinces(trial, last_chance)) &&
        (!best || trial.good_share > best->trial.good_share)) {
      best = {syntax, trial};
    }
  }
  return best;
}

}  // namespace

std::optional<Recognition> recognise(const Sample& sample, const Options& options,
                                     bool last_chance) {
  std::optional<Protocol> wanted = options.layout ? Protocol::w0 : options.protocol;
  if (!wanted && (options.framing || options.network_of(Protocol::generic) != nullptr)) {
    wanted = Protocol::generic;
  }
  std::optional<Candidate> best = best_known(sample, options, wanted, last_chance);
  // Another layout may share a frame or two with ours. And one between STX and ETX may pass for a
  // polled protocol's frames, but then nobody asks and is answered.
  const bool is_one_sided = best && best->syntax->protocol() != Protocol::w0 &&
                            best->trial.answers * 4 < best->trial.good_frames;
  const bool is_doubtful = !best || best->trial.good_share < 0.5 || is_one_sided;
  if (is_doubtful && !options.layout && wanted.value_or(Protocol::w0) == Protocol::w0) {
    const int rounds = !last_chance ? fewest_rounds : wanted ? 0 : fewest_rounds_at_last;
    if (std::optional<Shape> shape = find_shape(sample, rounds)) {
      const auto syntax = std::make_shared<ShapeSyntax>(std::move(*shape));
      const Trial trial = try_syntax(*syntax, sample);
      if (!best || trial.good_share > best->trial.good_share + (is_one_sided ? -0.1 : 0.2)) {
        best = {syntax, trial};
      }
    }
  }
  return best ? std::optional(with_tracker(*best, sample, options)) : std::nullopt;
}

Recognition recognise_as_generic(const Sample& sample, const Options& options) {
  using Expectation = SequenceTracker::Expectation;
  const Network* network = options.network_of(Protocol::generic);
  const generic::Framing framing =
      options.framing.value_or(network != nullptr ? network->variant.framing
                                                  : generic::guess_framing(sample.chunks.bytes()));
  const auto syntax = std::make_shared<generic::GenericSyntax>(framing);
  Expectation expectation =
      options.network_of(Protocol::w0) != nullptr ? Expectation::plc_link : Expectation::none;
  if (network != nullptr || options.framing) {
    expectation = Expectation::generic;
  }
  if (options.protocol) {
    expectation = options.protocol == Protocol::w0 ? Expectation::plc_link : Expectation::generic;
  }
  const std::string ending = framing.ending().empty() ? "when the line falls idle"
                                                      : "with " + to_readable(framing.ending());
  return {syntax, std::make_unique<SequenceTracker>(expectation, ending),
          try_syntax(*syntax, sample).source};
}

}  // namespace mewlink::analyzer
