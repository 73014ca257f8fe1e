#include "core/io/port/line_player.h"

#include <algorithm>

#include "core/text/error.h"

namespace mewlink {
namespace {

bool takes_whole_chunks(const Endpoint& endpoint) {
  return endpoint.kind == Endpoint::Kind::udp ||
         (endpoint.kind == Endpoint::Kind::device && may_be_real_line(endpoint));
}

}  // namespace

LinePlayer::LinePlayer(const Endpoint& endpoint, const SerialSettings& settings, const Warn& warn)
    : port_(open_port(endpoint, {settings, {settings.baud, settings.format}}, warn)),
      name_(endpoint.text),
      byte_time_(takes_whole_chunks(endpoint) ? 0ns : settings.send_time(1)) {}

void LinePlayer::add(const Chunk& chunk) {
  if (!chunk.bytes.empty()) {
    waiting_.push_back({chunk.time, {chunk.bytes.begin(), chunk.bytes.end()}});
  }
}

void LinePlayer::play(Instant now) {
  if (port_->read(0s).closed) {
    fail("{} was closed by the other side.", name_);
  }
  while (!waiting_.empty() && waiting_.front().time + byte_time_ <= now) {
    auto& [time, bytes] = waiting_.front();
    const std::ptrdiff_t due = byte_time_ > 0ns
                                   ? std::min((now - time) / byte_time_, std::ssize(bytes))
                                   : std::ssize(bytes);
    port_->write(ByteView(bytes).first(due), std::nullopt);
    bytes.erase(bytes.begin(), bytes.begin() + due);
    time += byte_time_ * due;
    if (bytes.empty()) {
      waiting_.pop_front();
    }
  }
}

}  // namespace mewlink
