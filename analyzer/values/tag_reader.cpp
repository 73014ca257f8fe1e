#include "analyzer/values/tag_reader.h"

#include <algorithm>
#include <set>
#include <utility>

#include "core/text/error.h"

namespace mewlink::analyzer {
namespace {

constexpr std::uint32_t lowest_bits(int count) {
  return static_cast<std::uint32_t>((std::uint64_t{1} << count) - 1);
}

/// No bits, where the protocol has no such address.
BitRun run_or_none(Protocol protocol, const Tag& tag) {
  try {
    return bits_of(protocol, tag);
  } catch (const UserError&) {
    return {};
  }
}

}  // namespace

const std::vector<TagReader::Piece>& TagReader::pieces_at(Protocol protocol,
                                                          const std::string& address) {
  if (std::exchange(protocol_, protocol) != protocol) {
    pieces_.clear();
    partial_.clear();
    runs_.clear();
    for (const Tag& tag : tags_) {
      runs_.push_back(run_or_none(protocol, tag));
    }
  }
  const auto [entry, is_new] = pieces_.try_emplace(address);
  if (!is_new) {
    return entry->second;
  }
  const BitRun value = run_or_none(protocol, {.address = address});
  for (std::size_t tag = 0; tag < runs_.size(); ++tag) {
    const BitRun& run = runs_[tag];
    const int first = std::max(value.first, run.first);
    const int end = std::min(value.first + value.count, run.first + run.count);
    if (first < end && run.memory == value.memory) {
      entry->second.push_back({tag, first - value.first, first - run.first, end - first});
    }
  }
  return entry->second;
}

std::vector<Reading> TagReader::take(Protocol protocol, std::optional<Unit> unit,
                                     std::span<const Value> values) {
  // A link's words are one memory, so a tag's two words may come from two stations.
  const std::optional<Unit> holder = protocol == Protocol::w0 ? std::nullopt : unit;
  std::set<std::size_t> touched;
  for (const Value& value : values) {
    for (const Piece& piece : pieces_at(protocol, value.address)) {
      if (const std::optional<Unit> wanted = tags_[piece.tag].unit;
          wanted && unit && wanted != unit) {
        continue;
      }
      Partial& partial = partial_[{piece.tag, holder}];
      const std::uint32_t mask = lowest_bits(piece.count) << piece.in_tag;
      partial.bits =
          (partial.bits & ~mask) | (value.value >> piece.in_value << piece.in_tag & mask);
      partial.known |= mask;
      touched.insert(piece.tag);
    }
  }
  std::vector<Reading> readings;
  for (const std::size_t tag : touched) {
    if (const Partial& partial = partial_[{tag, holder}];
        partial.known == lowest_bits(runs_[tag].count)) {
      readings.push_back({tag, unit, value_of(tags_[tag], partial.bits)});
    }
  }
  return readings;
}

std::vector<Reading> TagReader::read(Protocol protocol, std::optional<Unit> unit,
                                     std::span<const Value> values) {
  forget();
  return take(protocol, unit, values);
}

std::vector<std::size_t> TagReader::tags_at(Protocol protocol, const std::string& address) {
  std::vector<std::size_t> tags;
  for (const Piece& piece : pieces_at(protocol, address)) {
    tags.push_back(piece.tag);
  }
  return tags;
}

std::vector<Reading> ValueFollower::follow(const Frame& frame, const Syntax& syntax) {
  if (frame.kind == FrameKind::junk) {
    return {};
  }
  std::vector<Value> values = describe(syntax, frame).values;
  if (frame.kind == FrameKind::request) {
    if (frame.part != Part::prompt) {
      asked_ = frame.unit;
      written_ = std::move(values);
    }
    return {};
  }
  const std::vector<Value> written = std::exchange(written_, {});
  if (frame.kind == FrameKind::response && frame.ok() && !frame.request.empty() &&
      (frame.unit == asked_ || !asked_ || !frame.unit)) {
    values.insert(values.begin(), written.begin(), written.end());
  }
  return reader_.take(syntax.protocol(), frame.unit, values);
}

}  // namespace mewlink::analyzer
