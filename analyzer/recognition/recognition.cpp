#include "analyzer/recognition/recognition.h"

#include <set>

#include "analyzer/recognition/shape/shape_finder.h"
#include "analyzer/recognition/shape/shape_syntax.h"
#include "analyzer/recognition/trial/mending.h"
#include "core/network/planned_layout.h"
#include "core/protocols/generic/generic_syntax.h"
#include "core/protocols/w0/layout_syntax.h"

namespace mewlink::analyzer {
namespace {

constexpr double least_good_share = 0.2;
constexpr double beyond_doubt = 0.995;
constexpr std::int64_t fewest_good_frames = 4;
constexpr std::size_t few_chunks = 8;  // Of a pasted exchange or two.
constexpr int fewest_rounds = 6;
constexpr int fewest_rounds_at_last = 2;

struct Candidate {
  std::shared_ptr<const Syntax> syntax;
  Trial trial;
};

std::vector<std::shared_ptr<const Syntax>> known_syntaxes(const Options& options) {
  w0::Layout layout = options.layout.value_or(w0::reference_layout());
  if (options.network) {
    add_allocations(layout, *options.network);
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

/// Damaged or mixed traffic keeps its protocol, as long as some frames are beyond doubt.
bool convinces(const Trial& trial, const Sample& sample, bool last_chance) {
  const bool is_excerpt = last_chance && sample.chunks.size() <= few_chunks;
  return (trial.good_frames >= fewest_good_frames && trial.good_share >= least_good_share) ||
         trial.clear_frames >= (is_excerpt ? 1 : fewest_good_frames) ||
         (last_chance && trial.good_share >= 0.5);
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
    if ((insisted || convinces(trial, sample, last_chance)) &&
        (!best || trial.clean_share > best->trial.clean_share)) {
      best = {syntax, trial};
    }
  }
  return best;
}

/// Whether requests are answered, or would be but for a slip of the master's.
bool is_polled(const Candidate& candidate, const Sample& sample) {
  constexpr double least_mendable_share = 0.8;
  const Trial& trial = candidate.trial;
  return candidate.syntax->protocol() != Protocol::w0 &&
         (trial.answers >= 2 * fewest_good_frames ||
          (trial.answers > 0 && mendable_share(*candidate.syntax, sample) >= least_mendable_share));
}

/// For a sender that spoils every frame.
std::optional<Candidate> best_mendable(const Sample& sample, const Options& options) {
  for (const std::shared_ptr<const Syntax>& syntax : known_syntaxes(options)) {
    if (mendable_share(*syntax, sample) >= 0.5) {
      return Candidate{syntax, try_syntax(*syntax, sample)};
    }
  }
  return std::nullopt;
}

Duration wait_before(std::size_t chunk, const Sample& sample) {
  const Chunk before = sample.chunks[chunk - 1];
  return sample.chunks[chunk].time - before.time - sample.source.send_time(before.bytes.size());
}

/// A wait that is surely longer than those within a frame, and that some chunks have before them.
Duration pause_between_frames(const Sample& sample) {
  std::vector<Duration> waits;
  for (std::size_t i = 1; i < sample.chunks.size(); ++i) {
    waits.push_back(wait_before(i, sample));
  }
  std::ranges::sort(waits);
  constexpr std::size_t silent_bytes = 3;
  return std::max(waits.empty() ? 0ns : waits[waits.size() * 9 / 10] / 2,
                  sample.source.send_time(silent_bytes));
}

/// Where nearly every byte has an error, it is not noise, even if no way of garbling fits.
bool is_all_errors(const ByteCounts& heard, const Sample& sample) {
  constexpr std::int64_t fewest_bytes = 40;
  const double least_share = sample.source.timestamps == Timestamps::wire ? 0.2 : 0.6;
  return heard.total >= fewest_bytes &&
         static_cast<double>(heard.marked) > least_share * static_cast<double>(heard.total);
}

/// Short frames show by their check codes that they were heard upside down. Now and then other
/// bytes pass too, so it takes more of them the more places are tried.
bool has_frames_upside_down(const Sample& sample, const Options& options, CharacterFormat format) {
  constexpr std::size_t most_tried = 60;
  constexpr std::size_t few_tried = 4;
  constexpr std::size_t tried_per_chance_hit = 30;
  constexpr std::size_t bytes_compared = 6;
  const std::vector<std::shared_ptr<const Syntax>> syntaxes = known_syntaxes(options);
  const Duration shortest_pause = pause_between_frames(sample);
  std::set<std::string_view> tried;
  std::size_t hits = 0;
  ByteView rest = sample.chunks.bytes();
  for (std::size_t i = 0; i < sample.chunks.size() && tried.size() < most_tried && !rest.empty();
       ++i) {
    const bool follows_pause = i == 0 || wait_before(i, sample) >= shortest_pause;
    if (follows_pause && tried.insert(as_text(rest).substr(0, bytes_compared)).second) {
      hits += std::ranges::any_of(
                  syntaxes,
                  [&](const auto& syntax) { return starts_upside_down(rest, format, *syntax); })
                  ? 1
                  : 0;
    }
    rest = rest.subspan(sample.chunks[i].bytes.size());
  }
  return hits >= (tried.size() <= few_tried ? 1 : 2 + tried.size() / tried_per_chance_hit);
}

std::optional<Garbling> find_garbling(const Sample& sample, const Options& options) {
  const SourceInfo& source = sample.source;
  // A logic recording's settings come from its edges, unless the user gave others.
  const bool is_measured = std::ranges::count(source.detected, "baud rate") != 0 &&
                           std::ranges::count(source.detected, "format") != 0;
  if (is_measured || source.byte_time == 0ns) {
    return std::nullopt;
  }
  const SerialSettings line = source.line.value_or(SerialSettings{});
  std::vector<CharacterFormat> formats = {line.format};
  if (!source.line) {
    formats = {{8, Parity::none}, {8, Parity::even}, {8, Parity::odd}, {8, Parity::none, 2}};
  }
  for (const CharacterFormat format : formats) {
    if (has_frames_upside_down(sample, options, format)) {
      return Garbling{true, {line.baud, format}};
    }
  }
  const ByteCounts heard = count_bytes(sample.chunks);
  const std::optional<Garbling> garbling = explain_garbling(heard, source.line);
  return !garbling && is_all_errors(heard, sample) ? Garbling{.is_unknown = true} : garbling;
}

bool is_one_sided(const Candidate& known) {
  return known.syntax->protocol() != Protocol::w0 &&
         known.trial.answers * 4 < known.trial.good_frames;
}

/// Any frames with its CRC pass for Modbus, but not with the forms that its functions have.
bool is_loose(const Candidate& known) {
  return known.trial.standard_frames * 2 < known.trial.good_frames;
}

/// Frames that share Modbus's CRC and start with a mark pass for one unit's, in part.
bool is_coincidence(const Candidate& known) {
  constexpr std::int64_t many_frames = 50;
  const Trial& trial = known.trial;
  return is_loose(known) && trial.units.size() == 1 && trial.good_frames > many_frames &&
         trial.good_share < 0.8;
}

/// A link in an unknown layout, if `known` is in doubt and that reads the sample better.
std::optional<Candidate> better_by_shape(const std::optional<Candidate>& known,
                                         const Sample& sample, const Options& options, int rounds,
                                         const Expected& expected) {
  double share_to_beat = 0;
  if (known) {
    // Another layout may share a frame or two with ours. And one between STX and ETX may pass for a
    // polled protocol's frames, but then nobody asks and is answered.
    const Trial& trial = known->trial;
    if (!is_loose(*known) &&
        ((trial.good_share >= 0.5 && !is_one_sided(*known)) || is_polled(*known, sample))) {
      return std::nullopt;
    }
    share_to_beat = trial.good_share + (is_one_sided(*known) || is_loose(*known) ? -0.1 : 0.2);
  }
  std::optional<Shape> shape = find_shape(sample, rounds, expected);
  // A link that the tap misreads still comes round, but no check holds for it.
  if (!shape || (shape->framing.checks.empty() && find_garbling(sample, options))) {
    return std::nullopt;
  }
  const auto syntax = std::make_shared<ShapeSyntax>(std::move(*shape));
  const Trial trial = try_syntax(*syntax, sample);
  return trial.good_share > share_to_beat ? std::optional(Candidate{syntax, trial}) : std::nullopt;
}

/// A link's frames may share a polled protocol's marks or check, so that some pass for requests and
/// answers. That protocol is no rival if it leaves most unread of what one check holds for.
std::optional<Candidate> whole_by_shape(const Candidate& known, const Sample& sample, int rounds,
                                        Expected expected) {
  constexpr double whole_share = 0.99;
  if (known.trial.good_share >= 0.5) {
    return std::nullopt;
  }
  expected.has_rival = false;
  std::optional<Shape> shape = find_shape(sample, rounds, expected);
  if (!shape || shape->framing.checks.empty()) {
    return std::nullopt;
  }
  const auto syntax = std::make_shared<ShapeSyntax>(std::move(*shape));
  const Trial trial = try_syntax(*syntax, sample);
  return trial.good_share > whole_share ? std::optional(Candidate{syntax, trial}) : std::nullopt;
}

}  // namespace

std::optional<Recognition> recognise(const Sample& sample, const Options& options,
                                     bool last_chance) {
  std::optional<Protocol> wanted = options.layout ? Protocol::w0 : options.protocol;
  if (!wanted && (options.framing || options.network_of(Protocol::generic) != nullptr)) {
    wanted = Protocol::generic;
  }
  std::optional<Candidate> best = best_known(sample, options, wanted, last_chance);
  const std::optional<Candidate> mendable =
      !best && last_chance && !wanted ? best_mendable(sample, options) : std::nullopt;
  if (!options.layout && wanted.value_or(Protocol::w0) == Protocol::w0) {
    const bool is_chance =
        best && is_loose(*best) && is_one_sided(*best) && best->trial.units.size() == 1;
    const bool has_rival =
        mendable || (best && best->syntax->protocol() != Protocol::w0 && !is_chance);
    const Expected expected{wanted.has_value(), options.network_of(Protocol::w0), has_rival};
    const int rounds = !last_chance ? fewest_rounds : wanted ? 0 : fewest_rounds_at_last;
    std::optional<Candidate> link = better_by_shape(best, sample, options, rounds, expected);
    if (!link && best && has_rival && !mendable) {
      link = whole_by_shape(*best, sample, rounds, expected);
    }
    if (link || (best && !wanted && is_coincidence(*best))) {
      best = std::move(link);
    }
  }
  best = best ? best : mendable;
  return best ? std::optional(Recognition{best->syntax, best->trial.source}) : std::nullopt;
}

Recognition recognise_as_generic(const Sample& sample, const Options& options) {
  const Network* network = options.network_of(Protocol::generic);
  const generic::Framing framing =
      options.framing.value_or(network != nullptr ? network->variant.framing
                                                  : generic::guess_framing(sample.chunks.bytes()));
  const auto syntax = std::make_shared<generic::GenericSyntax>(framing);
  const std::string ending = framing.ending().empty() ? "when the line becomes idle"
                                                      : "with " + to_readable(framing.ending());
  return {syntax, try_syntax(*syntax, sample).source, "no protocol: messages end " + ending,
          find_garbling(sample, options)};
}

}  // namespace mewlink::analyzer
