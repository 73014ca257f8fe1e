#pragma once

// The PLCs that can be emulated, and the memory that each has.

#include <array>

#include "core/protocols/catalog/catalog.h"

namespace mewlink {

enum class Model { fp_xh, fp3, fbe, fx2c, fx0n };

/// Words `first` to `last` of a store, or its bits.
struct Region {
  std::string_view store;
  int first = 0;
  int last = 0;
  int bits = 16;
  bool read_only = false;
};

struct ModelInfo {
  Model value;
  std::string_view name;
  std::span<const Region> regions;
};

extern const std::array<ModelInfo, 5> models;

bool speaks(Model model, Protocol protocol);

/// `named`, or the protocol's usual model. Throws a UserError if it does not speak the protocol.
Model model_for(Protocol protocol, std::optional<Model> named);

/// The region that holds all of `span`, or null.
const Region* region_of(Model model, Span span);

}  // namespace mewlink
