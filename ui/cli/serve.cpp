#include "emulator/plc/server.h"
#include "ui/cli/asking.h"

namespace mewlink::ui {
namespace {

ExitStatus serve(const Arguments& arguments, const Inputs& inputs) {
  constexpr Duration patience = 5ms;
  const Master::Settings settings = inputs.master_settings();
  const Protocol protocol = settings.variant.protocol;
  make_dialect(settings.variant);  // It refuses the PLC link.
  const ProtocolInfo& facts = row_of(protocols, protocol);
  const Unit unit{
      arguments.integer("unit", facts.lowest_unit, facts.highest_unit).value_or(facts.lowest_unit)};
  const Model model = model_for(protocol, arguments.choice("model", models));
  const std::optional<Duration> duration = arguments.duration("duration");
  emulator::Plc plc(model, unit, assumed_scan);
  for (const std::string& setting : arguments.all("set")) {
    const std::vector<std::string_view> sides = split(setting, '=');
    const std::optional<std::int64_t> value = parse_integer(sides.back());
    const Span span{own_address(protocol, sides.front())};
    if (sides.size() != 2 || !value || !plc.holds({&span, 1})) {
      fail("--set needs an address that the model has and a value, as in DT100=1234, not '{}'.",
           setting);
    }
    plc.set(span.first, static_cast<std::uint32_t>(*value));
  }
  catch_interrupts();
  const std::string& endpoint = arguments.operands()[0];
  emulator::Server server(open_server_port(parse_endpoint(endpoint), settings.line, warn), plc,
                          {{settings.variant, settings.line}}, warn);
  if (settings.has_echo) {
    server.expect_echo();
  }
  note(fmt::format("Serving {} as unit {}, model {}, on {}. Ctrl-C stops.", facts.title, unit,
                   row_of(models, model).name, endpoint));
  for (const Stopwatch clock;
       !interrupted() && (!duration || clock.now() - time_zero < *duration);) {
    server.serve(clock.now(), patience);
  }
  return ExitStatus::done;
}

}  // namespace

Command serve_command() {
  return {{"serve", "ENDPOINT", "Emulate one PLC for real clients to talk to",
           "tcp://:9094 --protocol mewtocol --unit 1 --set DT100=1234",
           OptionList{polled_protocol_option(),
                      {"unit", "N", "its number (default: the protocol's first)"},
                      {"model", "NAME", "fp-xh, fp3, fbe, fx2c or fx0n (default: by protocol)"},
                      {"set", "DT0=1", "a value to start with; may repeat", 0, true},
                      {"duration", "10s", "default: until Ctrl-C"}} +
               serial_options() + variant_options()},
          serve};
}

}  // namespace mewlink::ui
