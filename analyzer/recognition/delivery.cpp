#include "analyzer/recognition/delivery.h"

#include <algorithm>

namespace mewlink::analyzer {
namespace {

constexpr std::size_t longest_banner = 512;

bool has_every_ff_doubled(ByteView bytes) {
  constexpr std::size_t fewest_runs = 3;
  std::size_t runs = 0;
  for (auto run = std::ranges::find(bytes, telnet::iac); run != bytes.end(); ++runs) {
    const auto end = std::find_if(run, bytes.end(), [](Byte byte) { return byte != telnet::iac; });
    if ((end - run) % 2 != 0 && run != bytes.begin() && end != bytes.end()) {
      return false;
    }
    run = std::find(end, bytes.end(), telnet::iac);
  }
  return runs >= fewest_runs;
}

double good_share(const Sample& sample, const Options& options) {
  const std::optional<Recognition> recognition = recognise(sample, options, true);
  return recognition ? try_syntax(*recognition->syntax, sample).good_share : 0;
}

}  // namespace

std::optional<ChunkLog> without_telnet(const Sample& sample, const Options& options,
                                       telnet::Client& client) {
  const ByteView bytes = sample.chunks.bytes();
  bool is_greeted = false;
  for (std::size_t at = 0; at < std::min(bytes.size(), longest_banner); ++at) {
    is_greeted = is_greeted || telnet::count_negotiations(bytes.subspan(at)) > 1;
  }
  // In another program's log, its own port may have doubled them, and that is a fault to report.
  if (!is_greeted && (sample.source.origin != "tap" || !has_every_ff_doubled(bytes))) {
    return std::nullopt;
  }
  client = {};
  ChunkLog plain;
  for (std::size_t i = 0; i < sample.chunks.size(); ++i) {
    Chunk chunk = sample.chunks[i];
    const Bytes data = client.decode(chunk.bytes);
    chunk.bytes = data;
    plain.add(chunk);
  }
  const bool reads_better = is_greeted || good_share({plain, sample.source}, options) >
                                              good_share(sample, options) + 0.005;
  return reads_better ? std::optional(std::move(plain)) : std::nullopt;
}

std::size_t largest_timely_read(const Sample& sample) {
  constexpr Duration shortest_stall = 40ms;
  constexpr std::size_t reads_per_stall = 200;
  std::vector<std::size_t> sizes;
  sizes.reserve(sample.chunks.size());
  for (std::size_t i = 0; i < sample.chunks.size(); ++i) {
    sizes.push_back(sample.chunks[i].bytes.size());
  }
  const std::size_t stalls = 2 + sizes.size() / reads_per_stall;
  if (sample.source.timestamps != Timestamps::read || sizes.size() < 10 * stalls) {
    return std::numeric_limits<std::size_t>::max();
  }
  std::ranges::sort(sizes, std::greater());
  const Duration byte_time = sample.source.send_time(1);
  return std::max<std::size_t>(3 * sizes[stalls], byte_time > 0ns ? shortest_stall / byte_time : 0);
}

}  // namespace mewlink::analyzer
