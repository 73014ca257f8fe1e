#include "core/link/frame_sizes.h"
#include "core/protocols/w0/layout.h"
#include "core/text/error.h"
#include "core/text/settings_table.h"

namespace mewlink::w0 {
namespace {

constexpr int format_version = 1;

constexpr auto byte_orders = std::to_array<Named<ByteOrder>>({
    {ByteOrder::high_first, "high-byte-first"},
    {ByteOrder::low_first, "low-byte-first"},
});

constexpr auto radixes = std::to_array<Named<Radix>>({
    {Radix::decimal, "decimal"},
    {Radix::hex, "hex"},
});

constexpr auto check_forms = std::to_array<Named<bool>>({{false, "hex"}, {true, "binary"}});

constexpr auto forms = std::to_array<Named<Form>>({{Form::hex, "hex"}, {Form::binary, "binary"}});

constexpr auto occasions = std::to_array<Named<Occasion>>({
    {Occasion::after_turn, "after-turn"},
    {Occasion::before_cycle, "before-cycle"},
});

constexpr int most_cycles_apart = 100'000;

int integer_within(const SettingsTable& table, const std::string& key, int fallback, int lowest,
                   int highest) {
  const int value = table.integer(key).value_or(fallback);
  if (value < lowest || value > highest) {
    table.reject(key, fmt::format("must be {} to {}.", lowest, highest));
  }
  return value;
}

Allocation read_station_areas(const SettingsTable& table) {
  table.allow_only(
      {"unit", "block", "relay_start", "relay_size", "register_start", "register_size"});
  table.require("unit");
  Allocation allocation{Unit{integer_within(table, "unit", 1, 1, most_link_units)},
                        integer_within(table, "block", 0, 0, link_blocks - 1)};
  for (const Area area : both_areas) {
    const AreaFacts& facts = area_facts[area];
    const std::string noun(facts.noun);
    WordRange& send = allocation.send[area];
    send.start = integer_within(table, noun + "_start", 0, 0, facts.block_words - 1);
    send.size = integer_within(table, noun + "_size", 0, 0, facts.block_words - send.start);
  }
  return allocation;
}

FrameFormat read_format(const SettingsTable& table, std::string_view key, FrameKind kind,
                        const Layout& layout) {
  table.require(key);
  const std::string pattern = *table.text(key);
  try {
    return parse_pattern(kind, pattern, layout.check.width(), layout.form);
  } catch (const UserError& error) {
    table.reject(key, error.what());
  }
}

void read_formats(const SettingsTable& frames, Layout& layout) {
  frames.allow_only({"data", "link-table", "addition", "stop"});
  for (const FrameKind kind : link_frame_kinds) {
    layout.formats[static_cast<std::size_t>(kind)] =
        read_format(frames, row_of(frame_kinds, kind).name, kind, layout);
  }
}

ExtraFrame read_extra(const SettingsTable& table, const Layout& layout) {
  table.allow_only({"pattern", "when", "every"});
  return {read_format(table, "pattern", FrameKind::other, layout),
          table.choice("when", occasions).value_or(Occasion::after_turn),
          integer_within(table, "every", 1, 0, most_cycles_apart)};
}

Habits read_habits(const SettingsTable& file) {
  Habits habits{.table_every = integer_within(file, "table_every", 1, 1, most_cycles_apart),
                .changed_words_only = file.boolean("changed_words_only").value_or(false)};
  if (file.has("words_per_frame")) {
    habits.words_per_frame = integer_within(file, "words_per_frame", 1, 1, most_words);
  }
  return habits;
}

std::string to_toml(const Habits& habits) {
  std::string toml;
  if (habits.table_every != 1) {
    toml += fmt::format("table_every = {}\n", habits.table_every);
  }
  if (habits.words_per_frame) {
    toml += fmt::format("words_per_frame = {}\n", *habits.words_per_frame);
  }
  return toml + (habits.changed_words_only ? "changed_words_only = true\n" : "");
}

}  // namespace

Layout parse_layout(std::string_view toml, const std::string& source) {
  const SettingsTable file = SettingsTable::parse(toml, source);
  if (file.integer("version").value_or(format_version) != format_version) {
    file.reject("version", fmt::format("this mewlink reads version {}.", format_version));
  }
  if (file.tables("frames").empty()) {
    fail("{} is not a layout file: it has no [frames] table.", source);
  }
  file.allow_only({"version", "name", "check", "check_form", "check_order", "word_order",
                   "unit_digits", "first_unit", "form", "table_every", "words_per_frame",
                   "changed_words_only", "other_frames", "frames", "extra", "station"});
  Layout layout{.name = file.text("name").value_or(source)};
  layout.check = {file.choice("check", check_methods).value_or(layout.check.method),
                  file.choice("check_form", check_forms).value_or(layout.check.binary),
                  file.choice("check_order", byte_orders).value_or(layout.check.order)};
  layout.word_order = file.choice("word_order", byte_orders).value_or(layout.word_order);
  layout.units = {file.choice("unit_digits", radixes).value_or(layout.units.radix),
                  integer_within(file, "first_unit", layout.units.first, 0, 1)};
  layout.form = file.choice("form", forms).value_or(layout.form);
  layout.other_frames = file.boolean("other_frames").value_or(false);
  layout.habits = read_habits(file);
  read_formats(file.tables("frames").front(), layout);
  for (const SettingsTable& table : file.tables("extra")) {
    layout.extras.push_back(read_extra(table, layout));
  }
  for (const SettingsTable& table : file.tables("station")) {
    layout.allocations.push_back(read_station_areas(table));
  }
  return layout;
}

std::string to_toml(const Layout& layout) {
  std::string toml = fmt::format("version = {}\n", format_version);
  const auto add = [&toml](std::string_view key, std::string_view text) {
    toml += fmt::format("{} = {}\n", key, toml_string(text));
  };
  add("name", layout.name);
  add("check", info(layout.check.method).name);
  add("check_form", row_of(check_forms, layout.check.binary).name);
  if (info(layout.check.method).bytes > 1) {
    add("check_order", row_of(byte_orders, layout.check.order).name);
  }
  add("word_order", row_of(byte_orders, layout.word_order).name);
  add("unit_digits", row_of(radixes, layout.units.radix).name);
  toml += fmt::format("first_unit = {}\n", layout.units.first);
  if (layout.form != Form::hex) {
    add("form", row_of(forms, layout.form).name);
  }
  toml += layout.other_frames ? "other_frames = true\n" : "";
  toml += to_toml(layout.habits) + "\n[frames]\n";
  for (const FrameFormat& format : layout.formats) {
    add(row_of(frame_kinds, format.kind).name, format.pattern);
  }
  for (const auto& [format, when, every] : layout.extras) {
    toml += "\n[[extra]]\n";
    add("pattern", format.pattern);
    add("when", row_of(occasions, when).name);
    toml += fmt::format("every = {}\n", every);
  }
  for (const auto& [unit, block, send] : layout.allocations) {
    toml += fmt::format("\n[[station]]\nunit = {}\nblock = {}\n", unit, block);
    for (const Area area : both_areas) {
      toml += fmt::format("{0}_start = {1}\n{0}_size = {2}\n", area_facts[area].noun,
                          send[area].start, send[area].size);
    }
  }
  return toml;
}

}  // namespace mewlink::w0
