// probe, serve and the master's commands, between processes.

#include <algorithm>
#include <thread>

#include "core/io/port/port.h"
#include "core/network/file/network_file.h"
#include "tests/end_to_end/json.h"
#include "tests/support/networks.h"

namespace mewlink::testing {
namespace {

std::string free_endpoint(const char* scheme = "tcp") {
  return fmt::format("{}://127.0.0.1:{}", scheme, free_port());
}

TEST(Probe, FindsAPlantedOverlapOnSixteenStationsOverTcpAndAPseudoTerminal) {
  const Folder folder;
  Network network = uniform_network(16, 2, 4, 2);
  network.stations[11].send.registers.start -= 2;
  const std::string tcp = free_endpoint();
  Process emulation(mewlink({"emulate", folder.write("n.toml", to_toml(network)), "--serve",
                             "1=" + tcp, "--serve", "3=pty:" + folder / "plc"}));
  ASSERT_TRUE(emulation.says("Serving unit 3"));
  for (const std::string& endpoint : {tcp, folder / "plc"}) {
    Json probed;
    ASSERT_TRUE(eventually([&] {
      probed = json_of({"probe", endpoint, "--allow-write", "-o", folder / "out.toml"});
      return probed["stations"].size() == 16 && probed["stations"][11]["assured"] == false;
    })) << probed;
    EXPECT_EQ(probed["findings"][0]["code"], "area-overlap");
    EXPECT_EQ(probed["findings"][0]["units"], Json({11, 12}));
    EXPECT_EQ(probed["findings"][0]["range"], "LD42-LD43");
    const Network written = network_from(contents_of(folder / "out.toml"));
    for (std::size_t i = 0; i < 16; ++i) {
      EXPECT_EQ(written.stations.at(i).send, network.stations[i].send);
    }
    EXPECT_EQ(json_of({"read", endpoint, "DT90219", "--unit", "EE"})["values"]["DT90219"], 0);
    const Json partly = json_of({"probe", endpoint, "-o", folder / "part.toml"});
    EXPECT_EQ(partly["unseen"], Json({9, 10, 11, 12, 13, 14, 15, 16}));
    EXPECT_THAT(partly["findings"].dump(), Not(HasSubstr("system register 47")));
    EXPECT_THAT(run(mewlink({"plan", folder / "part.toml"})).out, HasSubstr("are unknown"));
  }
}

TEST(Probe, APlcThatIsOffTheLinkAccusesNoHealthyStation) {
  const Folder folder;
  Network network = uniform_network(3, 2, 4, 2);
  network.stations[2].send.registers.start -= 2;
  Process emulation(mewlink(
      {"emulate", folder.write("n.toml", to_toml(network)), "--serve", "3=pty:" + folder / "plc"}));
  ASSERT_TRUE(emulation.says("Serving"));
  Json probed;
  ASSERT_TRUE(eventually([&] {
    return (probed = json_of({"probe", folder / "plc"}))["stations"].back()["assured"] == false;
  }));
  EXPECT_THAT(problems_in(probed), ElementsAre("area-overlap"));
}

TEST(Probe, WatchesForChangesOverUdp) {
  const Folder folder;
  const std::string udp = free_endpoint("udp");
  Process emulation(mewlink({"emulate", folder.write("n.toml", uniform_toml(2, 2, 4, 5)), "--serve",
                             "1=" + udp, "--serve", "2=pty:" + folder / "plc"}));
  ASSERT_TRUE(emulation.says("Serving unit 2"));
  Process watch(mewlink({"probe", udp, "--watch", "--interval", "100ms"}));
  ASSERT_TRUE(watch.says("No errors"));
  EXPECT_EQ(run(mewlink({"send", folder / "plc", "RMP", "--unit", "2"})).status, 0);
  EXPECT_TRUE(watch.says("Unit 2: assured, in PROG"));
}

TEST(Serve, AWordWrittenOnOneStationShowsOnAnother) {
  const Folder folder;
  const std::string tcp = free_endpoint();
  Process emulation(mewlink({"emulate", folder.write("n.toml", uniform_toml(2, 2, 4, 5)), "--serve",
                             "1=" + tcp, "--serve", "2=pty:" + folder / "plc"}));
  ASSERT_TRUE(emulation.says("Serving unit 2"));
  EXPECT_EQ(run(mewlink({"write", tcp, "LD0", "0x1234"})).status, 0);
  EXPECT_TRUE(eventually([&] {
    return json_of({"read", folder / "plc", "LD0", "--unit", "2"})["values"]["LD0"] == 0x1234;
  }));
  EXPECT_EQ(json_of({"read", folder / "plc", "LD0", "--unit", "2", "--protocol",
                     "modbus"})["values"]["LD0"],
            0x1234);
}

TEST(Serve, EachClientHasItsOwnHalfFinishedRequest) {
  const std::string tcp = free_endpoint();
  Process server(mewlink({"serve", tcp, "--set", "DT1=0x0102"}));
  ASSERT_TRUE(server.says("Serving"));
  const std::unique_ptr<Port> slow = open_port(parse_endpoint(tcp), {}, {});
  slow->write(as_bytes("%01#" + std::string(5000, '0') + "%01#RDD000"), {});
  EXPECT_EQ(json_of({"read", tcp, "DT1"})["values"]["DT1"], 0x0102);
  slow->write(as_bytes("0100001**\r%01#RCSX00001D\r"), {});
  std::string heard;
  EXPECT_TRUE(eventually([&] {
    return (heard += as_text(slow->read(10ms).bytes)) == "%01$RD020115\r%01$RC021\r";
  })) << heard;
}

TEST(Master, ReadsWritesAndScansInEveryProtocol) {
  for (const auto& [protocol, word] : {std::pair<std::string, std::string>("mewtocol", "DT"),
                                       {"mewtocol-dat", "DT"},
                                       {"modbus", "DT"},
                                       {"facon", "R"},
                                       {"fxlink", "D"}}) {
    const Folder folder;
    Process server(
        mewlink({"serve", "pty:" + folder / "plc", "--protocol", protocol, "--unit", "3"}));
    ASSERT_TRUE(server.says("Serving"));
    const auto ask = [&, name = protocol](Words words) {
      words.insert(words.begin() + 1, {folder / "plc", "--protocol", name});
      return json_of(words);
    };
    ask({"write", word + "198", "7", "-2", "--unit", "3"});
    const Json values = ask({"read", word + "0", "200", "--unit", "3"})["values"];
    EXPECT_EQ(values.size(), 200) << protocol;
    EXPECT_EQ(values[word + "199"], 0xFFFE) << protocol;
    EXPECT_EQ(ask({"scan", "--from", "2", "--to", "4", "--timeout", "500ms"})["units"], Json({3}))
        << protocol;
  }
}

TEST(Master, AReadIsTriedAgainAndAWriteIsNot) {
  const Folder folder;
  const std::unique_ptr<Port> silent = open_port(parse_endpoint("pty:" + folder / "plc"), {}, {});
  for (const auto& [command, tries] : {std::pair("read", 3), {"write", 1}}) {
    const Outcome outcome =
        run(mewlink({command, folder / "plc", "DT0", "1", "--timeout", "50ms"}));
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, HasSubstr("no response from unit 1"));
    EXPECT_EQ(std::ranges::count(silent->read(1s).bytes, '%'), tries);
  }
}

/// Runs a command against a PLC that answers its nth request with `answers[n]`.
Outcome against(Words words, const std::vector<std::string>& answers) {
  const Folder folder;
  const std::unique_ptr<Port> plc = open_port(parse_endpoint("pty:" + folder / "plc"), {}, {});
  words.insert(words.begin() + 1, {folder / "plc", "--timeout", "700ms"});
  Process master(mewlink(words));
  for (const std::string& answer : answers) {
    EXPECT_TRUE(eventually([&] { return !plc->read(1s).bytes.empty(); }));
    for (const std::string_view part : split(answer, '|')) {
      plc->write(from_readable(part), {});
      std::this_thread::sleep_for(part.size() < answer.size() ? 100ms : 0ms);
    }
  }
  return master.wait();
}

TEST(Master, ALateAnswerIsNotTakenForTheNextRequests) {
  const std::string first = "%01$RD" + std::string(4 * 27, '0') + "**<CR>";
  const Outcome outcome =
      against({"read", "DT0", "54"},
              {"", first + "|" + first, "%01$RD" + std::string(4 * 27, '1') + "**<CR>"});
  EXPECT_THAT(outcome.out, HasSubstr("DT27       4369"));
}

TEST(Master, AWriteIsNotDoneByAnEchoOrAnotherCommandsAnswer) {
  const std::string request = "<01><06><00><64><00><05><08><16>";
  EXPECT_EQ(against({"write", "DT100", "5"}, {"%01$RD3412**<CR>"}).status, 2);
  EXPECT_EQ(against({"write", "DT100", "5", "--protocol", "modbus"}, {request}).status, 0);
  EXPECT_EQ(
      against({"write", "DT100", "5", "--protocol", "modbus"}, {request + "<01><86><02><C3><A1>"})
          .status,
      1);
  EXPECT_EQ(against({"write", "DT100", "5", "--protocol", "modbus", "--echo"}, {request}).status,
            2);
}

TEST(Master, ARefusalIsToldWithItsMeaning) {
  const std::string tcp = free_endpoint();
  Process server(mewlink({"serve", tcp, "--model", "fp3"}));
  ASSERT_TRUE(server.says("Serving"));
  const Outcome outcome = run(mewlink({"read", tcp, "DT5000"}));
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.err, HasSubstr("61"));
}

}  // namespace
}  // namespace mewlink::testing
