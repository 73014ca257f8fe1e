// The planner, without Dear ImGui.

#include "core/network/file/network_file.h"
#include "tests/support/expect.h"
#include "tests/support/files.h"
#include "tests/support/networks.h"
#include "ui/dashboard/model/plan_editor.h"
#include "ui/dashboard/model/plan_paste.h"

namespace mewlink::testing {
namespace {

using ui::Rows;

Network paste(const Network& network, const std::string& text, ui::PastePlace place = {},
              std::size_t page = 0) {
  const std::vector<ui::PlanPage> pages = ui::plan_pages(network);
  place.table = &pages[page].table;
  return ui::pasted(network, text, place, false, [](const std::string& /*remark*/) {});
}

TEST(PlanEditor, FindingsFollowTypingWhichIsUndoneAsOne) {
  ui::PlanEditor editor(uniform_network(2, 4, 4, 5), "");
  for (const int size : {1, 12}) {
    Network edited = editor.network();
    edited.stations[0].send.relays.size = size;
    editor.change(edited, "size");
  }
  EXPECT_THAT(problems(editor.findings()), ElementsAre("area-overlap"));
  EXPECT_TRUE(editor.is_unsaved());
  editor.undo();
  EXPECT_FALSE(editor.is_unsaved());
  editor.redo();
  EXPECT_EQ(editor.network().stations[0].send.relays.size, 12);
}

TEST(PlanEditor, SavingKeepsACopyOfAFileWithComments) {
  const Folder folder;
  const std::string commented = "# Ask before changing this.\n" + uniform_toml(2, 4, 4, 5);
  ui::PlanEditor editor(network_from(commented), folder.write("n.toml", commented));
  editor.change(uniform_network(3, 4, 4, 5));
  editor.save(editor.suggested_path());
  EXPECT_EQ(network_from(contents_of(folder / "n.toml")).stations.size(), 3);
  EXPECT_EQ(contents_of(folder / "n.toml.bak"), commented);
}

TEST(PlanEditor, EverySettingThatAFindingNamesHasAMarkedCell) {
  const std::string two =
      "[[station]]\nunit = 1\nposition_m = 0\nterminator = true\n[[station]]\nunit = 2\nposition_m "
      "= 9\n";
  const std::string polls = "[[poll]]\nunit = 2\nread = 'D0'\n";
  const std::vector<std::tuple<std::string, Rows, std::size_t, std::string>> cases = {
      {two + "baud = 230400", Rows::stations, 1, "baud"},
      {two + "max_unit = 5", Rows::stations, 1, "max_unit"},
      {"max_unit = 1\n" + two, Rows::network, 0, "max_unit"},
      {"baud = 9600\n" + two, Rows::network, 0, "baud"},
      {"add_wait_ms = 10\n" + two + "scan_ms = 30", Rows::network, 0, "add_wait_ms"},
      {two + "register_size = 200", Rows::stations, 1, "register_size"},
      {two + "block = 3", Rows::stations, 1, "block"},
      {two, Rows::stations, 1, "terminator"},
      {two + "c_net_adapter = true", Rows::stations, 1, "c_net_adapter"},
      {"cable = 'a'\n" + two + "cable = 'b'", Rows::stations, 1, "cable"},
      {"protocol = 'fxlink'\n" + two + polls, Rows::network, 0, "message_wait_ms"},
      {"protocol = 'fxlink'\n" + two + "terminator_ohms = 50\n" + polls, Rows::stations, 1,
       "terminator_ohms"},
      {"protocol = 'modbus'\nformat = '7E1'\n" + two, Rows::network, 0, "format"},
      {"protocol = 'fxlink'\n" + two + polls + "[[poll]]\nunit = 7\nread = 'D0'", Rows::polls, 1,
       "unit"}};
  for (const auto& [toml, rows, row, key] : cases) {
    const ui::PlanEditor editor(network_from(toml), "");
    EXPECT_NE(editor.fault_at(rows, row, key), nullptr) << toml;
    EXPECT_EQ(editor.fault_at(Rows::stations, 0, "scan_ms"), nullptr) << toml;
    EXPECT_TRUE(std::ranges::any_of(editor.pages(), [&editor](const ui::PlanPage& page) {
      return editor.has_fault(page.settings) || editor.has_fault(page.table);
    })) << toml;
  }
}

TEST(PlanEditor, APolledBusIsStartedAndAHalfTypedPollCannotBeSaved) {
  const Folder folder;
  ui::PlanEditor editor(ui::starter_plan(Protocol::modbus), "");
  ASSERT_TRUE(editor.can_run());
  editor.change(paste(editor.network(), "2\tread\t4000x\t10\n", {}, 1));
  EXPECT_NE(editor.fault_at(Rows::polls, 2, "address"), nullptr);
  EXPECT_THAT(error_of([&] { editor.save(folder / "n.toml"); }), HasSubstr("Poll 3"));
  editor.change(paste(editor.network(), "400011\t10\n", {.row = 2, .column = 2}, 1));
  editor.save(folder / "n.toml");
  EXPECT_EQ(network_from(contents_of(folder / "n.toml")).polls.at(2).subject, "400011");
}

TEST(PlanEditor, AnyChoiceOfProtocolGivesAFileThatOpens) {
  const Folder folder;
  Network network = network_from(contents_of(source_path("captures/demo.toml")));
  const ui::PlanColumn column = ui::plan_pages(network)[0].settings.columns[1];
  for (const std::string& protocol : column.choices) {
    ASSERT_TRUE(column.set(network, 0, protocol));
    ui::PlanEditor(network, "").save(folder / "n.toml");
    EXPECT_EQ(row_of(protocols, network_from(contents_of(folder / "n.toml")).protocol()).name,
              protocol);
  }
}

TEST(Pasting, HeadedRowsUpdateTheirUnitsAndKeepTheRest) {
  const Network network =
      paste(uniform_network(2, 4, 4, 5),
            "Scan time (ms)\tStation\tName\r\n7,5\t2\tFiller\r\n3\t3\tCapper\r\n");
  ASSERT_EQ(network.stations.size(), 3);
  EXPECT_EQ(network.stations[1].scan(), 7500us);
  EXPECT_EQ(network.stations[1].send.relays, (WordRange{4, 4}));
  EXPECT_EQ(network.stations[2].name, "Capper");
}

TEST(Pasting, BareCellsFillDownAndRightOrChangeNothing) {
  const Network before = uniform_network(2, 4, 4, 5);
  const Network network = paste(before, "Filler\t8\nCapper\t9\n", {.row = 1, .column = 1});
  ASSERT_EQ(network.stations.size(), 3);
  EXPECT_EQ(network.stations[2].scan(), 9ms);
  EXPECT_THAT(error_of([&] { paste(before, "3\tFiller\tFP-XH\n"); }),
              AllOf(HasSubstr("'FP-XH'"), HasSubstr("Scan")));
}

TEST(Pasting, APollIsAddedToItsUnitsOthers) {
  const Network network = paste(ui::starter_plan(Protocol::modbus),
                                "Slave\tFunction\tRegister\tCount\n1\t3\t40201\t4\n");
  EXPECT_EQ(std::ranges::count(network.polls, Unit{1}, &Poll::unit), 2);
}

TEST(Pasting, AmongDecimalCommasAPointBeforeThreeDigitsIsRefused) {
  for (const char* text :
       {"Station\tPosition (m)\n1\t12,5\n2\t1.200\n", "3\tA\t12,5\n4\tB\t1.200\n"}) {
    EXPECT_THAT(error_of([&] { paste(uniform_network(2, 4, 4, 5), text); }),
                HasSubstr("thousands"));
  }
}

TEST(Pasting, WhatIsCopiedPastesBackTheSame) {
  for (const char* sample : {"captures/demo.toml", "captures/modbus.toml"}) {
    Network network = network_from(contents_of(source_path(sample)));
    network.tags = {{"Level", "DT4", Unit{2}, TagType::f32, WordOrder::high_first, 0.5}};
    for (std::size_t page = 0; const ui::PlanPage& one : ui::plan_pages(network)) {
      EXPECT_EQ(to_toml(paste(network, ui::clipboard_text(network, one.table), {}, page++)),
                to_toml(network))
          << one.title;
    }
  }
}

}  // namespace
}  // namespace mewlink::testing
