// Something on the cable sends the edges back.

#include <algorithm>
#include <cmath>
#include <map>

#include <fmt/core.h>

#include "analyzer/diagnosis/signal_causes.h"
#include "analyzer/signal/line_fit.h"

namespace mewlink::analyzer::cause {
namespace {

Code code_of(FlawKind kind) {
  if (kind == FlawKind::cut) {
    return Code::segment_break;
  }
  return kind == FlawKind::joint || kind == FlawKind::stub ? Code::reflection : Code::termination;
}

const Station& nearest_to(double position_m, const Network& network) {
  return *std::ranges::min_element(network.stations, {}, [position_m](const Station& one) {
    return std::abs(*one.position_m - position_m);
  });
}

/// "at about 166 m, between units 6 and 3".
std::string place_text(const Flaw& flaw, const Network& network) {
  const Station& nearest = nearest_to(flaw.position_m, network);
  const std::vector<const Station*> along = network.along_cable();
  const auto next = std::ranges::upper_bound(along, flaw.position_m, {},
                                             [](const Station* one) { return *one->position_m; });
  if (std::abs(*nearest.position_m - flaw.position_m) < flaw.tolerance_m || next == along.begin() ||
      next == along.end()) {
    return fmt::format("at about {:.0f} m, near unit {}", flaw.position_m, label(nearest));
  }
  return fmt::format("at about {:.0f} m, between units {} and {}", flaw.position_m,
                     label(**(next - 1)), label(**next));
}

Finding open_ends(const Flaw& flaw, const Network& network) {
  const std::vector<const Station*> along = network.along_cable();
  if (flaw.kind == FlawKind::open_ends) {
    return {.units = {std::min(along.front()->unit, along.back()->unit),
                      std::max(along.front()->unit, along.back()->unit)},
            .message = "Both ends of the cable reflect the edges, so neither has a terminator.",
            .advice = fmt::format("Switch the terminators of units {} and {} on.",
                                  along.front()->unit, along.back()->unit)};
  }
  const Station& end = nearest_to(flaw.position_m, network);
  if (end.position_m != flaw.position_m) {
    return {
        .message = fmt::format(
            "The cable's end at the tap, at {:g} m, reflects the edges, so it has no terminator.",
            flaw.position_m)};
  }
  return {.units = {end.unit},
          .message = fmt::format(
              "The cable's end at unit {}, at {:g} m, reflects the edges, so it has no terminator.",
              label(end), flaw.position_m),
          .advice = fmt::format("Switch unit {}'s terminator on.", end.unit)};
}

Finding cut(const Flaw& flaw, const Network& network) {
  Finding finding{.message = fmt::format("The cable is open {}: {:.0f} m from the tap.",
                                         place_text(flaw, network),
                                         std::abs(flaw.position_m - *network.tap_position_m))};
  for (const Station& station : network.stations) {
    if ((*station.position_m > flaw.position_m) != (*network.tap_position_m > flaw.position_m)) {
      finding.units.push_back(station.unit);
    }
  }
  return finding;
}

Finding worded(const Flaw& flaw, const Network& network) {
  const Station& nearest =
      flaw.drop ? network.stations[*flaw.drop] : nearest_to(flaw.position_m, network);
  const bool is_at_station = std::abs(*nearest.position_m - flaw.position_m) < flaw.tolerance_m;
  const std::vector<Unit> units = is_at_station ? std::vector{nearest.unit} : std::vector<Unit>();
  switch (flaw.kind) {
    case FlawKind::extra_terminator:
      return {.units = units,
              .message = fmt::format("There is an extra terminator of about {:.0f} ohms {}.",
                                     flaw.size, place_text(flaw, network)),
              .advice = "Switch that terminator off. Only the cable's two ends may have one."};
    case FlawKind::joint:
      return {.message = fmt::format("A bad joint of about {:.0f} ohms reflects the edges {}.",
                                     flaw.size, place_text(flaw, network)),
              .advice = "Look there for a loose or corroded terminal, a splice or a damaged wire."};
    case FlawKind::stub:
      return {.units = units,
              .message = fmt::format("A stub of about {:.0f} m reflects the edges {}.", flaw.size,
                                     place_text(flaw, network)),
              .advice =
                  "Run the cable through the station instead of using a branch, and take out "
                  "unused branches."};
    case FlawKind::cut:
      return cut(flaw, network);
    default:
      return open_ends(flaw, network);
  }
}

Findings by_model(const LineFit& fit, const Network& network) {
  Findings findings;
  const std::vector<const Station*> along = network.along_cable();
  for (const Flaw& flaw : fit.flaws) {
    Finding& finding = findings.emplace_back(worded(flaw, network));
    finding.code = code_of(flaw.kind);
    if (flaw.kind != FlawKind::open_ends) {
      finding.span_m = {std::floor(std::max(flaw.position_m - flaw.tolerance_m,
                                            std::min(flaw.position_m, *along.front()->position_m))),
                        std::ceil(std::min(flaw.position_m + flaw.tolerance_m,
                                           std::max(flaw.position_m, *along.back()->position_m)))};
    }
    for (const FlawKind rival : fit.rivals) {
      if (code_of(rival) != finding.code &&
          std::ranges::count(finding.alternatives, code_of(rival)) == 0) {
        finding.alternatives.push_back(code_of(rival));
      }
    }
    const bool is_clear =
        finding.alternatives.empty() && fit.misfit < poor_fit && fit.misfit < fit.sound_misfit / 2;
    finding.confidence = is_clear ? Confidence::likely : Confidence::possible;
  }
  if (findings.empty() && fit.misfit > poor_fit) {
    findings.push_back({.code = Code::reflection,
                        .message = "The edges have echoes that neither the planned cable nor any "
                                   "one fault on it explains.",
                        .advice = "Check the positions in the network file. Then look for "
                                  "branches, and for a change of cable.",
                        .confidence = Confidence::possible,
                        .alternatives = {Code::termination}});
  }
  return findings;
}

Finding by_echo(const Echo& echo, const SignalScene& scene) {
  const std::map<FlawKind, std::string_view> names = {
      {FlawKind::extra_terminator, "an extra terminator"},
      {FlawKind::joint, "a bad joint"},
      {FlawKind::stub, "a long stub"},
      {FlawKind::cut, "an open end"}};
  const auto code_for = [](FlawKind kind) {
    return kind == FlawKind::cut ? Code::termination : code_of(kind);
  };
  const SenderSignal& sender = scene.signal.senders[echo.sender];
  Finding finding{
      .code = code_for(echo.kind),
      .message = fmt::format(
          "The edges have an echo that is typical of {}, about {:.0f} m from {}.{}",
          names.at(echo.kind), echo.distance_m,
          echo.is_from_tap ? "the tap, on the side away from " + scene.name(sender)
                           : scene.name(sender),
          echo.kind == FlawKind::cut ? " A terminator is missing there, or the cable is broken."
                                     : ""),
      .frames = sender.frames,
      .confidence = echo.kind == FlawKind::cut && echo.rivals.empty() ? Confidence::likely
                                                                      : Confidence::possible};
  for (const FlawKind rival : echo.rivals) {
    if (code_for(rival) != finding.code && finding.alternatives.empty()) {
      finding.alternatives.push_back(code_for(rival));
    }
  }
  if (echo.kind == FlawKind::cut) {
    finding.alternatives.push_back(Code::segment_break);
  }
  return finding;
}

}  // namespace

Findings reflected_edges(const SignalScene& scene) {
  if (!scene.signal.fit) {
    return scene.signal.echo ? Findings{by_echo(*scene.signal.echo, scene)} : Findings();
  }
  Findings findings = by_model(*scene.signal.fit, *scene.network);
  for (Finding& finding : findings) {
    finding.frames = scene.signal.senders.front().frames;
  }
  return findings;
}

}  // namespace mewlink::analyzer::cause
