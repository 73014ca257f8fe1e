#include "ui/report/frame_printer.h"

namespace mewlink::ui {
namespace {

constexpr std::size_t batch_frames = 4096;
constexpr std::size_t batch_size = std::size_t{1} << 20;

}  // namespace

FramePrinter::FramePrinter(Writer write, Printer print)
    : print_(std::move(print)), relay_([write = std::move(write)](Batch& batch) {
        for (const KeptFrame& kept : std::span(batch.frames).first(batch.count)) {
          write(kept.frame, *batch.syntax, batch.text);
        }
      }) {}

void FramePrinter::add(const Frame& frame, const std::shared_ptr<const Syntax>& syntax) {
  Batch& batch = relay_.filling();
  if (batch.count == batch_frames || batch.bytes > batch_size || syntax != batch.syntax) {
    hand_over();
    batch.syntax = syntax;
  }
  batch.frames[batch.count++].keep(frame);
  batch.bytes += frame.bytes.size() + frame.request.size() + frame.earlier.size();
}

void FramePrinter::finish() {
  hand_over();
  hand_over();  // An empty batch brings back the last.
}

void FramePrinter::hand_over() {
  relay_.hand_over();
  Batch& done = relay_.filling();
  print_(done.text.view());
  done.text.clear();
  if (done.bytes > batch_size) {
    done.frames.clear();  // Long messages must not leave their room in every place.
  }
  done.frames.resize(batch_frames);
  done.count = done.bytes = 0;
}

}  // namespace mewlink::ui
