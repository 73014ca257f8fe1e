#pragma once

#include <memory>
#include <mutex>
#include <utility>

#include "core/text/error.h"
#include "core/text/strings.h"

namespace mewlink::ui {

/// Sentences for the user, from any thread. Copies share them.
class Notices {
 public:
  Warn teller() const {
    return [shared = shared_](const std::string& sentence) {
      const std::scoped_lock lock(shared->mutex);
      shared->text += (shared->text.empty() ? "" : " ") + sentence;
    };
  }

  /// All since the last call.
  std::string take() const {
    const std::scoped_lock lock(shared_->mutex);
    return std::exchange(shared_->text, "");
  }

 private:
  struct Shared {
    std::mutex mutex;
    std::string text;
  };

  std::shared_ptr<Shared> shared_ = std::make_shared<Shared>();
};

}  // namespace mewlink::ui
