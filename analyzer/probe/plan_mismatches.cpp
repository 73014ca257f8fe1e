#include "analyzer/probe/plan_mismatches.h"

#include <fmt/core.h>

namespace mewlink::analyzer {
namespace {

class Mismatches {
 public:
  Mismatches(const Station& planned, const Station& seen) : planned_(planned), seen_(seen) {}

  void add_area(Area area) {
    const AreaFacts& facts = area_facts[area];
    const WordRange wanted = planned_.send[area];
    const WordRange sent = seen_.send[area];
    const auto text = [&](WordRange words) {
      return words.empty() ? fmt::format("no {}", facts.prefix) : to_text(area, words, seen_.block);
    };
    if (wanted != sent && !(wanted.empty() && sent.empty())) {
      clauses_.push_back(fmt::format("sends {} where the plan has {}", text(sent), text(wanted)));
      range_ = range_.empty() && !sent.empty() ? text(sent) : range_;
    }
    change(facts.start_register, wanted.empty() ? sent.start : wanted.start, sent.start);
    change(facts.size_register, wanted.size, sent.size);
    add(fmt::format("a {} range of", facts.noun), facts.range_register, planned_.range[area],
        seen_.range[area]);
  }

  void add(const std::string& what, int system_register, int wanted, int found) {
    if (wanted != found) {
      clauses_.push_back(fmt::format("has {} {} where the plan has {}", what, found, wanted));
    }
    change(system_register, wanted, found);
  }

  /// A setting that all stations must have alike.
  void add_shared(const std::string& what, int system_register, int wanted, int found) {
    add(what, system_register, wanted, found);
    concerns_all_ = concerns_all_ || wanted != found;
  }

  std::optional<Finding> finding() const {
    if (clauses_.empty()) {
      return std::nullopt;
    }
    return Finding{
        .code = Code::plan_mismatch,
        .units = {seen_.unit},
        .message = fmt::format("Unit {} {}.", label(planned_), listed(clauses_)),
        .advice = fmt::format(
            "Set unit {}'s system register {}.{} If the PLC is right, correct the plan.",
            seen_.unit, join(changes_, ", and its "),
            concerns_all_ ? " The baud rate and the maximum unit must be the same on every "
                            "station, so change the other stations at the same time."
                          : ""),
        .range = range_};
  }

 private:
  bool changes_block() const {
    return seen_.block_known && planned_.block_known && seen_.block != planned_.block;
  }

  /// Where the block is to change too, all registers of the planned one must be set.
  void change(int system_register, int wanted, int found) {
    if (wanted == found && (!changes_block() || system_register == baud_register)) {
      return;
    }
    const bool has_one_number =
        system_register == block_register || system_register == baud_register;
    changes_.push_back(has_one_number ? fmt::format("{} to {}", system_register, wanted)
                                      : register_change(seen_.block_known ? planned_ : seen_,
                                                        system_register, wanted));
  }

  const Station& planned_;
  const Station& seen_;
  std::vector<std::string> clauses_;
  std::vector<std::string> changes_;
  std::string range_;
  bool concerns_all_ = false;
};

}  // namespace

Findings plan_mismatches(const Network& plan, const Network& probed) {
  Findings findings;
  for (const Station& seen : probed.stations) {
    const Station* planned = plan.find(seen.unit);
    if (planned == nullptr) {
      findings.push_back(
          {.code = Code::plan_mismatch,
           .units = {seen.unit},
           .message =
               fmt::format("The PLC knows of a unit {}, which is not in the plan.", seen.unit),
           .advice =
               "Add it to the plan, or correct its unit number (system register 410 or 411)."});
      continue;
    }
    Mismatches mismatches(*planned, seen);
    for (const Area area : both_areas) {
      if (seen.areas_known && planned->areas_known) {
        mismatches.add_area(area);
      }
    }
    if (seen.block_known && planned->block_known) {
      mismatches.add("block", block_register, planned->block, seen.block);
    }
    if (const bool is_planned = plan.given_max_unit || planned->max_unit;
        seen.block_known && probed.given_max_unit) {
      const int found = probed.max_unit_of(seen);
      mismatches.add_shared("maximum unit", max_unit_register,
                            is_planned ? plan.max_unit_of(*planned) : found, found);
    }
    if (seen.block_known && probed.given_baud) {
      mismatches.add_shared("a baud rate of", baud_register, plan.baud_of(*planned),
                            probed.baud_of(seen));
    }
    if (std::optional<Finding> finding = mismatches.finding()) {
      findings.push_back(std::move(*finding));
    }
  }
  return findings;
}

}  // namespace mewlink::analyzer
