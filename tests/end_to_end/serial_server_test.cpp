// Lines behind a TCP port, with Debian's ser2net as the server.

#include <thread>

#include <linux/filter.h>
#include <netinet/in.h>
#include <sys/socket.h>

#include "core/line/telnet.h"
#include "tests/end_to_end/json.h"
#include "tests/support/networks.h"
#include "tests/support/terminal.h"

namespace mewlink::testing {
namespace {

/// Its port is at 19200 8N1.
class Ser2net {
 public:
  Ser2net(const std::string& accepter, const std::string& device)
      : process_({"/usr/sbin/ser2net", "-n", "-d", "-u", "-P", folder_ / "pid", "-c",
                  folder_.write("ser2net.yaml",
                                fmt::format("connection: &line\n  accepter: {},127.0.0.1,{}\n  "
                                            "connector: serialdev,{},19200n81,local\n"
                                            "  options:\n    kickolduser: true\n",
                                            accepter, port_, device))}) {
    EXPECT_TRUE(eventually([this] {
      return contents_of("/proc/net/tcp").find(fmt::format(":{:04X} 00000000:0000 0A", port_)) !=
             std::string::npos;
    })) << process_.so_far().err;
  }

  std::string endpoint(const std::string& scheme) const {
    return fmt::format("{}://127.0.0.1:{}", scheme, port_);
  }

 private:
  Folder folder_;
  int port_ = free_port();
  Process process_;
};

struct Mode {
  std::string accepter;
  std::string scheme;
  bool tells_settings = false;
};

class ThroughSer2net : public ::testing::TestWithParam<Mode> {};

INSTANTIATE_TEST_SUITE_P(Modes, ThroughSer2net,
                         ::testing::Values(Mode{"tcp", "tcp"}, Mode{"telnet,tcp", "tcp"},
                                           Mode{"telnet(rfc2217),tcp", "tcp", true},
                                           Mode{"telnet(rfc2217),tcp", "rfc2217", true}));

// Registers that hold FFFF and 0D00, which telnet would spoil.
const std::string request = from_hex("01 03 00 00 00 02 C4 0B");
const std::string answer = from_hex("01 03 04 FF FF 0D 00 FE 87");

TEST_P(ThroughSer2net, ATapHearsTheLineAsItIsAndPutsNothingOnIt) {
  const FreshTerminal line;
  const Ser2net server(GetParam().accepter, line.path());
  const Folder folder;
  Process tap(
      mewlink({"tap", server.endpoint(GetParam().scheme), "--json", "-o", folder / "tap.pcap"}));
  ASSERT_TRUE(tap.says("Listening") && eventually([&line] { return line.baud() == 19200; }));
  std::string sent;
  for (int i = 0; i < 20; ++i) {
    std::this_thread::sleep_for(30ms);
    line.send(i % 2 == 0 ? request : answer);
    sent += i % 2 == 0 ? request : answer;
  }
  EXPECT_TRUE(eventually([&] {
    return run(mewlink({"convert", folder / "tap.pcap", "-"})).out == sent;
  }));
  const Json report = Json::parse(tap.interrupt().out);
  EXPECT_EQ(line.transmitted(), "");
  EXPECT_EQ(report["frames"], 20);
  EXPECT_THAT(report["findings"], IsEmpty());
  EXPECT_EQ(report["line"]["baud"], GetParam().tells_settings ? Json(19200) : Json());
  EXPECT_EQ(report["line"]["format"], GetParam().tells_settings ? Json("8N1") : Json());
}

TEST_P(ThroughSer2net, AMasterWritesAndReadsFfBytes) {
  const Folder folder;
  Process plc(mewlink({"serve", "pty:" + folder / "plc", "--protocol", "modbus"}));
  ASSERT_TRUE(plc.says("Serving"));
  const Ser2net server(GetParam().accepter, folder / "plc");
  const std::string endpoint = server.endpoint(GetParam().scheme);
  json_of({"write", endpoint, "400256", "0xFFFF", "0x0D00", "--protocol", "modbus"});
  EXPECT_EQ(json_of({"read", endpoint, "400256", "--count", "2", "--protocol", "modbus"})["values"],
            Json({{"400256", 0xFFFF}, {"400257", 0x0D00}}));
}

TEST(SerialServer, OnlyRfc2217SetsThePort) {
  for (const auto& [scheme, baud] : {std::pair("rfc2217", 38400), {"tcp", 19200}}) {
    const FreshTerminal line;
    const Ser2net server("telnet(rfc2217),tcp", line.path());
    Process tap(mewlink({"tap", server.endpoint(scheme), "--baud", "38400"}));
    ASSERT_TRUE(tap.says("Listening"));
    EXPECT_EQ(line.baud(), baud);
    EXPECT_THAT(tap.so_far().err, HasSubstr(fmt::format("at {} 8N1", baud)));
  }
}

TEST(SerialServer, ATapThatExpectsRfc2217SendsARawServerNothing) {
  const FreshTerminal line;
  const Ser2net server("tcp", line.path());
  const Outcome tap =
      run(mewlink({"tap", server.endpoint("rfc2217"), "--baud", "9600", "--duration", "200ms"}));
  EXPECT_THAT(tap.err, HasSubstr("did not open with telnet"));
  EXPECT_EQ(line.transmitted(), "");
}

Descriptor listening_socket(int port) {
  Descriptor server(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0));
  const sockaddr_in address{
      AF_INET, htons(static_cast<std::uint16_t>(port)), {htonl(INADDR_LOOPBACK)}};
  EXPECT_EQ(bind(server.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address), 0);
  EXPECT_EQ(listen(server.get(), 1), 0);
  return server;
}

TEST(SerialServer, OneThatLosesItsPowerIsAGapAndNoDropout) {
  const int port = free_port();
  const Descriptor server = listening_socket(port);
  Process tap(mewlink({"tap", fmt::format("tcp://127.0.0.1:{}", port), "--json"}));
  const Recording link = emulate(uniform_network(3, 2, 4, 5), 1s);
  const auto play_to = [&link](const Descriptor& client) {
    for (std::size_t i = 0; i < link.chunks.size(); ++i) {
      const ByteView bytes = link.chunks[i].bytes;
      EXPECT_EQ(send(client.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL), bytes.size());
      std::this_thread::sleep_for(8ms);
    }
  };
  const Descriptor first(accept(server.get(), nullptr, nullptr));
  play_to(first);
  std::this_thread::sleep_for(300ms);  // For the last acknowledgement.
  sock_filter drop_all{BPF_RET | BPF_K, 0, 0, 0};
  const sock_fprog deaf{1, &drop_all};
  ASSERT_EQ(setsockopt(first.get(), SOL_SOCKET, SO_ATTACH_FILTER, &deaf, sizeof deaf), 0);
  ASSERT_TRUE(tap.says("port was disconnected"));
  play_to(Descriptor(accept(server.get(), nullptr, nullptr)));
  const Outcome outcome = tap.interrupt();
  EXPECT_THAT(outcome.err, Not(HasSubstr("dropped out")));
  const Json report = Json::parse(outcome.out);
  EXPECT_THAT(problems_in(report), ElementsAre("capture-gap"));
  EXPECT_THAT(column(report["stations"], "dropout_count"), ElementsAre(0, 0, 0));
}

TEST(SerialServer, OneThatHangsUpAtOnceIsQuoted) {
  const int port = free_port();
  const Descriptor server = listening_socket(port);
  const Process tap(mewlink({"tap", fmt::format("tcp://127.0.0.1:{}", port)}));
  const std::string refusal = "Port already in use";
  EXPECT_EQ(send(Descriptor(accept(server.get(), nullptr, nullptr)).get(), refusal.data(),
                 refusal.size(), MSG_NOSIGNAL),
            refusal.size());
  EXPECT_TRUE(tap.says("The server says: " + refusal));
}

TEST(SerialServer, AQuietLineBehindALiveOneIsStillADropout) {
  const Folder folder;
  std::string toml = uniform_toml(3, 2, 4, 5);
  for (const int unit : {1, 2, 3}) {
    toml += fmt::format("[[event]]\nfault = 'power-off'\nunit = {}\nat = '3s'\n", unit);
  }
  const std::string port = std::to_string(free_port());
  Process emulation(mewlink({"emulate", folder.write("n.toml", toml), "--line", "tcp://:" + port}));
  ASSERT_TRUE(emulation.says("Playing"));
  Process tap(mewlink({"tap", "tcp://127.0.0.1:" + port, "--json"}));
  ASSERT_TRUE(tap.says("dropped out"));
  EXPECT_THAT(problems_in(Json::parse(tap.interrupt().out)), ElementsAre("station-lost"));
}

TEST(SerialServer, ServeTellsOnceThatItIsNotModbusTcp) {
  const std::string port = std::to_string(free_port());
  Process server(mewlink({"serve", "tcp://:" + port, "--protocol", "modbus"}));
  ASSERT_TRUE(server.says("Serving"));
  json_of({"read", "tcp://:" + port, "400001", "--count", "2", "--protocol", "modbus"});
  EXPECT_THAT(server.so_far().err, Not(HasSubstr("Modbus TCP")));
  for (int i = 0; i < 2; ++i) {
    run({"mbpoll", "-m", "tcp", "-p", port, "-1", "-o", "0.2", "127.0.0.1"});
  }
  ASSERT_TRUE(server.says("Modbus TCP, but this port is Modbus RTU"));
  EXPECT_EQ(std::ranges::count(server.interrupt().err, '\n'), 2);
}

TEST(Telnet, CommandsAreTakenOutHoweverTheReadsFall) {
  const std::string stream =
      from_hex("FFFB01 41 FFFF FFF1 FFFA2C 65 0000FFFF00 FFF0 0D00 FFFD18 42");
  for (std::size_t cut = 0; cut <= stream.size(); ++cut) {
    telnet::Client client;
    Bytes data = client.decode(as_bytes(stream).first(cut));
    append(data, client.decode(as_bytes(stream).subspan(cut)));
    EXPECT_EQ(to_hex(data), "41FF0D0042");
    EXPECT_EQ(to_hex(client.take_commands()), "FFFE01FFFC18");  // No echo, and no terminal type.
  }
}

}  // namespace
}  // namespace mewlink::testing
