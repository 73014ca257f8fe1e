#pragma once

#include "analyzer/values/tag_reader.h"

namespace mewlink::ui {

/// Names the values in frames: those that a filter asks for, and then those that have tags.
class FrameTags {
 public:
  struct Shown {
    const Tag* tag = nullptr;
    double value = 0;

    std::string text() const { return number_text(*tag, value); }
  };

  FrameTags() = default;
  FrameTags(Tags asked, std::span<const Tag> known);

  bool empty() const { return reader_.tags().empty(); }
  std::vector<Shown> in(const Frame& frame, const Dissection& dissection);
  /// "LD24=7, Tank level=12.5", or "" for none.
  std::string text(const Frame& frame, const Dissection& dissection);

 private:
  analyzer::TagReader reader_{{}};
};

}  // namespace mewlink::ui
