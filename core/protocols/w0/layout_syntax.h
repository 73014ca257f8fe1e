#pragma once

#include "core/protocols/syntax.h"
#include "core/protocols/w0/codec.h"
#include "core/protocols/w0/delimiters.h"

namespace mewlink::w0 {

/// Finds and takes apart the frames of a known layout.
class LayoutSyntax final : public Syntax {
 public:
  explicit LayoutSyntax(Layout layout);

  const Layout& layout() const { return layout_; }

  Protocol protocol() const override { return Protocol::w0; }
  bool may_start_frame(Byte first) const override;
  Match match(const Window& window) const override;
  Match salvage(const Window& window) const override;
  Dissection dissect(const Frame& frame) const override;

 private:
  Match match_format(const FrameFormat& format, const Window& window) const;
  Match match_size(const FrameFormat& format, const Window& window, std::size_t payload) const;
  Match match_other(const Window& window) const;
  Part part_of(const Message& message, const Window& window) const;
  bool has_unknown_type(ByteView frame) const;

  Layout layout_;
  Delimiters delimiters_;
};

}  // namespace mewlink::w0
