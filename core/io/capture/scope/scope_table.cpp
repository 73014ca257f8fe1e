// A scope's CSV.

#include "core/io/capture/scope/scope_recording.h"
#include "core/io/capture/scope/table_layout.h"
#include "core/text/strings.h"

namespace mewlink {
namespace {

constexpr std::size_t rows_timed = 100'000;

class ScopeTable final : public ScopeRecording {
 public:
  ScopeTable(TextLines lines, TableLayout layout)
      : lines_(std::move(lines)), layout_(std::move(layout)) {
    std::ranges::transform(layout_.channels, std::back_inserter(facts_.channels),
                           &TableLayout::Channel::name);
    facts_.start = layout_.start;
    facts_.sample_time = layout_.stated_sample_time.value_or(0s);
    if (const Seconds measured = measure_sample_time();
        measured > 0s && std::abs(facts_.sample_time / measured - 1) > 0.01) {
      facts_.sample_time = measured;
    }
    go_to_first_row();
  }

  const Facts& facts() const override { return facts_; }
  void rewind() override { go_to_first_row(); }
  std::string skipped() const override { return lines_.skipped(); }
  std::optional<double> progress() const override { return lines_.progress(); }

  /// An empty cell keeps the value before it.
  void read(std::size_t count, Samples& samples) override {
    const std::size_t first_column =
        layout_.channels.empty()
            ? 0
            : std::ranges::min(layout_.channels, {}, &TableLayout::Channel::column).column;
    while (count > 0 && next_row(first_column)) {
      bool has_values = false;
      for (std::size_t i = 0; i < last_.size(); ++i) {
        if (const double value = cell(layout_.channels[i].column); !std::isnan(value)) {
          last_[i] = usable_volts(value * layout_.channels[i].scale);
          has_values = true;
        }
      }
      has_begun_ = has_begun_ || has_values;
      if (!has_values && !has_time()) {
        lines_.skip();
      } else if (has_begun_) {
        for (std::size_t i = 0; i < last_.size(); ++i) {
          samples[i].push_back(last_[i]);
        }
        --count;
      }
    }
  }

 private:
  double cell(std::size_t column) const {
    return column < row_.size() ? row_[column] : std::nan("");
  }

  bool has_time() {
    layout_.read_row(line_, row_);
    return !std::isnan(cell(layout_.time_column.value_or(0)));
  }

  bool next_row(std::size_t first_column = 0) {
    std::optional<std::string_view> line = lines_.next();
    while (line && (line->empty() || line->front() <= ' ') && trim(*line).empty()) {
      line = lines_.next();
    }
    line_ = line.value_or("");
    layout_.read_row(line_, row_, first_column);
    return line.has_value();
  }

  void go_to_first_row() {
    lines_.rewind();
    for (std::size_t i = 0; i < layout_.first_row; ++i) {
      next_row();
    }
    last_.assign(layout_.channels.size(), 0);
    has_begun_ = false;
  }

  /// Times may be rounded so that they repeat, and may run backwards. So this takes the whole way
  /// between the first change and the last.
  Seconds measure_sample_time() {
    go_to_first_row();
    double way = 0;
    std::optional<std::size_t> first_change;
    std::size_t last_change = 0;
    double last = std::nan("");
    for (std::size_t row = 0; layout_.time_column && row < rows_timed && next_row(); ++row) {
      const double time = cell(*layout_.time_column);
      if (std::abs(time - last) > 0) {
        way += first_change ? std::abs(time - last) : 0;
        first_change = first_change.value_or(row);
        last_change = row;
      }
      last = std::isnan(time) ? last : time;
    }
    return way > 0 ? layout_.time_unit * way / (last_change - *first_change) : 0s;
  }

  TextLines lines_;
  TableLayout layout_;
  Facts facts_;
  std::string_view line_;
  std::vector<double> row_;
  std::vector<float> last_;
  bool has_begun_ = false;
};

}  // namespace

bool is_scope_table(Head head) {
  return find_table_layout(head).has_value();
}

std::unique_ptr<Source> open_scope_table(TextLines lines, const CaptureOptions& options) {
  std::vector<std::string> head;
  while (const std::optional<std::string_view> line =
             head.size() < head_lines ? lines.next() : std::nullopt) {
    if (!trim(*line).empty()) {
      head.emplace_back(*line);
    }
  }
  const std::string name = lines.name();
  std::optional<TableLayout> layout =
      find_table_layout(std::vector<std::string_view>(head.begin(), head.end()));
  if (!layout) {
    fail("{} has no columns of voltages with a time column or a sample interval.", name);
  }
  return open_scope(std::make_unique<ScopeTable>(std::move(lines), std::move(*layout)), name,
                    options);
}

}  // namespace mewlink
