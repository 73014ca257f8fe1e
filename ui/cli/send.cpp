#include "ui/cli/asking.h"
#include "ui/report/json.h"

namespace mewlink::ui {
namespace {

ExitStatus send(const Arguments& arguments, const Inputs& inputs) {
  const Master::Settings settings = inputs.master_settings();
  const Protocol protocol = settings.variant.protocol;
  const Unit unit = unit_option(arguments, protocol);
  const Message request =
      make_dialect(settings.variant)
          ->command(unit, join(std::span(arguments.operands()).subspan(1), " "));
  // It may be a write.
  const int retries = arguments.integer("retries", 0, 100).value_or(0);
  Master master = inputs.master(arguments.operands()[0]);
  master.stop_at_interrupt();
  const Answer answer = master.ask(request, retries);
  require_answer(answer, unit, master, 1 + retries);
  const bool is_binary = row_of(protocols, protocol).coding == Coding::binary;
  const auto show = [&](const char* arrow, ByteView bytes) {
    if (!arguments.has("json") && !bytes.empty()) {
      print(fmt::format("{} {}\n", arrow, is_binary ? to_hex(bytes, " ") : to_readable(bytes)));
    }
  };
  for (const Bytes& frame : request) {
    show(">", frame);
  }
  show("<", answer.bytes);
  if (answer.result == Answer::Result::refused) {
    return tell_refusal(answer, unit, arguments);
  }
  const std::string summary =
      answer.bytes.empty() ? "No answer is due." : answer.dissection.summary;
  print(arguments.has("json") ? answer_json(unit, answer, answer.dissection.values, {})
                              : summary + "\n");
  return ExitStatus::done;
}

}  // namespace

Command send_command() {
  return {{"send", "ENDPOINT COMMAND...", "Send any command, with its header and check added",
           "tcp://192.168.1.5:9094 RDD0000000009 --unit EE",
           OptionList{{"retries", "N", "if no answer comes (default: 0)"}} + master_options()},
          send};
}

}  // namespace mewlink::ui
