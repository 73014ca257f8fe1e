#include <algorithm>
#include <map>

#include "analyzer/probe/probe.h"
#include "core/link/special_memory.h"
#include "core/protocols/mewtocol/devices.h"
#include "core/text/error.h"

namespace mewlink::analyzer {
namespace {

using mewtocol::at;
using Words = std::map<std::string, std::uint32_t>;

// What one % frame holds, so that a PLC without multi-frame answers will do.
constexpr int most_words_at_once = 27;

/// Returns the refusal, or nothing.
std::string read_words_into(const Ask& ask, Span span, Words& words) {
  for (int done = 0; done < span.count; done += most_words_at_once) {
    const Span part{span.first + done, std::min(span.count - done, most_words_at_once)};
    const Answer answer = ask(mewtocol::command_text(part, {}));
    if (std::ssize(answer.dissection.values) != part.count) {
      return fmt::format("{} could not be read ({})", to_text(std::span(&part, 1)),
                         answer.dissection.summary);
    }
    for (const auto& [address, value] : answer.dissection.values) {
      words[address] = value;
    }
  }
  return {};
}

void require_words(const Ask& ask, Address first, int last, Words& words) {
  if (const std::string refusal = read_words_into(ask, {first, last - first.number + 1}, words);
      !refusal.empty()) {
    fail("{}. A PLC without a MEWNET-W0 link has no such addresses.", refusal);
  }
}

std::uint32_t special_register(const Words& words, int number) {
  return words.at(to_text(at("DT", number)));
}

void take_page(const Words& words, LinkReadings& readings) {
  const int first_unit =
      special_register(words, special::unit_selector) == 0 ? 1 : 1 + special::units_shown;
  for (int place = 0; place < special::units_shown; ++place) {
    std::array<int, 8>& settings = readings.settings[Unit{first_unit + place}];
    for (int i = 0; i < 8; ++i) {
      const std::uint32_t word =
          special_register(words, special::unit_settings + place * special::words_per_unit + i / 2);
      settings[i] = static_cast<int>(word >> 8 * (i % 2) & 0xFFU);
    }
  }
}

bool other_page_matters(const LinkReadings& readings) {
  std::uint32_t assured = 0;
  for (const int block : {0, 1}) {
    assured |= readings.words.at(to_text(at("WR", special::assurance_word(block))));
  }
  const bool may_have_more = std::ranges::any_of(
      readings.settings, [](const auto& unit) { return unit.second[7] > special::units_shown; });
  return !readings.settings.contains(Unit{1}) || assured >> special::units_shown != 0 ||
         may_have_more;
}

Answer select_page(const Ask& ask, std::uint32_t page) {
  return ask(mewtocol::command_text({at("DT", special::unit_selector)}, {&page, 1}));
}

/// Writing the same value again does no harm.
void put_page_back(const Ask& ask, std::uint32_t page) {
  constexpr int tries = 4;
  std::string trouble;
  for (int tried = 0; tried < tries; ++tried) {
    try {
      const Answer answer = select_page(ask, page);
      if (answer.result != Answer::Result::refused) {
        return;
      }
      trouble = answer.refusal.text + ".";
    } catch (const UserError& error) {
      trouble = error.what();
    }
  }
  fail("DT90219 could not be set back to {} in {} attempts: {}", page, tries, trouble);
}

void read_other_page(const Ask& ask, LinkReadings& readings) {
  const std::uint32_t old_page = special_register(readings.words, special::unit_selector);
  Words words;
  std::string trouble;
  try {
    if (const Answer answer = select_page(ask, old_page == 0 ? 1 : 0);
        answer.result == Answer::Result::refused) {
      readings.hindrance =
          fmt::format("the PLC refused the write to DT90219 with {}", answer.refusal.text);
      return;
    }
    // The PLC fills the table in a later scan, so the selector is read by itself first.
    require_words(ask, at("DT", special::unit_selector), special::unit_selector, words);
    require_words(ask, at("DT", special::unit_settings), special::last_link_register, words);
  } catch (const UserError& error) {
    trouble = error.what();
  }
  put_page_back(ask, old_page);
  if (!trouble.empty()) {
    throw UserError(trouble);
  }
  take_page(words, readings);
  readings.hindrance = "the PLC did not switch DT90219";
}

/// Older PLCs refuse EX00RT, or do not answer it.
std::optional<mewtocol::Status> extended_status(const Ask& ask) {
  try {
    const std::string text = mewtocol::joined_text(ask("EX00RT00").bytes);
    FieldReader reader(text);
    return reader.take("", 2) == "EX" ? mewtocol::parse_extended_status(reader) : std::nullopt;
  } catch (const UserError&) {
    return std::nullopt;
  }
}

mewtocol::Status read_status(const Ask& ask) {
  constexpr std::string_view status_of_fp7 = "RT0000000100000000";
  const Answer answer = ask("RT");
  const std::string text = mewtocol::joined_text(answer.bytes);
  FieldReader reader(text);
  reader.take("", 2);
  std::optional<mewtocol::Status> status = mewtocol::parse_status(reader);
  if (!status) {
    fail("the PLC did not tell its status ({}).", answer.dissection.summary);
  }
  const std::optional<mewtocol::Status> extended = extended_status(ask);
  if (text == status_of_fp7 && !extended) {
    fail(
        "the PLC answers as an FP7 does. mewlink cannot read an FP7's link, since no document "
        "known to mewlink says "
        "where an FP7 keeps its settings and flags. Probe another PLC of the link, or tap the "
        "line.");
  }
  status->family = extended ? extended->family : "";
  return *status;
}

}  // namespace

LinkReadings read_link(const Ask& ask, bool may_write) {
  LinkReadings readings{read_status(ask)};
  Words& words = readings.words;
  // A PLC may lack these. One that refuses RR still has its own settings in the table.
  for (const Span span : {Span{at("SYS", 40), 18},
                          {at("WR", special::com1_link_flag / 16)},
                          {at("WR", special::com0_link_flag / 16)},
                          {at("DT", special::port_errors)}}) {
    read_words_into(ask, span, words);
  }
  require_words(ask, at("WR", special::link_error_word), special::last_link_word, words);
  // The registers between these are marked unreadable.
  require_words(ask, at("DT", special::receptions(0)), special::error_flags, words);
  require_words(ask, at("DT", special::overlapping_unit), special::last_counter, words);
  require_words(ask, at("DT", special::unit_selector), special::last_link_register, words);
  take_page(readings.words, readings);
  if (may_write && other_page_matters(readings)) {
    read_other_page(ask, readings);
  }
  return readings;
}

}  // namespace mewlink::analyzer
