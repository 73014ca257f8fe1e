#pragma once

#include <functional>
#include <string>

#include "core/line/chunk.h"

namespace mewlink {

/// Writes the chunks that `next` gives as the level of one line, in a sigrok .sr file. Bytes whose
/// times would overlap are moved later.
void write_sigrok(const std::string& path, const SerialSettings& line,
                  const std::function<std::optional<Chunk>()>& next);

struct AnalogChannel {
  std::string name;
  std::function<std::size_t(std::span<float>)> read;  ///< Returns how many samples it gave.
};

void write_sigrok(const std::string& path, std::int64_t sample_rate,
                  std::span<const AnalogChannel> channels);

}  // namespace mewlink
