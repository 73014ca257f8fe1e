// The real window under Xvfb, driven by mouse and keyboard. Its title tells what it shows.

#include <functional>

#include "tests/support/expect.h"
#include "tests/support/networks.h"
#include "tests/support/programs.h"

namespace mewlink::testing {
namespace {

class Window : public ::testing::Test {
 protected:
  void SetUp() override {
    ASSERT_TRUE(eventually([this] { return screen_.so_far().out.ends_with('\n'); }));
    display_ = "DISPLAY=:" + std::string(trim(screen_.so_far().out));
  }

  Words display() const { return {display_}; }

  /// Does it again until `has_worked`, since a busy machine may miss a key.
  bool act(const std::string& actions, const std::function<bool()>& has_worked) const {
    return eventually([&] {
      xdotool("search --onlyvisible --class mewlink windowfocus " + actions + " sleep 1");
      return has_worked();
    });
  }

  bool title_has(const std::string& text) const {
    return xdotool("search --onlyvisible --class mewlink getwindowname").find(text) !=
           std::string::npos;
  }

  static std::string click(int x, int y) {
    return fmt::format(
        " mousemove --window %1 {} {} sleep 0.3 mousedown 1 sleep 0.3 mouseup 1 sleep 0.3", x, y);
  }

  static std::string press(const std::string& keys) {
    return fmt::format(" keydown {0} sleep 0.3 keyup {0} sleep 0.3", keys);
  }

 private:
  std::string xdotool(const std::string& actions) const {
    Words words = {"xdotool"};
    for (const std::string_view word : split(actions, ' ')) {
      words.insert(words.end(), word.empty() ? 0 : 1, std::string(word));
    }
    return Process(words, "/dev/null", display()).wait().out;
  }

  Process screen_{
      {"Xvfb", "-displayfd", "1", "-screen", "0", "1280x720x24", "-nolisten", "tcp", "-noreset"}};
  std::string display_;
};

std::string four_stations() {
  std::string toml = "add_wait_ms = 20\nmax_unit = 4\ntap_position_m = 0\n";
  for (int unit = 1; unit <= 4; ++unit) {
    toml += fmt::format("[[station]]\nunit = {}\nscan_ms = 5\nposition_m = {}\n", unit, 10 * unit);
  }
  return toml;
}

TEST_F(Window, CutTheCableSeeTheFindingAndEditAndSaveThePlan) {
  const Folder folder;
  const std::string plan = folder.write("line.toml", four_stations());
  const Process window(
      mewlink({"dashboard", plan, "--size", "1280x720", "--scale", "100", "--view", "wiring"}),
      "/dev/null", display());
  ASSERT_TRUE(eventually([&] { return title_has("No errors"); })) << window.so_far().err;

  EXPECT_TRUE(act(click(640, 187) + " sleep 2", [&] { return title_has("segment-break"); }));

  EXPECT_TRUE(act(press("ctrl+6") + click(350, 158) + press("ctrl+a") + press("7"),
                  [&] { return title_has("* "); }));
  EXPECT_TRUE(act(press("ctrl+s") + press("Return"), [&] { return !title_has("* "); }));
  EXPECT_EQ(network_from(contents_of(plan)).stations[0].scan(), 7ms);
}

TEST_F(Window, ANameInJapaneseOrChineseIsDrawnWithItsOwnGlyphs) {
  const Folder folder;
  const auto picture = [&](const std::string& name) {
    const std::string plan = folder.write("n.toml", "[[station]]\nunit = 1\nname = '" + name + "'");
    return Process(mewlink({"dashboard", plan, "--duration", "1s", "--screenshot", "-"}),
                   "/dev/null", display())
        .wait()
        .out;
  };
  const std::string japanese = picture("充填機");
  EXPECT_TRUE(japanese == picture("充填機"));
  EXPECT_FALSE(japanese == picture("灌装机"));
}

TEST_F(Window, EveryViewOfEveryKindOfSourceGivesAScreenshot) {
  const Folder folder;
  const std::string port = fmt::format("tcp://127.0.0.1:{}", free_port());
  Process plc(mewlink({"emulate", source_path("captures/demo.toml"), "--serve", "1=" + port}));
  ASSERT_TRUE(plc.says("Serving"));
  for (const Words& source : std::vector<Words>{{source_path("captures/noise.pcap")},
                                                {source_path("captures/modbus.toml")},
                                                {folder.write("log", "01 03 00 00 00 01 84 0A\n")},
                                                {port, "--probe", "--duration", "300ms"}}) {
    for (const char* view :
         {"overview", "frames", "timing", "areas", "wiring", "planner", "signal"}) {
      Words words = {"dashboard", "--view", view, "--screenshot", "-"};
      words.insert(words.end(), source.begin(), source.end());
      const Outcome outcome = Process(mewlink(words), "/dev/null", display()).wait();
      EXPECT_TRUE(outcome.out.starts_with("\x89PNG")) << source[0] << view << outcome.err;
    }
  }
}

}  // namespace
}  // namespace mewlink::testing
