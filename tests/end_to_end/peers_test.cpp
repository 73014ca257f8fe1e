// mewlink against other people's programs, and their files.

#include <atomic>
#include <filesystem>
#include <thread>

#include <modbus.h>

#include "tests/end_to_end/json.h"
#include "tests/support/asking.h"
#include "tests/support/networks.h"

namespace mewlink::testing {
namespace {

std::string capture_of(const Folder& folder, const std::string& toml, const char* duration = "5s") {
  const Outcome outcome = run(mewlink(
      {"emulate", folder.write("n.toml", toml), "--duration", duration, "-o", folder / "a.pcap"}));
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  return folder / "a.pcap";
}

TEST(Peers, MbpollReadsAndWritesAnEmulatedPlc) {
  const Folder folder;
  Process server(mewlink({"serve", "pty:" + folder / "plc", "--protocol", "modbus", "--unit", "4",
                          "--set", "DT11=4321"}));
  ASSERT_TRUE(server.says("Serving"));
  const auto mbpoll = [&folder](const Words& more) {
    Words words = {"mbpoll", "-m", "rtu", "-a", "4",  "-P",
                   "none",   "-o", "10",  "-0", "-1", folder / "plc"};
    words.insert(words.end(), more.begin(), more.end());
    return run(words).out;
  };
  EXPECT_THAT(mbpoll({"-r", "11"}), HasSubstr("4321"));
  EXPECT_THAT(mbpoll({"-r", "20", "5", "6"}), HasSubstr("Written 2"));
  EXPECT_EQ(json_of({"read", folder / "plc", "DT21", "--protocol", "modbus", "--unit",
                     "4"})["values"]["DT21"],
            6);
}

TEST(Peers, OurMasterReadsAndWritesALibmodbusServer) {
  const Folder folder;
  const Process cable(
      {"socat", "pty,raw,echo=0,link=" + folder / "a", "pty,raw,echo=0,link=" + folder / "b"});
  ASSERT_TRUE(eventually([&] {
    return std::filesystem::exists(folder / "a") && std::filesystem::exists(folder / "b");
  }));
  const std::unique_ptr<modbus_t, decltype(&modbus_free)> slave(
      modbus_new_rtu((folder / "a").c_str(), 9600, 'N', 8, 1), modbus_free);
  const std::unique_ptr<modbus_mapping_t, decltype(&modbus_mapping_free)> memory(
      modbus_mapping_new(16, 16, 16, 16), modbus_mapping_free);
  memory->tab_registers[2] = 777;
  modbus_set_slave(slave.get(), 9);
  modbus_set_indication_timeout(slave.get(), 0, 100'000);
  ASSERT_EQ(modbus_connect(slave.get()), 0);
  {
    const std::jthread server([&](const std::stop_token& stop) {
      for (std::array<Byte, MODBUS_RTU_MAX_ADU_LENGTH> request{}; !stop.stop_requested();) {
        if (const int size = modbus_receive(slave.get(), request.data()); size > 0) {
          modbus_reply(slave.get(), request.data(), size, memory.get());
        }
      }
    });
    const auto ask = [&folder](Words words) {
      words.insert(words.begin() + 1,
                   {folder / "b", "--protocol", "modbus", "--unit", "9", "--timeout", "10s"});
      return json_of(words);
    };
    EXPECT_EQ(ask({"read", "400003"})["values"]["400003"], 777);
    ask({"write", "400005", "11", "12"});
    ask({"write", "Y3", "on"});
    EXPECT_EQ(ask({"read", "400100"})["error_code"], 2);
  }
  modbus_close(slave.get());
  EXPECT_EQ(memory->tab_registers[5], 12);
  EXPECT_EQ(memory->tab_bits[3], 1);
}

TEST(Peers, TsharkAgreesOnUnitFunctionAndCrcOfEveryModbusFrame) {
  const Folder folder;
  const std::string capture = capture_of(folder, polled_toml(Protocol::modbus));
  std::string ours;
  for (const Json& frame : frames_of({capture})) {
    const std::string hex = frame["hex"];
    ours += fmt::format("{}\t{}\t{}\n", frame["unit"].get<int>(),
                        std::stoi(hex.substr(2, 2), nullptr, 16), frame["ok"] == true ? 1 : 0);
  }
  EXPECT_GT(ours.size(), 1000);
  EXPECT_EQ(run({"tshark", "-r", capture, "-d", "rtacser.data,mbrtu", "-o",
                 "mbrtu.crc_verification:TRUE", "-Y", "rtacser.eventtype != 0", "-T", "fields",
                 "-e", "mbrtu.unit_id", "-e", "modbus.func_code", "-e", "mbrtu.crc16.status"})
                .out,
            ours);
}

TEST(Peers, TheLuaDissectorShowsMewtocolAndTheLink) {
  for (const std::string& toml : {polled_toml(Protocol::mewtocol), uniform_toml(3, 2, 4, 5)}) {
    const Folder folder;
    const std::string capture = capture_of(folder, toml, "1s");
    std::string ours;
    for (const Json& frame : frames_of({capture})) {
      ours +=
          fmt::format("{}\t{}\t1\n", frame["kind"].get<std::string>(), frame["unit"].get<int>());
    }
    const Outcome theirs =
        run({"tshark", "-X", "lua_script:" + source_path("packaging/mewlink.lua"), "-r", capture,
             "-Y", "mewlink", "-T", "fields", "-e", "mewlink.kind", "-e", "mewlink.unit", "-e",
             "mewlink.ok"});
    EXPECT_GT(ours.size(), 100);
    EXPECT_EQ(theirs.out, ours) << theirs.err;
  }
}

TEST(Peers, TsharkReadsWhatExtcapCaptures) {
  const Folder folder;
  Process emulation(
      mewlink({"emulate", source_path("captures/demo.toml"), "--line", "pty:" + folder / "line"}));
  ASSERT_TRUE(emulation.says("Playing"));
  EXPECT_THAT(run(mewlink({"--extcap-interfaces"})).out, HasSubstr("interface {value=mewlink}"));
  ASSERT_EQ(run({"mkfifo", folder / "pipe"}).status, 0);
  const Process source(mewlink({"--capture", "--extcap-interface", "mewlink", "--fifo",
                                folder / "pipe", "--endpoint", folder / "line"}));
  const Outcome shown = run(
      {"tshark", "-X", "lua_script:" + source_path("packaging/mewlink.lua"), "-r", "-", "-c", "30"},
      folder / "pipe");
  EXPECT_THAT(shown.out, HasSubstr("link-table")) << shown.err;
}

TEST(Peers, SigrokDecodesOurSrToTheSameBytes) {
  const Folder folder;
  const std::string capture = capture_of(folder, uniform_toml(2, 2, 4, 5), "200ms");
  ASSERT_EQ(run(mewlink({"convert", capture, folder / "a.sr"})).status, 0);
  const std::string bytes = run(mewlink({"convert", capture, "-"})).out;
  EXPECT_GT(bytes.size(), 500);
  EXPECT_EQ(run({"sigrok-cli", "-i", folder / "a.sr", "-P", "uart:rx=RX:baudrate=115200:parity=odd",
                 "-B", "uart=rx"})
                .out,
            bytes);
  EXPECT_EQ(run(mewlink({"convert", folder / "a.sr", "-"})).out, bytes);
  const std::string shown = run({"sigrok-cli", "-i", folder / "a.sr", "--show"}).out;
  EXPECT_LT(std::stol(shown.substr(shown.find("sample count:") + 13)), 0.21 * 2e6);
}

TEST(Peers, EveryToolsLogGivesTheSameBytesAndTheSameSixFrames) {
  SKIP_WITHOUT_SHARED();
  const std::string expected = contents_of(shared_path("logs/expected.bin"));
  const Json frames = column(frames_of({shared_path("logs/expected.bin")}), "hex");
  ASSERT_EQ(frames.size(), 6);
  for (const auto& entry : std::filesystem::directory_iterator(shared_path("logs"))) {
    const Outcome converted = run(mewlink({"convert", "-", "-"}), entry.path());
    EXPECT_EQ(converted.out, expected) << entry.path();
    EXPECT_THAT(converted.err, Not(HasSubstr("warning"))) << entry.path();
    const std::vector<Json> decoded = frames_of({entry.path()});
    EXPECT_EQ(column(decoded, "hex"), frames) << entry.path();
    EXPECT_THAT(column(decoded, "ok"), Each(true)) << entry.path();
  }
}

TEST(Peers, PcapngAndOurOwnCsvOpenAsThePcapDid) {
  const Folder folder;
  const std::string capture = capture_of(folder, polled_toml(Protocol::facon), "1s");
  ASSERT_EQ(run({"tshark", "-r", capture, "-F", "pcapng", "-w", folder / "a.pcapng"}).status, 0);
  ASSERT_EQ(run(mewlink({"convert", capture, folder / "a.csv"})).status, 0);
  for (const char* name : {"a.pcapng", "a.csv"}) {
    EXPECT_EQ(column(frames_of({folder / name}), "summary"),
              column(frames_of({capture}), "summary"))
        << name;
  }
}

}  // namespace
}  // namespace mewlink::testing
