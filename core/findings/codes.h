// Every finding that mewlink can make. Scripts rely on the names.
#pragma once

#include <array>
#include <string_view>

#include "core/text/names.h"

namespace mewlink {

enum class Severity { error, warning, info };

inline constexpr auto severities = std::to_array<Named<Severity>>({
    {Severity::error, "error"},
    {Severity::warning, "warning"},
    {Severity::info, "info"},
});

/// How sure a finding is. What a file says, or what was plainly heard, is certain.
enum class Confidence { certain, likely, possible };

inline constexpr auto confidences = std::to_array<Named<Confidence>>({
    {Confidence::certain, "certain"},
    {Confidence::likely, "likely"},
    {Confidence::possible, "possible"},
});

enum class Code {
  add_wait_short,
  area_overlap,
  assumed,
  assurance_timeout_short,
  baud_mismatch,
  blocks_mixed,
  cable_mixed,
  cable_too_long,
  capture_gap,
  check_code,
  common_mode,
  cycle_over_plan,
  driver_timing,
  echo,
  error_response,
  idle_bias,
  line_settings,
  link_error,
  link_mode_off,
  max_unit_mismatch,
  message_wait_short,
  no_response,
  noise,
  over_budget,
  plan_mismatch,
  polarity_swapped,
  receive_range_short,
  reflection,
  second_master,
  segment_break,
  send_outside_range,
  setting_out_of_range,
  shape_mismatch,
  slow_response,
  station_errors,
  station_lost,
  termination,
  timeout_short,
  unit_above_max,
  unit_duplicate,
  unit_missing,
  unrecognised,
  weak_signal,
};

struct CodeInfo {
  Code value;
  std::string_view name;
  Severity severity;  ///< The usual one. A fault on the wire is graded by its rate.
  std::string_view meaning;
  std::string_view advice;
};

/// In the order of a report: what can cause another finding stands before it.
inline constexpr auto codes = std::to_array<CodeInfo>({
    {Code::setting_out_of_range, "setting-out-of-range", Severity::error,
     "A setting has a value that the PLC does not accept.",
     "Choose a value within the setting's range."},
    {Code::link_mode_off, "link-mode-off", Severity::error,
     "The probed PLC has no port in PLC-link mode.",
     "Set the link's port, COM0 or COM1, to PLC link (system register 412), and then its link "
     "areas."},
    {Code::baud_mismatch, "baud-mismatch", Severity::error,
     "The stations are set to different baud rates.",
     "Set system register 48 to the same value on every station."},
    {Code::polarity_swapped, "polarity-swapped", Severity::error,
     "The two wires are swapped at a station or at the tap.", "Swap the + and - wires there."},
    {Code::line_settings, "line-settings", Severity::error,
     "Bytes are sent at another baud rate or in another format than they are read.",
     "Set the same baud rate and format everywhere."},
    {Code::unit_duplicate, "unit-duplicate", Severity::error,
     "Two stations have the same unit number.",
     "Give each station its own unit number (system register 410 or 411, by port)."},
    {Code::unit_above_max, "unit-above-max", Severity::error,
     "A unit's number is above the maximum unit, so it is never asked to join.",
     "Raise system register 47 on every station."},
    {Code::max_unit_mismatch, "max-unit-mismatch", Severity::error,
     "The stations disagree on the maximum unit.",
     "Set system register 47 to the same value on every station."},
    {Code::area_overlap, "area-overlap", Severity::error, "Two stations send the same link words.",
     "Move one send area (system register 42 or 44)."},
    {Code::send_outside_range, "send-outside-range", Severity::error,
     "A send area reaches past its own station's range.",
     "Widen the range (system register 40 or 41), or shorten the send area."},
    {Code::termination, "termination", Severity::warning,
     "The line lacks a terminator at an end, or has one elsewhere.",
     "Switch the terminator on at both ends of the cable, and off everywhere else."},
    {Code::cable_too_long, "cable-too-long", Severity::warning,
     "The cable is longer than the manual allows, or than is safe at this baud rate.",
     "Shorten the cable."},
    {Code::cable_mixed, "cable-mixed", Severity::warning,
     "The line is made of more than one type of cable.", "Use one type throughout."},
    {Code::segment_break, "segment-break", Severity::error,
     "The stations beyond one point of the cable dropped out together.",
     "Check the cable and its terminals at that point."},
    {Code::reflection, "reflection", Severity::warning,
     "A bad joint, a long stub or a change of cable reflects the edges.",
     "Inspect the cable and its terminals at that place."},
    {Code::weak_signal, "weak-signal", Severity::warning, "One station's level is too low.",
     "Check that station's terminals for corrosion, and then its communication cassette."},
    {Code::common_mode, "common-mode", Severity::warning, "Both wires are too far from ground.",
     "Connect the stations' signal grounds, or isolate them."},
    {Code::second_master, "second-master", Severity::error,
     "Requests come from more than one master.",
     "Take the other master off the line, or let both ask through one gateway."},
    {Code::driver_timing, "driver-timing", Severity::error,
     "A driver is released too early, so frames lose their ends, or held too long, so the next "
     "frame loses its start.",
     "Make the sender release its driver just after the last stop bit."},
    {Code::station_errors, "station-errors", Severity::warning,
     "The damaged frames come from one station, or from the stations beyond one point.",
     "Tighten that station's terminals, and check its stub and its communication cassette."},
    {Code::noise, "noise", Severity::warning, "Damage is spread over all stations' frames.",
     "Check the terminators, ground the shield at one end, and keep the cable away from drives "
     "and power lines."},
    {Code::idle_bias, "idle-bias", Severity::warning,
     "The line floats while nobody sends, so receivers read stray bytes.",
     "Add fail-safe bias resistors at one point of the line, or use a converter that has them."},
    {Code::echo, "echo", Severity::warning, "Frames come twice: an adapter receives what it sends.",
     "Switch the adapter's echo off, so that it does not receive while it sends."},
    {Code::shape_mismatch, "shape-mismatch", Severity::warning,
     "The traffic repeats, but not as the manual describes a PLC link.",
     "Check --baud and --format. If this is a PLC link, keep the capture: the link differs from "
     "the "
     "manual."},
    {Code::check_code, "check-code", Severity::error,
     "A sender's own program or driver sends a wrong check code, always in the same way.",
     "Correct how that sender's program calculates the check code."},
    {Code::no_response, "no-response", Severity::error, "A unit does not answer requests.",
     "Check that unit's power, its wiring, its unit number and its line settings."},
    {Code::error_response, "error-response", Severity::warning, "A unit refuses requests.",
     "Look up the meaning of the error code, and correct the request."},
    {Code::slow_response, "slow-response", Severity::warning, "A unit is slow to answer.",
     "Check that unit's scan time, and allow for it in the master's time-out."},
    {Code::station_lost, "station-lost", Severity::error, "A station stopped sending.",
     "Check that station's power, its communication cassette and its own connection to the line."},
    {Code::link_error, "link-error", Severity::warning,
     "The link had errors that point to no one cause, such as a lost token.",
     "Record for longer, to see whether the errors come from one station or with a machine's "
     "motion."},
    {Code::plan_mismatch, "plan-mismatch", Severity::error,
     "The link on the wire differs from the network file.",
     "Correct the PLC's system registers or the file, whichever is out of date."},
    {Code::unit_missing, "unit-missing", Severity::warning,
     "A unit up to the maximum is absent, so the master waits for it in every cycle.",
     "The absent unit may be switched off: check its power and wiring first. Only if it is gone "
     "permanently, number the stations without gaps and set system register 47 to the highest unit "
     "number."},
    {Code::over_budget, "over-budget", Severity::error,
     "The planned cycle is longer than the budget.", "Shorten the cycle, or allow a longer one."},
    {Code::receive_range_short, "receive-range-short", Severity::warning,
     "A station's range ends before words that another station sends.",
     "Widen the range (system register 40 or 41)."},
    {Code::add_wait_short, "add-wait-short", Severity::warning,
     "The addition wait is under twice the longest scan, so a station may fail to join.",
     "Lengthen the wait with SYS1 PCLK1T0."},
    {Code::assurance_timeout_short, "assurance-timeout-short", Severity::warning,
     "The assurance relays' detection time is under twice the cycle, so they may drop on a healthy "
     "link.",
     "Lengthen the time with SYS1 PCLK1T1."},
    {Code::message_wait_short, "message-wait-short", Severity::warning,
     "FX stations may answer before the 485PC-IF has switched from sending to receiving.",
     "Send a longer message wait in every command."},
    {Code::timeout_short, "timeout-short", Severity::warning,
     "The master gives up before a slave can have answered.",
     "Lengthen the master's time-out (on an FP-XH, system register 32)."},
    {Code::cycle_over_plan, "cycle-over-plan", Severity::warning,
     "The measured cycle is longer than the manual's formula allows.",
     "Compare each station's turnaround with its scan_ms in the network file."},
    {Code::capture_gap, "capture-gap", Severity::warning,
     "The recording itself is incomplete. The line may have been fine.",
     "Record again if the missing part matters."},
    {Code::unrecognised, "unrecognised", Severity::info,
     "Some or all of the traffic matches no known protocol.",
     "Check --baud and --format, or name the protocol with --protocol."},
    {Code::blocks_mixed, "blocks-mixed", Severity::info,
     "Stations use different memory blocks, so they know the same link word by different numbers.",
     "Set system register 46 to the same value on every station, unless the difference is "
     "intended."},
    {Code::assumed, "assumed", Severity::info, "A value was not given, so a default is used.",
     "Give the real value."},
});

}  // namespace mewlink
