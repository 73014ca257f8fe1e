#include "ui/report/html.h"

#include <fmt/format.h>

#include "ui/report/svg.h"
#include "ui/report/tables.h"
#include "ui/report/tiles.h"

namespace mewlink::ui {
namespace {

constexpr std::string_view style = R"(
body { font: 14px/1.45 system-ui, "DejaVu Sans", sans-serif; color: #1b2129; max-width: 900px; margin: 2em auto; padding: 0 1em; overflow-wrap: break-word }
h1 { font-size: 1.6em; margin: 0 }
h2 { font-size: 1.1em; margin: 1.8em 0 .6em; border-bottom: 1px solid #c4cad3 }
section, .finding, tr { break-inside: avoid }
table { border-collapse: collapse; font-size: 13px }
th, td { padding: .2em .9em .2em 0; text-align: left; vertical-align: top }
th { border-bottom: 1px solid #c4cad3; vertical-align: bottom }
.number { text-align: right }
.verdict { font-size: 1.25em; font-weight: bold; margin: .5em 0 }
.finding { border-left: 4px solid; padding: .1em .8em; margin: .7em 0 }
.finding p { margin: .15em 0; color: #1b2129 }
.error { color: #c22b22 } .warning { color: #976200 } .info, footer, .finding .evidence { color: #5b6573 } .good { color: #17794a }
.tiles { display: grid; grid-template-columns: repeat(auto-fill, minmax(9em, 1fr)); gap: 3px; font-size: 12px; margin: .6em 0 }
.tiles div { border: 1px solid #c4cad3; border-radius: 3px; padding: .1em .4em; min-width: 0 }
.tiles .error { border-color: #c22b22; background: #fbe9e7 } .tiles .warning { border-color: #976200; background: #fdf3dc }
.emulated { background: #6b3fb5; color: #fff; font-weight: bold; padding: .3em .8em }
svg { width: 100%; font-size: 12px; display: block }
footer { margin-top: 2.5em; font-size: 12px }
@media print { body { margin: 0; print-color-adjust: exact } }
)";

constexpr std::string_view patterns =
    R"(<svg height="0"><pattern id="stripes" width="6" height="6" patternUnits="userSpaceOnUse" )"
    R"svg(patternTransform="rotate(45)"><rect width="2" height="6" fill="#c22b22"/></pattern></svg>)svg";

std::string section(std::string_view heading, const std::string& body) {
  return body.empty() ? "" : fmt::format("<section><h2>{}</h2>\n{}</section>\n", heading, body);
}

std::string table_html(const Table& table) {
  const auto row_html = [&table](const Table::Row& row, std::string_view tag) {
    std::string html = "<tr>";
    for (std::size_t column = 0; column < row.size(); ++column) {
      html +=
          fmt::format("<{0}{1}>{2}</{0}>", tag,
                      table.is_numeric(column) ? R"( class="number")" : "", escaped(row[column]));
    }
    return html + "</tr>\n";
  };
  std::string html = table.headings.back().empty() ? "" : row_html(table.headings, "th");
  for (const Table::Row& row : table.rows) {
    html += row_html(row, "td");
  }
  return table.rows.empty() ? "" : "<table>\n" + html + "</table>\n";
}

std::string findings_html(std::span<const Finding> findings, bool are_fixed = false) {
  std::string html;
  for (const Finding& finding : findings) {
    const std::string_view severity = row_of(severities, finding.severity()).name;
    html += fmt::format(
        R"(<div class="finding {}"><b>{}: {}</b><p>{}</p><p><i>{}</i></p><p class="evidence">{}</p></div>)"
        "\n",
        are_fixed ? "good" : severity, are_fixed ? "fixed" : severity, finding.name(),
        escaped(finding.message), are_fixed ? "" : escaped(finding.next_step()),
        escaped(confidence_text(finding) + " " + evidence_text(finding)));
  }
  return html;
}

/// Every station at a glance. Only those with trouble say more than their sign.
std::string tiles_html(const analyzer::Report& report, const Network* network) {
  std::string html;
  for (const Tile& tile : tiles_of(report, network)) {
    constexpr std::array tones = {"info", "warning", "good", "warning", "error"};
    const std::string title = tile.unit ? fmt::to_string(*tile.unit) : tile.title;
    html += fmt::format(R"(<div class="{}"><b>{} {}</b> {}{}</div>)",
                        tones[static_cast<std::size_t>(tile.health)], sign_of(tile.health),
                        escaped(title), escaped(tile.name),
                        tile.health == Health::healthy ? "" : "<br>" + tile.state);
  }
  return html.empty() ? "" : R"(<div class="tiles">)" + html + "</div>\n";
}

std::string incidents_html(const analyzer::Report& report) {
  const std::string omitted =
      fmt::format("<p>{} from the middle of the recording are left out.</p>\n",
                  counted(report.incidents_omitted, "incident"));
  return table_html(incident_table(report)) + (report.incidents_omitted > 0 ? omitted : "");
}

std::string signal_html(const analyzer::SignalReport& signal) {
  constexpr int columns = 790;
  constexpr std::size_t most_edges = 16;
  const auto figure = [](const std::string& title, const Picture& picture) {
    return section(escaped(title), picture_svg(picture, title));
  };
  const auto [start, length] = first_bytes(signal);
  std::string html = section("Voltages", table_html(signal_table(signal)));
  if (!signal.senders.empty()) {
    html +=
        figure("Levels by sender, with a driver's and a receiver's limits", level_picture(signal)) +
        figure("Eye diagram", eye_picture(signal, nullptr));
  }
  html += figure("The first bytes", wave_picture(signal, start, length, columns));
  for (const analyzer::SenderSignal& sender :
       std::span(signal.senders).first(std::min(signal.senders.size(), most_edges))) {
    html += figure(fmt::format("Mean edge of {}{}", analyzer::sender_label(signal, sender),
                               sender.model ? ", with the model's edge as a dashed line" : ""),
                   edge_picture(signal, sender));
  }
  return html;
}

struct Page {
  std::string title;
  std::span<const Finding> findings;  ///< They give the headline its colour.
  std::string headline;
  std::string body;
};

std::string page_html(const Page& page, const Provenance& provenance) {
  std::string_view tone = page.headline == verdict(Findings()) ? "good" : "info";
  tone = count_of(page.findings, Severity::warning) > 0 ? "warning" : tone;
  tone = count_of(page.findings, Severity::error) > 0 ? "error" : tone;
  const std::string origin =
      (provenance.made ? "Made " + to_text(*provenance.made) + ". " : "") +
      (provenance.sources.empty() ? "" : "Sources: " + listed(provenance.sources) + ".");
  return fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\"><head><meta "
      "charset=\"utf-8\">\n<title>{0}</title>\n<style>{1}</style></head>\n"
      "<body>{2}\n<h1>{0}</h1>\n<p class=\"info\">{3}</p>\n<p class=\"verdict {4}\">{5}</p>\n{6}"
      "<footer>Made by mewlink, which is not a Panasonic product.</footer>\n</body></html>\n",
      escaped(page.title), style, patterns, escaped(origin), tone, page.headline, page.body);
}

std::string plan_sections(const Network& network) {
  return section("Link areas as planned", area_svg({}, &network)) +
         section("System registers",
                 network.is_polled() ? "" : table_html(register_table(network))) +
         section("Polls", table_html(poll_table(network))) +
         section("Cable", cable_svg(network, {}));
}

}  // namespace

std::string report_html(const analyzer::Report& report, const Network* network,
                        const std::string& title, const Provenance& provenance) {
  const bool is_link = report.protocol == Protocol::w0;
  const std::span<const Finding> findings = report.findings;
  const std::size_t first_findings = std::min<std::size_t>(findings.size(), 1);
  const std::string body =
      (is_emulated(report) ? R"(<p class="emulated">This is an emulation, not a real plant.</p>)"
                           : "") +
      findings_html(findings.first(first_findings)) + tiles_html(report, network) +
      findings_html(findings.subspan(first_findings)) +
      section("Cable", network != nullptr ? cable_svg(*network, report) : "") +
      section("Incidents", incidents_html(report)) +
      section("Not checked", table_html(unchecked_table(report))) +
      section("What was heard", table_html(summary_table(report))) +
      section("Stations", table_html(station_table(report))) +
      section("Link areas", is_link ? area_svg(report, network) : "") +
      (report.signal ? signal_html(*report.signal) : "") +
      section("Cycle time", cycle_svg(report)) +
      section("Cycles by length", histogram_svg(report)) +
      section("Where the cycle's time goes", shares_svg(measured_shares(report))) +
      section("Error counters", table_html(counter_table(report.counters, is_link))) +
      section("Frames that the findings cite", table_html(evidence_table(report)));
  const std::string name = network != nullptr && !network->name.empty() ? network->name + ": " : "";
  const std::string headline = verdict(report) + (are_all_over(findings) ? ", now over" : "");
  return page_html({name + title, findings, headline, body}, provenance);
}

std::string plan_html(const Network& network, const Plan& plan, std::optional<SignalDelay> delay,
                      const Provenance& provenance) {
  const std::string body =
      findings_html(plan.findings) + section("The budget", table_html(solution_table(plan))) +
      section(fmt::format("Cycle time: up to {} ms", ms_cell(plan.cycle.total())),
              table_html(cycle_table(plan.cycle, network)) +
                  (delay ? "<p>" + escaped(delay_text(*delay)) + "</p>\n" : "")) +
      section("Where the cycle's time goes", shares_svg(planned_shares(plan.cycle))) +
      section("What would shorten it", table_html(advice_table(plan))) + plan_sections(network);
  return page_html({network_title(network), plan.findings, verdict(plan.findings), body},
                   provenance);
}

std::string check_html(const Network& network, std::span<const Finding> findings,
                       const std::optional<SignalPlan>& signal, const Provenance& provenance) {
  const std::string body =
      findings_html(findings) + plan_sections(network) +
      section("Signal", signal ? table_html(signal_plan_table(*signal, network)) : "");
  return page_html({network_title(network), findings, verdict(findings), body}, provenance);
}

std::string probe_html(const analyzer::Probed& probed, const Network* plan,
                       const Provenance& provenance) {
  const analyzer::Report& report = probed.report;
  const std::string body =
      findings_html(report.findings) + section("Not checked", table_html(unchecked_table(report))) +
      section("What the PLC reports", table_html(probe_table(probed))) +
      section("Stations", table_html(station_table(report))) +
      section("Link areas", probed.network ? area_svg(report, plan) : "") +
      section("Error counters",
              probed.network ? table_html(counter_table(report.counters, true)) : "");
  const std::string name = plan != nullptr && !plan->name.empty() ? plan->name + ": " : "";
  return page_html({name + "PLC link as probed", report.findings, verdict(report), body},
                   provenance);
}

std::string comparison_html(const analyzer::Comparison& comparison,
                            std::span<const analyzer::Report> reports,
                            const Provenance& provenance) {
  std::string body;
  for (const auto& [heading, findings] : finding_groups(comparison)) {
    body += section(heading, findings_html(*findings, findings == &comparison.fixed));
  }
  analyzer::Report limits;
  limits.not_checked = comparison.not_checked;
  body += section("Changes", table_html(change_table(comparison))) +
          section("Not checked", table_html(unchecked_table(limits)));
  for (const analyzer::Report& report : reports) {
    const std::string when = &report == reports.data() ? "Before" : "After";
    body += section(when, table_html(summary_table(report))) +
            section(when + ": frames that the findings cite", table_html(evidence_table(report)));
  }
  const std::span<const Finding> findings =
      reports.empty() ? std::span<const Finding>() : reports.back().findings;
  return page_html({"Before and after", findings, verdict(comparison, !reports.empty()), body},
                   provenance);
}

}  // namespace mewlink::ui
