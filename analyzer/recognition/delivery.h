// What the way from the line to the recorder has done to the bytes and their times.
#pragma once

#include "analyzer/recognition/recognition.h"
#include "core/line/telnet.h"

namespace mewlink::analyzer {

/// The sample without telnet's commands and doubled bytes, if it has those. `client` has then read
/// it.
std::optional<ChunkLog> without_telnet(const Sample& sample, const Options& options,
                                       telnet::Client& client);

/// The size beyond which a read holds what piled up while the reader was held up.
std::size_t largest_timely_read(const Sample& sample);

}  // namespace mewlink::analyzer
