// What the views show, without Dear ImGui.

#include "tests/support/expect.h"
#include "tests/support/networks.h"
#include "tests/support/programs.h"
#include "ui/dashboard/model/frame_list.h"
#include "ui/dashboard/model/plan_editor.h"
#include "ui/dashboard/model/tiles.h"
#include "ui/report/html.h"
#include "ui/report/word_map.h"

namespace mewlink::testing {
namespace {

using ui::Health;

/// Three stations, so each cycle has three data frames and a link table.
class StoredFrames : public ::testing::Test {
 protected:
  StoredFrames() {
    analyze(emulate(uniform_network(3, 1, 1, 5), 1s), {},
            [this](const Frame& frame, const auto& syntax) { store.add(frame, syntax); });
  }

  ui::FrameStore store{ui::FrameStore::History::whole};
};

TEST_F(StoredFrames, AFilterChangesTheListAndNotTheStore) {
  ui::FrameList list(store);
  const std::int64_t all = list.count();
  EXPECT_EQ(list.set_filter("unit == 2"), "");
  ASSERT_TRUE(eventually([&] { return list.progress() == 1; }));
  EXPECT_EQ(list.frame_at(1), 6);
  EXPECT_EQ(list.row_of(7), 2);
  EXPECT_THAT(list.set_filter("unti == 2"), HasSubstr("unit"));
  EXPECT_EQ(list.frame_at(1), 6);
  list.set_filter("");
  EXPECT_EQ(list.count(), all);
}

TEST_F(StoredFrames, ASearchGoesRound) {
  ui::FrameList list(store);
  list.set_search("~d03");
  ASSERT_TRUE(eventually([&] { return list.progress() == 1; }));
  EXPECT_EQ(list.next_match(3, false), 7);
  EXPECT_EQ(list.next_match(store.end(), false), 3);
}

TEST_F(StoredFrames, WhatIsTooNarrowToSeeIsFolded) {
  const ui::TimeWindow second{time_zero, 1s};
  const std::vector<ui::Box> each = store.fold(sender_key(Unit{2}), second, 1ms);
  const std::vector<ui::Box> folded = store.fold(sender_key(Unit{2}), second, 1s);
  EXPECT_EQ(each.at(1).first, 6);
  ASSERT_EQ(folded.size(), 1);
  EXPECT_EQ(folded[0].count, each.size());
}

TEST(FrameStore, ALiveHistoryIsBounded) {
  ui::FrameStore store(ui::FrameStore::History::bounded);
  const std::shared_ptr<const Syntax> syntax = make_dialect({});
  constexpr FrameNumber last = 2 * ui::FrameStore::bounded_frames;
  for (FrameNumber number = 1; number <= last; ++number) {
    const std::string text = std::to_string(number);
    store.add({.number = number, .bytes = as_bytes(text)}, syntax);
  }
  ui::LoadedFrame loaded;
  EXPECT_FALSE(store.load(1, loaded));
  EXPECT_LE(store.end() - store.first(), ui::FrameStore::bounded_frames);
  ASSERT_TRUE(store.load(last, loaded));
  EXPECT_EQ(as_text(loaded.frame.bytes), std::to_string(last));
}

TEST(TimeWindow, ZoomingKeepsWhatIsUnderTheMouse) {
  ui::TimeWindow window{time_zero + 2s, 4s};
  window.zoom(4, 0.25);
  EXPECT_EQ(window.at(0.25), time_zero + 3s);
  EXPECT_EQ(window.length, 1s);
}

TEST(Tiles, AFaultyStationWithoutANumberIsNotHealthy) {
  const Network running = network_from(uniform_toml(3, 1, 1, 5) +
                                       "[[event]]\nfault = 'intermittent'\nunit = 2\nat = '1s'");
  analyzer::Report report = analyze(emulate(running, 8s));
  for (analyzer::StationReport& station : report.stations) {
    station.unit.reset();
    station.dropout_count = 0;
  }
  ASSERT_EQ(report.findings.at(0).code, Code::station_errors);
  report.findings = {{.code = Code::station_errors}};
  const std::vector<ui::Tile> tiles = ui::tiles_of({report});
  EXPECT_EQ(std::ranges::count(tiles, "See findings", &ui::Tile::state), 1);
}

TEST(Tiles, NeverSeenLostAndHealthyDiffer) {
  const Network running = network_from(uniform_toml(2, 1, 1, 5) +
                                       "[[event]]\nfault = 'power-off'\nunit = 2\nat = '1s'");
  const std::vector<ui::Tile> tiles =
      ui::tiles_of({analyze(emulate(running, 4s)), uniform_network(3, 1, 1, 5)});
  ASSERT_EQ(tiles.size(), 16);
  EXPECT_THAT(std::vector({tiles[0].health, tiles[1].health, tiles[2].health, tiles[3].health}),
              ElementsAre(Health::healthy, Health::lost, Health::never_seen, Health::unused));
  EXPECT_EQ(tiles[1].flags[0].first, "R9061 Assured");
  EXPECT_FALSE(tiles[1].history.back().present);
}

TEST(WordMap, ShowsWhereTheWireDiffersFromThePlan) {
  const Network planned = uniform_network(2, 1, 3, 5);
  const auto cells =
      ui::word_cells(analyze(emulate(uniform_network(2, 1, 2, 5), 1s)), &planned, Area::registers);
  EXPECT_FALSE(cells[1].differs);
  EXPECT_TRUE(cells[2].differs);
  EXPECT_THAT(cells[2].seen, ElementsAre(Unit{2}));
  EXPECT_THAT(cells[9].senders(), IsEmpty());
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
  editor.add_station();
  editor.save(editor.suggested_path());
  EXPECT_EQ(network_from(contents_of(folder / "n.toml")).stations.size(), 3);
  EXPECT_EQ(contents_of(folder / "n.toml.bak"), commented);
}

TEST(HtmlReport, NamesStayText) {
  Network network = network_from(contents_of(source_path("captures/demo.toml")));
  network.name = network.stations[2].name = "<script>&";
  for (const std::string& page :
       {ui::plan_html(network, make_plan(network), {}),
        ui::report_html(analyze(emulate(network, 8s), {.network = network}), &network,
                        "<script>")}) {
    EXPECT_THAT(page, AllOf(HasSubstr("&lt;script&gt;&amp;"), HasSubstr("aria-label=\"Cable\""),
                            Not(HasSubstr("<script"))));
  }
}

}  // namespace
}  // namespace mewlink::testing
