#include "ui/dashboard/model/session.h"

#include <utility>

#include "core/io/clock.h"

namespace mewlink::ui {
namespace {

/// Returns what was not read, and why.
std::string finish_reading(analyzer::Analysis& analysis, const Source& source, bool is_cancelled) {
  const std::string cut = is_cancelled ? "Reading was cancelled here." : source.cut_reason();
  if (!cut.empty()) {
    analysis.note_gap(cut);
  }
  analysis.note_reading(source.account(), source.skipped());
  analysis.finish();
  return cut.empty() ? source.skipped() : cut;
}

}  // namespace

Session::Session(analyzer::Pace pace, Job job, std::function<void()> on_news)
    : pace_(pace),
      on_news_(std::move(on_news)),
      frames_(is_live() ? FrameStore::History::bounded : FrameStore::History::whole),
      thread_([this, job = std::move(job)](const std::stop_token& stop) mutable {
        std::string trouble;
        try {
          std::exchange(job, nullptr)(*this, stop);  // Its port closes when it ends.
        } catch (const std::exception& error) {
          trouble = capitalised(error.what());
        }
        Snapshot last = *snapshot();
        last.running = false;
        last.doing.clear();
        last.trouble = trouble.empty() ? last.trouble : trouble;
        publish(std::move(last));
      }) {}

std::shared_ptr<const Snapshot> Session::snapshot() const {
  const std::scoped_lock lock(mutex_);
  return snapshot_;
}

void Session::publish(Snapshot snapshot) {
  auto fresh = std::make_shared<const Snapshot>(std::move(snapshot));
  {
    const std::scoped_lock lock(mutex_);
    snapshot_ = std::move(fresh);
  }
  on_news_();
}

Session::Job reading_job(std::shared_ptr<Source> source, analyzer::Options options, Instant limit,
                         std::shared_ptr<LineMemory> memory) {
  return [source = std::move(source), options = std::move(options), limit,
          memory = std::move(memory)](Session& session, const std::stop_token& stop) {
    constexpr Duration news_interval = 100ms;
    constexpr int chunks_between_looks = 256;  // At the clock, in a file.
    analyzer::Analysis analysis(
        source->info(), options, session.is_live() ? analyzer::Pace::live : analyzer::Pace::file,
        [&session](const Frame& frame, const std::shared_ptr<const Syntax>& syntax) {
          session.frames().add(frame, syntax);
        });
    if (memory) {
      memory->begin(source->info());
    }
    const Stopwatch clock;
    Instant next_news;
    for (std::int64_t count = 0; !stop.stop_requested(); ++count) {
      const std::optional<Chunk> chunk = source->next();
      if (!chunk || chunk->time > limit) {
        break;
      }
      if (memory) {
        memory->add(*chunk);
      }
      analysis.feed(*chunk);
      if ((session.is_live() || count % chunks_between_looks == 0) && clock.now() >= next_news) {
        analyzer::Report report = analysis.report();
        if (memory) {
          memory->look(report, news_interval);
        }
        session.publish({std::move(report), options.network, source->progress()});
        next_news = clock.now() + news_interval;
      }
    }
    if (memory) {
      memory->stop_recording();
    }
    const bool is_cancelled = stop.stop_requested() && !session.is_live();
    const std::string trouble = finish_reading(analysis, *source, is_cancelled);
    session.publish({.report = analysis.report(), .network = options.network, .trouble = trouble});
  };
}

}  // namespace mewlink::ui
