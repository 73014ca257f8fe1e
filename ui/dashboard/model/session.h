#pragma once

// One capture, line or emulation, read by a thread of its own so that the window never waits.

#include <functional>
#include <thread>

#include "analyzer/analysis.h"
#include "analyzer/probe/probe.h"
#include "core/io/source.h"
#include "ui/dashboard/model/frame_store.h"
#include "ui/dashboard/model/line_memory.h"

namespace mewlink::ui {

/// What was known at one moment.
struct Snapshot {
  analyzer::Report report;
  std::optional<Network> network;  ///< As planned, or as a probed PLC tells it.
  std::optional<double> progress;  ///< Of reading a file.
  bool running = true;
  std::string trouble;  ///< Why it stopped early.
  std::string doing;    ///< What must be done before there is a report.
  std::shared_ptr<const analyzer::Probed> probed;
};

class Session {
 public:
  /// Runs on the session's thread. It adds frames and publishes snapshots until it is stopped.
  using Job = std::function<void(Session&, const std::stop_token&)>;

  /// `on_news` is called, on the session's thread, after each new snapshot.
  Session(analyzer::Pace pace, Job job, std::function<void()> on_news);

  bool is_live() const { return pace_ == analyzer::Pace::live; }
  std::shared_ptr<const Snapshot> snapshot() const;
  FrameStore& frames() { return frames_; }
  void stop() { thread_.request_stop(); }

  void publish(Snapshot snapshot);

 private:
  analyzer::Pace pace_;
  std::function<void()> on_news_;
  FrameStore frames_;
  mutable std::mutex mutex_;
  std::shared_ptr<const Snapshot> snapshot_ = std::make_shared<Snapshot>();
  std::jthread thread_;
};

/// Analyzes a source to its end, or up to `limit`. A `memory` gets all that is read.
Session::Job reading_job(std::shared_ptr<Source> source, analyzer::Options options,
                         Instant limit = never, std::shared_ptr<LineMemory> memory = nullptr);

}  // namespace mewlink::ui
