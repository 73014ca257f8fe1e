#pragma once

#include "analyzer/recognition/shape/shape.h"
#include "core/network/network.h"

namespace mewlink::analyzer {

/// The ways in which a unit number may be written.
inline constexpr std::array<w0::UnitCoding, 4> unit_codings = {
    {{Radix::decimal, 1}, {Radix::hex, 1}, {Radix::decimal, 0}, {Radix::hex, 0}}};

/// The units of the network that can have sent each of `frames`, which are one data frame from each
/// station in token order. Empty for a station that may be none of them.
std::vector<UnitSet> match_units(std::span<const ByteView> frames, const Shape& shape,
                                 const Network& network);

}  // namespace mewlink::analyzer
