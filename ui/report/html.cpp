#include "ui/report/html.h"

#include <fmt/format.h>

#include "ui/report/svg.h"
#include "ui/report/tables.h"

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

std::string findings_html(std::span<const Finding> findings) {
  std::string html;
  for (const Finding& finding : findings) {
    html += fmt::format(
        R"(<div class="finding {0}"><b>{0}: {1}</b><p>{2}</p><p><i>{3}</i></p><p class="evidence">{4}</p></div>)"
        "\n",
        row_of(severities, finding.severity()).name, finding.name(), escaped(finding.message),
        escaped(finding.next_step()),
        escaped(confidence_text(finding) + " " + evidence_text(finding)));
  }
  return html;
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
                               sender.model ? ", with the model's dashed" : ""),
                   edge_picture(signal, sender));
  }
  return html;
}

std::string page(const std::string& title, std::span<const Finding> findings,
                 const std::string& headline, const std::string& body) {
  std::string_view tone = headline == verdict(Findings()) ? "good" : "info";
  tone = count_of(findings, Severity::warning) > 0 ? "warning" : tone;
  tone = count_of(findings, Severity::error) > 0 ? "error" : tone;
  return fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\"><head><meta "
      "charset=\"utf-8\">\n<title>{0}</title>\n<style>{1}</style></head>\n"
      "<body>{2}\n<h1>{0}</h1>\n<p class=\"verdict {3}\">{4}</p>\n{5}{6}"
      "<footer>Made by mewlink, which is not a Panasonic product.</footer>\n</body></html>\n",
      escaped(title), style, patterns, tone, headline, findings_html(findings), body);
}

}  // namespace

std::string report_html(const analyzer::Report& report, const Network* network,
                        const std::string& title) {
  const bool is_link = report.protocol == Protocol::w0;
  const std::string body =
      section("Incidents", table_html(incident_table(report))) +
      section("Not checked", table_html(unchecked_table(report))) +
      section("What was heard", table_html(summary_table(report))) +
      section("Stations", table_html(station_table(report))) +
      section("Link areas", is_link ? area_svg(report, network) : "") +
      section("Cable", network != nullptr ? cable_svg(*network, report) : "") +
      (report.signal ? signal_html(*report.signal) : "") +
      section("Cycle time", cycle_svg(report)) +
      section("Cycles by length", histogram_svg(report)) +
      section("Where the cycle's time goes", shares_svg(measured_shares(report))) +
      section("Error counters", table_html(counter_table(report.counters, is_link)));
  return page(network != nullptr && !network->name.empty() ? network->name + ": " + title : title,
              report.findings, verdict(report), body);
}

std::string plan_html(const Network& network, const Plan& plan, std::optional<SignalDelay> delay) {
  const std::string body =
      section(fmt::format("Cycle time: up to {} ms", ms_cell(plan.cycle.total())),
              table_html(cycle_table(plan.cycle, network)) +
                  (delay ? "<p>" + escaped(delay_text(*delay)) + "</p>\n" : "")) +
      section("Where the cycle's time goes", shares_svg(planned_shares(plan.cycle))) +
      section("What would shorten it", table_html(advice_table(plan))) +
      section("Link areas", area_svg({}, &network)) +
      section("System registers", network.is_polled() ? "" : table_html(register_table(network))) +
      section("Cable", cable_svg(network, {}));
  return page(network_title(network), plan.findings, verdict(plan.findings), body);
}

}  // namespace mewlink::ui
