// What the voltages show. Whatever they did not is empty.
#pragma once

#include <memory>

#include "analyzer/signal/waveform.h"
#include "core/line/circuit.h"
#include "core/protocols/frame.h"

namespace mewlink::analyzer {

struct SignalLevels {
  std::optional<double> mark_v;  ///< Settled.
  std::optional<double> space_v;
  std::optional<Seconds> edge;  ///< From 10% to 90% of its first step.
  std::optional<double> overshoot_percent;
  std::optional<double> margin_v;  ///< Over a receiver's threshold, in the middle of the worst bit.

  /// Half the way from a space to a mark.
  double amplitude_v() const { return std::abs(mark_v.value_or(0) - space_v.value_or(0)) / 2; }
};

/// A sender's edges, averaged as if they all rose.
struct MeanEdge {
  static constexpr std::size_t bits_remembered = 12;

  Curve curve;
  std::int64_t count = 0;
  /// For each number of bits earlier, the mean of the edges there: 1 for one in the same direction,
  /// -1 for one in the other. What is left of them is part of `curve`.
  std::array<double, bits_remembered> earlier{};
};

struct SenderSignal {
  std::optional<Unit> unit;
  std::optional<SenderKey> key;  ///< On a PLC link.
  bool is_master = false;        ///< Of a polled bus.
  SignalLevels levels;
  MeanEdge edge;
  std::vector<FrameNumber> frames;  ///< The first few.
  std::vector<Instant> edges;       ///< Some, for an eye diagram.

  std::optional<Curve> model;      ///< `edge.curve`, as the best fit of the line has it.
  std::optional<double> driver_v;  ///< What by that fit it would give into the standard's load.
};

enum class FlawKind {
  open_first_end,
  open_last_end,
  open_ends,
  extra_terminator,
  joint,
  stub,
  cut
};

/// Something on the cable that reflects.
struct Flaw {
  FlawKind kind{};
  double position_m = 0;
  double tolerance_m = 0;
  double size = 0;                  ///< In ohms, or for a stub in metres.
  std::optional<std::size_t> drop;  ///< Of the station that is at the end of a stub.
};

/// The flaws with which a model of the planned cable gives the edges best.
struct LineFit {
  std::vector<Flaw> flaws;
  double misfit = 0;             ///< Root mean square, as a share of the swing.
  double sound_misfit = 0;       ///< The same for a line without flaws.
  std::vector<FlawKind> rivals;  ///< That fit nearly as well.
  CableFacts cable;
};

/// A flaw on a cable whose plan is not known. An open end counts as a cut.
struct Echo {
  FlawKind kind{};
  std::size_t sender = 0;  ///< Whose edges show it best.
  double distance_m = 0;
  bool is_from_tap = false;  ///< Or else from that sender.
  std::vector<FlawKind> rivals;
};

struct ByteTime {
  Instant start;
  Byte value = 0;
  bool is_good = true;
};

struct SignalReport {
  SignalKind kind{};
  Seconds bit{};      ///< Zero where nothing was sent.
  SignalLevels line;  ///< The mean levels, and the worst of the rest.
  std::optional<double> idle_v;
  bool may_never_rest = false;          ///< The idle level may be a driver's that stays on.
  std::optional<double> common_mode_v;  ///< The farthest from the middle of the allowed range.
  std::vector<SenderSignal> senders;

  std::string why_no_echoes;  ///< Empty if reflections would show.
  std::optional<LineFit> fit;
  std::optional<Echo> echo;

  std::shared_ptr<const Waveform> waveform;
  std::vector<ByteTime> bytes;  ///< Those in `waveform`.

  /// One that is too quick to measure counts as a sample long.
  Seconds edge_of(const SenderSignal& sender) const {
    return sender.levels.edge.value_or(waveform->sample_time());
  }
};

}  // namespace mewlink::analyzer
