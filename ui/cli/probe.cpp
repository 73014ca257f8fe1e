#include <utility>

#include "ui/cli/asking.h"
#include "ui/cli/reading.h"
#include "ui/input/probing.h"
#include "ui/report/json.h"
#include "ui/report/text.h"

namespace mewlink::ui {
namespace {

void write_network(const std::string& path, const analyzer::Probed& probed) {
  if (!probed.network) {
    fail("the PLC is on no link, so there is no network to write.");
  }
  if (!probed.unseen.empty()) {
    warn(fmt::format("{} lacks the send areas of {}, which could not be seen.", path,
                     to_text(probed.unseen)));
  }
  if (const std::string backup = save_network(path, *probed.network); !backup.empty()) {
    note(backup);
  }
}

/// The PLCs at the command's endpoints.
class Plcs {
 public:
  Plcs(const Arguments& arguments, const Inputs& inputs)
      : arguments_(arguments),
        unit_(probed_unit(arguments)),
        retries_(arguments.integer("retries", 0, 100).value_or(2)) {
    for (const std::string& endpoint : arguments.operands()) {
      masters_.push_back(inputs.master(endpoint));
    }
  }

  std::vector<analyzer::LinkReadings> read() {
    std::vector<analyzer::LinkReadings> all;
    for (Master& master : masters_) {
      try {
        all.push_back(
            analyzer::read_link(asking(master, unit_, retries_), arguments_.has("allow-write")));
      } catch (const UserError& error) {
        fail("{}{}", masters_.size() > 1 ? arguments_.operands()[all.size()] + ": " : "",
             error.what());
      }
    }
    return all;
  }

 private:
  const Arguments& arguments_;
  Unit unit_;
  int retries_;
  std::vector<Master> masters_;
};

ExitStatus probe(const Arguments& arguments, const Inputs& inputs) {
  const std::optional<std::string> output = arguments.text("output");
  const std::optional<Network> plan =
      arguments.has("network") ? std::optional(inputs.network(*arguments.text("network")))
                               : std::nullopt;
  if (output) {
    inputs.protect_from(*output);
  }
  const Duration interval = arguments.duration("interval").value_or(1s);
  const std::optional<Duration> duration = arguments.duration("duration");
  catch_interrupts();  // So that DT90219 is always put back.
  protect_report(arguments, inputs);
  Plcs plcs(arguments, inputs);
  const auto look = [&] { return analyzer::interpret(plcs.read(), plan ? &*plan : nullptr); };
  analyzer::Probed probed = look();
  if (output && probed.is_in_link_mode == false && !probed.network) {
    warn(fmt::format("the PLC is on no link, so {} was not written.", *output));
  } else if (output) {
    write_network(*output, probed);
  }
  const bool as_json = arguments.has("json");
  const bool watches = arguments.has("watch");
  if (output != "-") {
    give(arguments, probe_text(probed), probe_json(probed, watches),
         [&](const Provenance& provenance) {
           return probe_html(probed, plan ? &*plan : nullptr, provenance);
         });
  }
  std::string trouble;
  for (const Stopwatch clock;
       watches && !interrupted() && (!duration || clock.now() - time_zero < *duration);) {
    flush_output();
    for (const Instant next = clock.now() + interval; clock.now() < next && !interrupted();) {
      clock.sleep_until(std::min(next, clock.now() + 100ms));
    }
    const analyzer::Probed before = probed;
    try {
      probed = look();
      trouble.clear();
    } catch (const UserError& error) {
      if (std::exchange(trouble, error.what()) != error.what()) {
        warn(fmt::format("at {}, {} Watching continues.", to_text(wall_time()), trouble));
      }
    }
    const std::vector<std::string> changes = analyzer::changes_between(before, probed);
    for (const std::string& change : as_json ? std::vector<std::string>() : changes) {
      print(fmt::format("{} ({:.1f} s)  {}\n", to_text(wall_time()), to_seconds(clock.now()),
                        change));
    }
    print(as_json && !changes.empty() ? probe_json(probed, true) : "");
  }
  return status_of(probed.report.findings);
}

}  // namespace

Command probe_command() {
  return {{"probe", "ENDPOINT...", "Ask real Panasonic PLCs about their link, over MEWTOCOL",
           "tcp://192.168.1.5:9094 -o line.toml",
           OptionList{{"unit", "N", "default: EE, whichever PLC is there"},
                      {"output", "NETWORK", "write what the PLC reports as a network file", 'o'},
                      {"network", "FILE", "the plan: report every setting that differs from it"},
                      {"allow-write", "",
                       "switch DT90219 to see units 9 to 16, and restore the old value"},
                      {"watch", "", "keep reading, and report what changes"},
                      {"interval", "1s", "time between readings, with --watch"},
                      {"duration", "10s", "of --watch (default: until Ctrl-C)"},
                      {"timeout", "1s", "for each answer"},
                      {"retries", "N", "of a read that gets no answer (default: 2)"},
                      report_option,
                      json_option,
                      encoding_option,
                      sheet_option} +
               serial_options()},
          probe};
}

}  // namespace mewlink::ui
