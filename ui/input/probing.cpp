#include "ui/input/probing.h"

#include "core/text/error.h"

namespace mewlink::ui {

std::string silence_text(const Answer& answer, Unit unit, const Master::Settings& settings,
                         int tries) {
  const bool is_any = settings.variant.protocol == Protocol::mewtocol && unit == mewtocol::any_unit;
  const std::string name = is_any ? "unit EE" : fmt::format("unit {}", unit);
  if (answer.result == Answer::Result::damaged) {
    return fmt::format(
        "the answer of {} was garbled. Check --baud and --format ({}), and that only one station "
        "answers to that unit number.",
        name, to_text(settings.line));
  }
  return fmt::format(
      "no response from {} in {} of {}. Check --unit, --protocol ({}), the line settings ({}) and "
      "the wiring.",
      name, counted(tries, "attempt"), to_text(settings.timeout),
      row_of(protocols, settings.variant.protocol).name, to_text(settings.line));
}

Unit probed_unit(const Arguments& arguments) {
  const Unit unit = parse_unit(Protocol::mewtocol, arguments.text("unit").value_or("EE"));
  if (unit == mewtocol::all_units) {
    fail("nobody answers unit FF. Name one unit, or EE.");
  }
  return unit;
}

analyzer::Ask asking(Master& master, Unit unit, int retries) {
  return [&master, unit, retries](const std::string& command) {
    const int repeats = command.starts_with('R') ? retries : 0;
    constexpr unsigned busy = 0x53;
    const Message request = master.dialect().command(unit, command);
    Answer answer = master.ask(request, repeats);
    for (int left = repeats;
         left > 0 && (answer.refusal.code == mewtocol::errors::bcc || answer.refusal.code == busy);
         --left) {
      answer = master.ask(request, repeats);
    }
    if (answer.result != Answer::Result::good && answer.result != Answer::Result::refused) {
      throw UserError(silence_text(answer, unit, master.settings(), 1 + repeats));
    }
    return answer;
  };
}

}  // namespace mewlink::ui
