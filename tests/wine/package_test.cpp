// The Windows package under Wine, unpacked in a folder with a Japanese name, beside the Linux
// programs.

#include <fmt/format.h>

#include "core/io/system_paths.h"
#include "tests/end_to_end/json.h"
#include "tests/support/networks.h"
#include "tests/support/screen.h"

namespace mewlink::testing {
namespace {

/// Made once, since a new Wine prefix takes a while.
class Windows {
 public:
  static const Windows& get() {
    static const Windows instance;
    return instance;
  }

  Windows(const Windows&) = delete;
  Windows& operator=(const Windows&) = delete;
  ~Windows() { Process({"wineserver", "-k"}, "/dev/null", environment()).wait(); }

  std::string file(const std::string& name) const {
    return folder_ / "現場 Größe/mewlink-" MEWLINK_VERSION "-win64/" + name;
  }
  std::string line() const { return folder_ / "line"; }

  Words environment(Words more = {}) const {
    more.insert(more.end(), screen_.environment().begin(), screen_.environment().end());
    more.insert(more.begin(),
                {"WINEPREFIX=" + folder_ / "prefix", "WINEDEBUG=-all", "LC_ALL=C.UTF-8", "TZ=UTC",
                 "WINEDLLOVERRIDES=mscoree,mshtml,winemenubuilder.exe="});
    return more;
  }

  /// It runs in the package's folder.
  Words command(Words words, const std::string& program = "mewlink.exe") const {
    words.insert(words.begin(), {"env", "-C", file(""), "wine", program});
    return words;
  }

  Outcome run(const Words& words, const std::string& input = "/dev/null") const {
    return Process(command(words), input, environment()).wait();
  }

  /// The Linux program, in the same folder.
  Outcome run_linux(Words words, const std::string& input = "/dev/null") const {
    words.insert(words.begin(), {"env", "-C", file(""), program_path()});
    return Process(words, input, environment()).wait();
  }

 private:
  Windows() {
    testing::run({"unzip", "-q", source_path("build-windows/mewlink-" MEWLINK_VERSION "-win64.zip"),
                  "-d", folder_ / "現場 Größe"});
    for (const Words& words :
         std::vector<Words>{{"wine", "reg", "add", R"(HKLM\Software\Wine\Ports)", "/v", "COM12",
                             "/d", line(), "/f"},
                            {"wineserver", "-k"},
                            {"wineserver", "-w"},
                            {"wineserver", "-p"},
                            {"wineboot"}}) {
      Process(words, "/dev/null", environment()).wait();
    }
  }

  Folder folder_;
  Screen screen_;
};

class Package : public ::testing::Test {
 protected:
  void expect_same_as_on_linux(const Words& words, const std::string& input = "/dev/null") const {
    const Outcome theirs = windows.run(words, input);
    const Outcome ours = windows.run_linux(words, input);
    EXPECT_EQ(theirs.status, ours.status) << join(words, " ") << theirs.err;
    EXPECT_LT(ours.status, 2) << ours.err;
    EXPECT_EQ(theirs.out, ours.out) << join(words, " ");
  }

  const Windows& windows = Windows::get();
};

TEST_F(Package, PassesTheUnitTests) {
  const Outcome outcome =
      Process(windows.command({"--gtest_brief=1"}, source_path("build-windows/mewlink-tests.exe")),
              "/dev/null", windows.environment())
          .wait();
  EXPECT_EQ(outcome.status, 0) << outcome.out << outcome.err;
  EXPECT_THAT(outcome.out, HasSubstr("[  PASSED  ]"));
}

TEST_F(Package, HasItsManualFontsAndLicencesAndNeedsOnlyWindowsOwnLibraries) {
  EXPECT_THAT(contents_of(windows.file("README.html")), HasSubstr("docs/windows.html"));
  EXPECT_THAT(contents_of(windows.file("docs/values.html")), HasSubstr(R"(<h2 id="tag-lists">)"));
  EXPECT_THAT(contents_of(windows.file("licences/libpcap0.8.txt")), HasSubstr("Redistribution"));
  EXPECT_FALSE(contents_of(windows.file("fonts/DroidSansFallbackFull.ttf")).empty());
  for (const auto& [program, kind] :
       {std::pair("mewlink.exe", "(Windows CUI)"), {"mewlink-dashboard.exe", "(Windows GUI)"}}) {
    EXPECT_THAT(run({"x86_64-w64-mingw32-objdump", "-p", windows.file(program)}).out,
                AllOf(HasSubstr(kind), HasSubstr("DLL Name: KERNEL32"),
                      Not(HasSubstr("DLL Name: lib")), Not(HasSubstr("DLL Name: zlib"))));
  }
}

TEST_F(Package, GivesTheSameJsonForEverySample) {
  const std::vector<FolderEntry> samples = list_folder(windows.file("captures"));
  ASSERT_GT(samples.size(), 30);
  for (const FolderEntry& sample : samples) {
    const std::string path = "captures/" + sample.name;
    const std::string network = path.substr(0, path.rfind('.')) + ".toml";
    if (path.ends_with(".toml") || path.ends_with(".csv")) {
      expect_same_as_on_linux({"check", path, "--json"});
      expect_same_as_on_linux({"plan", path, "--json"});
    } else {
      expect_same_as_on_linux({"analyze", path, "--json"});
      expect_same_as_on_linux({"analyze", path, "--network", network, "--json"});
    }
  }
}

TEST_F(Package, PipesAreBinary) {
  expect_same_as_on_linux({"emulate", "captures/modbus.toml", "--duration", "2s", "-o", "-"});
  const Outcome piped =
      Process({"sh", "-c", R"(cat "$0" | "$@")", windows.file("captures/modbus.pcap"), "wine",
               windows.file("mewlink.exe"), "convert", "-", "-"},
              "/dev/null", windows.environment())
          .wait();
  EXPECT_EQ(piped.out, windows.run_linux({"convert", "captures/modbus.pcap", "-"}).out)
      << piped.err;
}

TEST_F(Package, TakesNamesInAnyScriptAndEncodingAndExpandsWildcards) {
  for (const auto& [name, from] : {std::pair("充填機-1.pcap", "0s"), {"充填機-2.pcap", "2s"}}) {
    ASSERT_EQ(windows
                  .run({"convert", "captures/demo.pcap", name, "--from", from, "--until",
                        from[0] == '0' ? "2s" : "4s"})
                  .status,
              0);
  }
  EXPECT_THAT(windows.run({"convert", "充填機-*1.pcap", "./充填機-1.PCAP"}).err,
              HasSubstr("also an input"));
  EXPECT_EQ(windows.run({"analyze", "充填機-*.pcap", "--json"}).out,
            windows.run_linux({"analyze", "充填機-1.pcap", "充填機-2.pcap", "--json"}).out);
  expect_same_as_on_linux({"export", "充填機-1.pcap", "--values", "LD0", "-o", "-"});
  for (int times = 0; times < 2; ++times) {
    EXPECT_EQ(windows.run({"convert", "充填機-1.pcap", "Überlauf 灌装.sr"}).status, 0);
  }
  expect_same_as_on_linux({"analyze", "Überlauf 灌装.sr", "--json"});
  const Folder folder;
  for (const auto& [encoding, name] : {std::pair("CP932", "充填機ライン"),
                                       {"GBK", "灌装机"},
                                       {"CP1252", "Füller"},
                                       {"UTF-16", "充填機"}}) {
    const std::string table =
        run({"iconv", "-t", encoding,
             folder.write("plain", fmt::format("unit,name,relay_size\n1,{},4\n", name))})
            .out;
    EXPECT_THAT(windows.run({"check", "Z:" + folder.write("表.csv", table)}).out, HasSubstr(name))
        << encoding;
  }
}

TEST_F(Package, TapsAComPortUntilCtrlCAndKeepsOthersOut) {
  const Folder folder;
  Process plant(mewlink(
      {"emulate",
       folder.write("n.toml",
                    "add_wait_ms = 20\n" + uniform_toml(3, 2, 4, 5) +
                        "[[event]]\nfault = 'power-off'\nunit = 2\nat = '8s'\nuntil = '10s'\n"),
       "--line", "pty:" + windows.line()}));
  ASSERT_TRUE(plant.says("Playing"));
  Process tap(windows.command({"tap", "com12", "--json", "-o", "月曜.pcap"}), "/dev/null",
              windows.environment());
  ASSERT_TRUE(tap.says("Listening")) << tap.so_far().err;
  EXPECT_THAT(windows.run({"tap", "COM12", "--duration", "1s"}).err,
              HasSubstr("in use by another program"));
  ASSERT_TRUE(tap.says("unit 2 is back"));
  const Outcome outcome = tap.interrupt();
  const Json live = Json::parse(outcome.out);
  EXPECT_EQ(column(live["stations"], "unit"), Json({1, 2, 3}));
  EXPECT_THAT(problems_in(live), ElementsAre("station-lost"));
  EXPECT_EQ(json_of({"analyze", windows.file("月曜.pcap")})["frames"], live["frames"]);
}

TEST_F(Package, AsksAPlcOverAComPortAndServesOneOverTcp) {
  Process plc(mewlink(
      {"emulate", source_path("captures/demo.toml"), "--serve", "1=pty:" + windows.line()}));
  ASSERT_TRUE(plc.says("Serving"));
  EXPECT_THAT(windows.run({"probe", "COM12"}).out, HasSubstr("FP-XH"));
  const std::string endpoint = fmt::format("tcp://127.0.0.1:{}", free_port());
  Process server(windows.command({"serve", endpoint}), "/dev/null", windows.environment());
  ASSERT_TRUE(server.says("Serving"));
  EXPECT_EQ(windows.run({"write", endpoint, "DT7", "1234"}).status, 0);
  EXPECT_EQ(json_of({"read", endpoint, "DT7"})["values"]["DT7"], 1234);
  EXPECT_THAT(windows.run({"serve", endpoint}).err, HasSubstr("cannot listen"));
  server.interrupt();
}

TEST_F(Package, SaysWhatWindowsLacksAndWhatToDoInstead) {
  EXPECT_THAT(windows.run({"serve", "pty:line"}).err, HasSubstr("Use tcp://"));
  EXPECT_THAT(windows.run({"tap", "net:eth0"}).err, HasSubstr("Wireshark"));
  EXPECT_THAT(windows.run({"tap", "COM77"}).err,
              AllOf(HasSubstr("cannot open COM77"), HasSubstr("COM12")));
}

TEST_F(Package, TakesNoDevicesNameForAFile) {
  for (const char* name : {"COM3.pcap", "captures\\com1.pcap", "aux", "NUL.pcap", "lpt1 .pcap"}) {
    EXPECT_THAT(windows.run({"convert", "captures/demo.pcap", name, "--to", "pcap"}).err,
                HasSubstr("for a device"))
        << name;
  }
  EXPECT_THAT(windows.run({"analyze", "COM3.pcap"}).err, HasSubstr("for a device"));
  EXPECT_EQ(windows.run({"convert", "captures/demo.pcap", "COM3-monday.pcap"}).status, 0);
  EXPECT_EQ(windows.run({"convert", "captures/demo.pcap", "nul", "--to", "pcap"}).status, 0);
}

TEST_F(Package, ShowsEveryViewAndListsThePorts) {
  const auto shown = [this](Words words) {
    words.insert(words.begin(),
                 {"dashboard", "--screenshot", "画面.png", "--transcript", "画面.txt"});
    const Outcome outcome = windows.run(words);
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_THAT(contents_of(windows.file("画面.png")), StartsWith("\x89PNG"));
    return contents_of(windows.file("画面.txt"));
  };
  EXPECT_THAT(shown({}), AllOf(HasSubstr("\tCOM12"), HasSubstr("\tcable-break")));
  for (const char* view :
       {"overview", "frames", "timing", "areas", "wiring", "planner", "signal", "events"}) {
    const std::string sample =
        view == std::string("signal") ? "captures/bad-joint" : "captures/cable-break";
    Words words = {sample + (view == std::string("signal") ? ".sr" : ".pcap"), "--network",
                   sample + ".toml", "--view", view};
    const std::string theirs = shown(words);
    words.insert(words.begin(),
                 {"dashboard", "--screenshot", "linux.png", "--transcript", "linux.txt"});
    windows.run_linux(words);
    EXPECT_GT(theirs.size(), 500) << view;
    EXPECT_EQ(theirs, contents_of(windows.file("linux.txt"))) << view;
  }
}

TEST_F(Package, WithoutOpenGlTheWindowsProgramSaysSoInABox) {
  const Process window(windows.command({}, "mewlink-dashboard.exe"), "/dev/null",
                       windows.environment({"MESA_GL_VERSION_OVERRIDE=2.1"}));
  EXPECT_TRUE(window.says("needs OpenGL 3.0"));
  EXPECT_TRUE(eventually([this] {
    return Process({"xdotool", "search", "--onlyvisible", "--name", "^mewlink$"}, "/dev/null",
                   windows.environment())
               .wait()
               .status == 0;
  }));
}

}  // namespace
}  // namespace mewlink::testing
