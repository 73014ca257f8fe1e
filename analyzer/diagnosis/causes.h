// The causes by name. Each is defined in causes/.
#pragma once

#include "analyzer/diagnosis/cause.h"

namespace mewlink::analyzer::cause {

extern const Cause area_overlap;
extern const Cause check_code;
extern const Cause duplicate_unit;
extern const Cause echo;
extern const Cause foreign_traffic;
extern const Cause held_late;
extern const Cause idle_bias;
extern const Cause interference;
extern const Cause line_silent;
extern const Cause loose_contact;
extern const Cause lost_token;
extern const Cause no_response;
extern const Cause other_parity;
extern const Cause other_settings;
extern const Cause reflections;
extern const Cause released_early;
extern const Cause second_master;
extern const Cause slow_response;
extern const Cause station_lost;
extern const Cause swapped_wires;

/// It explains no single symptom, but several stations' silences together.
extern const Cause segment_break;

/// For stations that fell silent together while `present` went on. Empty if their places on the
/// cable rule a break out.
std::optional<Detail> look_for_break(const SenderSet& lost, const SenderSet& present,
                                     const Scene& scene);

}  // namespace mewlink::analyzer::cause
