#include "core/io/capture/log/checked_frames.h"

#include <algorithm>

#include "core/protocols/catalog/catalog.h"
#include "core/protocols/check_code.h"
#include "core/protocols/dialect.h"

namespace mewlink::logs {
namespace {

constexpr std::size_t most_stray_bytes = 3;
constexpr std::size_t shortest_checked_frame = 4;
constexpr std::size_t longest_frame = 2048;

/// The size of the good frame that `bytes` start with, or 0. One in a vendor's own form must fill
/// its piece, since a CRC holds somewhere by chance.
std::size_t frame_at(ByteView bytes, std::size_t piece_size) {
  static const std::vector<std::shared_ptr<const Dialect>> dialects = [] {
    std::vector<std::shared_ptr<const Dialect>> all;
    for (const Variant& variant : recognisable_variants()) {
      if (variant.sum_check) {
        all.push_back(make_dialect(variant));
      }
    }
    return all;
  }();
  bytes = bytes.first(std::min(bytes.size(), longest_frame));
  for (const std::shared_ptr<const Dialect>& dialect : dialects) {
    const Match match = dialect->match(
        {.bytes = bytes, .until_gap = piece_size, .after_gap = true, .complete = true});
    if (match.size >= shortest_checked_frame && match.damage == Damage::none &&
        (match.size == piece_size || match.kind == FrameKind::error ||
         dialect->is_standard(bytes.first(match.size)))) {
      return match.size;
    }
  }
  return 0;
}

}  // namespace

void Pieces::add(ByteView piece) {
  starts_.push_back(bytes_.size());
  append(bytes_, piece);
}

std::size_t Pieces::checked() const {
  std::size_t checked = 0;
  std::size_t strays = 0;
  for (std::size_t at = 0; at < bytes_.size();) {
    const auto next = std::ranges::upper_bound(starts_, at);
    const std::size_t piece_end = next != starts_.end() ? *next : bytes_.size();
    const std::size_t size = frame_at(ByteView(bytes_).subspan(at), piece_end - at);
    checked += size;
    strays = size > 0 || at + 1 == piece_end ? 0 : strays + 1;
    at = strays > most_stray_bytes ? piece_end : at + std::max<std::size_t>(size, 1);
    strays = at == piece_end ? 0 : strays;
  }
  return checked;
}

Bytes with_crc(ByteView bytes) {
  const unsigned crc = check_code(CheckMethod::crc_modbus, bytes);
  Bytes frame(bytes.begin(), bytes.end());
  frame.insert(frame.end(), {static_cast<Byte>(crc), static_cast<Byte>(crc >> 8U)});
  return frame;
}

bool lacks_only_crc(ByteView bytes) {
  return bytes.size() > 2 && !is_checked(bytes) &&
         frame_at(with_crc(bytes), Window::no_gap) == bytes.size() + 2;
}

bool is_checked(ByteView bytes) {
  return !bytes.empty() && frame_at(bytes, bytes.size()) == bytes.size();
}

}  // namespace mewlink::logs
