#include "ui/cli/asking.h"
#include "ui/report/json.h"
#include "ui/report/text.h"

namespace mewlink::ui {
namespace {

constexpr int most_items_read = 65536;

ExitStatus read(const Arguments& arguments, const Inputs& inputs) {
  const std::vector<std::string>& operands = arguments.operands();
  const Master::Settings settings = inputs.master_settings();
  const std::shared_ptr<const Dialect> dialect = make_dialect(settings.variant);
  const Unit unit = unit_option(arguments, settings.variant.protocol);
  const std::int64_t count = operands.size() > 2
                                 ? parse_integer(operands[2]).value_or(0)
                                 : arguments.integer("count", 1, most_items_read).value_or(1);
  if (count < 1 || count > most_items_read) {
    fail("COUNT must be 1 to {}, not '{}'.", most_items_read, operands[2]);
  }
  const Span span{dialect->address(operands[1]), static_cast<int>(count)};
  const std::vector<Message> requests = requests_for(*dialect, unit, span);
  if (!dialect->expects_answer(requests.front().front())) {
    fail("nobody answers a broadcast, so a broadcast cannot read values. Name one unit.");
  }
  const int retries = arguments.integer("retries", 0, 100).value_or(2);
  Master master = inputs.master(operands[0]);
  master.stop_at_interrupt();
  std::vector<Value> values;
  Answer answer;
  for (const Message& request : requests) {
    answer = master.ask(request, retries);
    require_answer(answer, unit, master, 1 + retries);
    if (answer.result == Answer::Result::refused) {
      return tell_refusal(answer, unit, arguments);
    }
    if (answer.dissection.values.empty()) {
      fail("the answer does not fit the request: {}", answer.dissection.summary);
    }
    for (const Value& value : answer.dissection.values) {
      values.push_back({to_text(span.first + static_cast<int>(values.size())), value.value});
    }
  }
  print(arguments.has("json") ? answer_json(unit, answer, values, {})
                              : values_text(values, span.first.device->bits));
  return ExitStatus::done;
}

}  // namespace

Command read_command() {
  return {{"read", "ENDPOINT ADDRESS [COUNT]", "Read a PLC's words or bits",
           "/dev/ttyUSB0 DT100 4 --unit 2",
           OptionList{{"count", "N", "the same as COUNT"},
                      {"retries", "N", "if no answer comes (default: 2)"}} +
               master_options()},
          read};
}

}  // namespace mewlink::ui
