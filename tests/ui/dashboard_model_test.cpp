// What the views show, without Dear ImGui.

#include <set>

#include "core/io/system_paths.h"
#include "tests/support/expect.h"
#include "tests/support/files.h"
#include "tests/support/networks.h"
#include "ui/dashboard/model/frame_list.h"
#include "ui/dashboard/model/preferences.h"
#include "ui/dashboard/model/workspace.h"
#include "ui/report/html.h"
#include "ui/report/tiles.h"
#include "ui/report/time_shares.h"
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

/// Frame N is unit 1's, starts at N ms and is half as long. From 70,001 on they come a second
/// later.
void add_numbered_frames(ui::FrameStore& store, FrameNumber last) {
  const std::shared_ptr<const Syntax> syntax = make_dialect({});
  for (FrameNumber number = store.end(); number <= last; ++number) {
    const Instant start = time_zero + number * 1ms + (number > 70'000 ? 1s : 0s);
    store.add({.number = number,
               .kind = FrameKind::response,
               .unit = Unit{1},
               .start = start,
               .end = start + 500us},
              syntax);
  }
}

TEST(FrameStore, AGapShowsAtEveryZoomThatHasRoomForIt) {
  ui::FrameStore store(ui::FrameStore::History::whole);
  add_numbered_frames(store, 100'000);
  const SenderKey lane = sender_key(Unit{1});
  for (const Duration grain : {2ms, 100ms, 900ms}) {
    EXPECT_THAT(
        store.fold(lane, {time_zero, 200s}, grain),
        ElementsAre(
            ::testing::FieldsAre(time_zero + 1ms, time_zero + 70'000'500us, 1, 70'000),
            ::testing::FieldsAre(time_zero + 71'001ms, time_zero + 101'000'500us, 70'001, 30'000)));
  }
  EXPECT_EQ(store.fold(lane, {time_zero, 200s}, 2s).at(0).count, 100'000);
  const std::vector<ui::Box> near = store.fold(lane, {time_zero + 5'000'200us, 200ms}, 100us);
  ASSERT_EQ(near.size(), 201);
  EXPECT_EQ(near.front().first, 5000);
  EXPECT_EQ(near.back().first, 5200);
}

TEST(FrameStore, LanesAndMatchesForgetTheFramesThatAreDropped) {
  ui::FrameStore store(ui::FrameStore::History::bounded);
  const ui::FrameSearch thirds(
      store, [](const Frame& frame, const Syntax& /*syntax*/) { return frame.number % 3 == 0; },
      false);
  for (const FrameNumber last : {300'000, 600'000}) {
    add_numbered_frames(store, last);
    ASSERT_TRUE(eventually([&] { return thirds.progress() == 1; }));
    const FrameNumber first = (store.first() + 2) / 3 * 3;
    ASSERT_EQ(thirds.count(), (last - first) / 3 + 1);
    for (const std::int64_t index : {0, 1, 21, 22, 23, 99'999}) {
      EXPECT_EQ(thirds.at(index), first + 3 * index);
      EXPECT_EQ(thirds.index_of(first + 3 * index - 1), index);
    }
    EXPECT_EQ(thirds.at(thirds.count()), 0);
    const ui::Box all = store.fold(sender_key(Unit{1}), {time_zero, 1h}, 1min).at(0);
    EXPECT_EQ(all.first, store.first());
    EXPECT_EQ(all.count, store.end() - store.first());
  }
  EXPECT_GT(store.first(), 100'000);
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
  const std::vector<ui::Tile> tiles = ui::tiles_of(report, nullptr);
  EXPECT_EQ(std::ranges::count(tiles, "See findings", &ui::Tile::state), 1);
}

TEST(Tiles, NeverSeenLostAndHealthyDiffer) {
  const Network running = network_from(uniform_toml(2, 1, 1, 5) +
                                       "[[event]]\nfault = 'power-off'\nunit = 2\nat = '1s'");
  Network planned = uniform_network(3, 1, 1, 5);
  planned.given_max_unit = 4;
  const std::vector<ui::Tile> tiles = ui::tiles_of(analyze(emulate(running, 4s)), &planned);
  ASSERT_EQ(tiles.size(), 4);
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

TEST(Tiles, ANameThatIsCutKeepsWhatTellsItApart) {
  const auto cut = [](const std::vector<ui::Tile>& tiles, std::size_t bytes) {
    return ui::fitted_name(tiles[0].name, tiles,
                           [bytes](const std::string& name) { return name.size() <= bytes; });
  };
  const std::vector<ui::Tile> drives = {{.name = "VFD-107 pump"}, {.name = "VFD-108 pump"}};
  EXPECT_EQ(cut(drives, 10), "VFD-107…");
  EXPECT_EQ(cut(drives, 5), "107");
  EXPECT_EQ(cut({{.name = "Conveyor section 1"}, {.name = "Conveyor section 12"}}, 12),
            "Conveyor…1");
  EXPECT_EQ(cut({{.name = "Depalletiser"}, {.name = "Rinser"}}, 8), "Depal…");
}

TEST(Colours, NoTwoUnitsOfALinkShareOne) {
  std::set<unsigned> colours;
  for (const Unit unit : UnitSet::up_to(most_link_units).to_vector()) {
    colours.insert(ui::rgb_of(unit));
  }
  EXPECT_EQ(colours.size(), most_link_units);
}

TEST(CycleLevels, ABreakGivesTwoAndJitterGivesNone) {
  analyzer::Distribution cycles;
  for (int i = 0; i < 200; ++i) {
    cycles.add(95ms + i * 50us);
  }
  EXPECT_THAT(analyzer::levels_of(cycles, 1us), IsEmpty());
  for (const Duration changing : {110ms, 120ms, 130ms, 140ms}) {
    cycles.add(changing);
  }
  for (int i = 0; i < 30; ++i) {
    cycles.add(150ms);
  }
  const std::vector<analyzer::Summary> levels = analyzer::levels_of(cycles, 1us);
  ASSERT_EQ(levels.size(), 2);
  EXPECT_NEAR(to_ms(*levels[0].mean()), 100, 0.5);
  EXPECT_EQ(levels[1].mean(), 150ms);
  EXPECT_THAT(analyzer::levels_of(cycles, 50ms), IsEmpty());
}

TEST(CycleLevels, AreFoundInCoarseTimesButNotInTheClocksOwnSteps) {
  analyzer::Distribution cycles;
  for (int i = 0; i < 100; ++i) {
    cycles.add(i % 2 == 0 ? 39ms : 52ms);
  }
  EXPECT_THAT(analyzer::levels_of(cycles, 13ms), IsEmpty());
  for (int i = 0; i < 50; ++i) {
    cycles.add(75ms);
  }
  EXPECT_EQ(analyzer::levels_of(cycles, 13ms).size(), 2);
}

TEST(Stations, UnansweredRequestsDoNotLengthenASlavesSendTime) {
  const std::string bus =
      "protocol = 'modbus'\ntimeout_ms = 50\n[[station]]\nunit = 1\n[[poll]]\nunit = 1\nread = "
      "'400001'\n";
  const analyzer::Report report = analyze(
      emulate(network_from(bus + "[[event]]\nfault = 'power-off'\nunit = 1\nat = '1s'"), 10s));
  // 8 and 7 bytes of 11 bits, at 9600 bit/s.
  EXPECT_NEAR(to_ms(*report.stations.at(0).send_time), 17.19, 0.01);
}

TEST(LineMemory, WhenFullItSavesTheNewestTrafficAtItsOwnTime) {
  const Folder folder;
  const WallTime start = std::chrono::sys_days(std::chrono::year(2026) / 3 / 1);
  ui::LineMemory memory(100'000);
  memory.begin({.timestamps = Timestamps::wire, .start = start});
  for (int second = 0; second < 10'000; ++second) {
    memory.add({time_zero + second * 1s, as_bytes(std::to_string(second))});
  }
  EXPECT_TRUE(memory.state().has_forgotten && memory.state().is_unsaved);
  memory.save(folder / "a.pcap");
  EXPECT_FALSE(memory.state().is_unsaved);
  const std::unique_ptr<Source> saved = open_recording(Words{folder / "a.pcap"}, {});
  Chunk first;
  while (first.bytes.empty()) {
    first = *saved->next();
  }
  EXPECT_GT(*parse_integer(as_text(first.bytes)), 8000);
  EXPECT_EQ(*saved->info().start + (first.time - time_zero),
            start + *parse_integer(as_text(first.bytes)) * 1s);
}

TEST(LineMemory, ARecordingRotatesAndBeginsWithWhatWasHeard) {
  const Folder folder;
  const Recording link = emulate(uniform_network(3, 1, 1, 5), 5s);
  {
    ui::LineMemory memory;
    memory.begin(link.info);
    for (std::size_t i = 0; i < link.chunks.size(); ++i) {
      if (i == link.chunks.size() / 2) {
        memory.start_recording({.path = folder / "tap.pcap", .rotate_time = 2s}, {});
      }
      memory.add(link.chunks[i]);
    }
  }
  EXPECT_EQ(list_folder(folder / "").size(), 3);
  EXPECT_EQ(analyze(record(*open_recording(Words{folder / ""}, {}))).frames, analyze(link).frames);
}

TEST(LineMemory, ARecordingAroundFaultsHasThoseThatWereHeardBefore) {
  const Folder folder;
  const Recording link =
      emulate(network_from("add_wait_ms = 20\n" + uniform_toml(3, 1, 1, 5) +
                           "[[event]]\nfault = 'power-off'\nunit = 2\nat = '4s'\nuntil = '5s'\n"),
              30s);
  ui::LineMemory memory;
  memory.begin(link.info);
  for (std::size_t i = 0; i < link.chunks.size(); ++i) {
    memory.add(link.chunks[i]);
  }
  memory.start_recording({.path = folder / "tap.pcap", .around = 2s}, {});
  EXPECT_THAT(memory.stop_recording(), HasSubstr("Nothing was recorded"));
  memory.look(analyze(link), 0s);
  memory.start_recording({.path = folder / "tap.pcap", .around = 2s}, {});
  EXPECT_THAT(memory.stop_recording(), HasSubstr("tap-00001.pcap"));
  EXPECT_TRUE(memory.state().is_unsaved);
  const analyzer::Report kept = analyze(record(*open_recording(Words{folder / ""}, {})));
  EXPECT_THAT(problems(kept.findings), ElementsAre("station-lost"));
  EXPECT_LT(kept.length(), 6s);
}

TEST(Preferences, LeaveToWriteIsNeverRemembered) {
  const Folder folder;
  ui::Preferences(folder / "a/window.toml")
      .remember({ui::dashboard_usage(),
                 {"tcp://plc:9094", "--probe", "--allow-write", "--view", "areas"}});
  EXPECT_THAT(ui::Preferences(folder / "a/window.toml").recent(),
              ElementsAre(Words{"--probe", "--", "tcp://plc:9094"}));
  EXPECT_THAT(ui::Preferences(folder.write("broken", "[[")).recent(), IsEmpty());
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
