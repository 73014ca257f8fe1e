// The output of `decode`. Putting frames into words takes as long as finding them, so a second
// thread does that, a batch behind.
#pragma once

#include <functional>
#include <memory>

#include "core/io/relay.h"
#include "core/protocols/kept_frame.h"
#include "core/protocols/syntax.h"

namespace mewlink::ui {

class FramePrinter {
 public:
  using Writer = std::function<void(const Frame&, const Syntax&, TextBuffer&)>;
  using Printer = std::function<void(std::string_view)>;

  /// `write` is called on another thread, for one frame after another. `print` is not.
  FramePrinter(Writer write, Printer print);

  void add(const Frame& frame, const std::shared_ptr<const Syntax>& syntax);

  /// Prints what is left.
  void finish();

 private:
  struct Batch {
    std::vector<KeptFrame> frames;
    std::size_t count = 0;
    std::size_t bytes = 0;
    std::shared_ptr<const Syntax> syntax;
    TextBuffer text;
  };

  void hand_over();

  Printer print_;
  Relay<Batch> relay_;
};

}  // namespace mewlink::ui
