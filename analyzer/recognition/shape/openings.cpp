#include "analyzer/recognition/shape/openings.h"

#include <algorithm>
#include <cmath>

namespace mewlink::analyzer {
namespace {

// A field may have been constant by chance, so one new byte must not outweigh the others.
constexpr double least_bits = -6;
constexpr std::ptrdiff_t most_values_told_apart = 20;
constexpr std::size_t most_sizes_of_steady_link = 3;

using Counts = std::array<double, 256>;

}  // namespace

Openings::Openings(std::span<const ByteView> frames, ByteView traffic) {
  Counts anywhere;
  anywhere.fill(1);
  for (const Byte byte : traffic) {
    ++anywhere[byte];
  }
  const auto examples = static_cast<double>(frames.size());
  for (std::size_t column = 0; column < depth; ++column) {
    Counts here{};
    for (const ByteView frame : frames) {
      here[frame[std::min(column, frame.size() - 1)]] += 1;
    }
    const auto values = std::ranges::count_if(here, [](double count) { return count > 0; });
    const auto recurring = std::ranges::count_if(here, [](double count) { return count > 1; });
    tells_apart_[column] = recurring <= most_values_told_apart && values <= 2 * recurring;
    // The more values a column has had, the likelier is a new one (Witten and Bell).
    const auto novelty = static_cast<double>(values);
    for (std::size_t byte = 0; byte < here.size(); ++byte) {
      const double share = anywhere[byte] / static_cast<double>(traffic.size() + anywhere.size());
      const double odds = (here[byte] / share + novelty) / (examples + novelty);
      bits_[column][byte] = static_cast<float>(std::max(std::log2(odds), least_bits));
    }
  }
  std::map<std::pair<Key, std::size_t>, int> seen;
  std::vector<double> evidences;
  for (const ByteView frame : frames) {
    ++seen[{key_of(frame), frame.size()}];
    evidences.push_back(evidence(frame));
  }
  for (const auto& [alike, count] : seen) {
    if (count > 1) {
      std::vector<std::size_t>& sizes = sizes_[alike.first];
      sizes.push_back(alike.second);
      sizes_vary_ = sizes_vary_ || sizes.size() > most_sizes_of_steady_link;
    }
  }
  std::ranges::sort(evidences);
  strong_ = evidences.empty() ? 0 : std::max(evidences[evidences.size() / 10] * 0.7, 3.0);
}

double Openings::evidence(ByteView bytes) const {
  double bits = 0;
  for (std::size_t column = 0; column < std::min(depth, bytes.size()); ++column) {
    bits += bits_[column][bytes[column]];
  }
  return bits;
}

std::span<const std::size_t> Openings::sizes_of(ByteView bytes) const {
  const auto found = sizes_.find(key_of(bytes));
  return found != sizes_.end() ? std::span(found->second) : std::span<const std::size_t>();
}

Openings::Key Openings::key_of(ByteView bytes) const {
  Key key{};
  for (std::size_t column = 0; column < std::min(depth, bytes.size()); ++column) {
    key[column] = tells_apart_[column] ? bytes[column] : 0;
  }
  return key;
}

}  // namespace mewlink::analyzer
