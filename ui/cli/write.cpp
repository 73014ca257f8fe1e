#include "ui/cli/asking.h"
#include "ui/report/json.h"

namespace mewlink::ui {
namespace {

std::uint32_t parse_value(const std::string& text, int bits) {
  const std::int64_t highest = (std::int64_t{1} << bits) - 1;
  const std::int64_t lowest = bits == 1 ? 0 : -(highest + 1) / 2;
  std::optional<std::int64_t> value = parse_integer(text);
  if (bits == 1 && (lower_case(text) == "on" || lower_case(text) == "off")) {
    value = lower_case(text) == "on" ? 1 : 0;
  }
  if (!value || *value < lowest || *value > highest) {
    fail("'{}' does not fit {}: give {} to {}.", text, counted(bits, "bit"), lowest, highest);
  }
  return static_cast<std::uint32_t>(*value & highest);
}

ExitStatus write(const Arguments& arguments, const Inputs& inputs) {
  const std::vector<std::string>& operands = arguments.operands();
  const Master::Settings settings = inputs.master_settings();
  const std::shared_ptr<const Dialect> dialect = make_dialect(settings.variant);
  const Unit unit = unit_option(arguments, settings.variant.protocol);
  const Address first = dialect->address(operands[1]);
  std::vector<std::uint32_t> numbers;
  std::vector<Value> values;
  for (const std::string& text : std::span(operands).subspan(2)) {
    numbers.push_back(parse_value(text, first.device->bits));
    values.push_back({to_text(first + static_cast<int>(values.size())), numbers.back()});
  }
  const Span span{first, static_cast<int>(numbers.size())};
  const std::vector<Message> requests = requests_for(*dialect, unit, span, numbers);
  // A write whose answer was lost may well have been carried out.
  const int retries = arguments.integer("retries", 0, 100).value_or(0);
  Master master = inputs.master(operands[0]);
  master.stop_at_interrupt();
  Answer answer;
  for (std::size_t done = 0; done < requests.size(); ++done) {
    answer = master.ask(requests[done], retries);
    const bool went_well =
        answer.result == Answer::Result::good || answer.result == Answer::Result::not_expected;
    if (!went_well && done > 0) {
      warn(fmt::format("the first {} of {} requests were carried out.", done, requests.size()));
    }
    require_answer(answer, unit, master, 1 + retries);
    if (!went_well) {
      return tell_refusal(answer, unit, arguments);
    }
  }
  const char* verb = answer.result == Answer::Result::good ? "Wrote" : "Broadcast";
  print(arguments.has("json") ? answer_json(unit, answer, values, {})
                              : fmt::format("{} {}.\n", verb, to_text(std::span(&span, 1))));
  return ExitStatus::done;
}

}  // namespace

Command write_command() {
  return {{"write", "ENDPOINT ADDRESS VALUE...", "Write a PLC's words or bits",
           "/dev/ttyUSB0 DT100 1234 0x00FF --unit 2",
           OptionList{{"retries", "N", "if no answer comes (default: 0)"}} + master_options()},
          write};
}

}  // namespace mewlink::ui
