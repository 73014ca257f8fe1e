#pragma once

#include "analyzer/recognition/shape/shape.h"
#include "core/protocols/syntax.h"

namespace mewlink::analyzer {

/// Finds a PLC link's frames by what was learned from its traffic.
class ShapeSyntax final : public Syntax {
 public:
  explicit ShapeSyntax(Shape shape) : shape_(std::move(shape)) {}

  const Shape& shape() const { return shape_; }

  Protocol protocol() const override { return Protocol::w0; }
  Match match(const Window& window) const override;
  Match salvage(const Window& window) const override;
  Dissection dissect(const Frame& frame) const override;

 private:
  Shape shape_;
};

}  // namespace mewlink::analyzer
