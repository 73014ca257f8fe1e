#pragma once

#include "analyzer/recognition/shape/shape.h"
#include "core/protocols/syntax.h"
#include "core/protocols/w0/codec.h"

namespace mewlink::analyzer {

/// Finds a PLC link's frames by their marks and sizes.
class ShapeSyntax final : public Syntax {
 public:
  explicit ShapeSyntax(Shape shape) : shape_(std::move(shape)) {}

  const Shape& shape() const { return shape_; }

  Protocol protocol() const override { return Protocol::w0; }
  Match match(const Window& window) const override;
  Match salvage(const Window& window) const override;
  Dissection dissect(const Frame& frame) const override;

 private:
  Match good_frame(ByteView frame) const;
  bool opens_frame(const Window& window) const;

  Shape shape_;
};

/// What a frame's kind and size say.
w0::Message message_by_size(FrameKind kind, std::size_t size);

}  // namespace mewlink::analyzer
