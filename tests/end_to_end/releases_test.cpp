// The two promises to users: their scripts keep working, and their files open whole. Each folder in
// tests/releases holds what one release wrote, and in promised.json its flags, keys and results.

#include <set>

#include "core/network/file/network_file.h"
#include "tests/end_to_end/json.h"

namespace mewlink::testing {
namespace {

namespace fs = std::filesystem;

class Release : public ::testing::TestWithParam<std::string> {
 protected:
  static std::string path_of(const std::string& file) {
    return source_path("tests/releases/" + GetParam() + "/" + file);
  }

  static Json promised() { return Json::parse(contents_of(path_of("promised.json"))); }

  /// The words of a command, with the release's files by their full paths.
  static Words words_of(const std::string& command) {
    Words words;
    std::istringstream stream(command);
    for (std::string word; stream >> word;) {
      words.push_back(fs::exists(path_of(word)) ? path_of(word) : word);
    }
    words.emplace_back("--json");
    return words;
  }
};

INSTANTIATE_TEST_SUITE_P(Each, Release, ::testing::Values("1"));

/// Adds paths such as ".stations.unit", which pass through arrays without a name.
void add_keys(const Json& json, const std::string& path, std::set<std::string>& keys) {
  if (!json.is_structured()) {
    return;
  }
  for (const auto& [key, value] : json.items()) {
    std::string inner = path;
    if (json.is_object()) {
      inner += "." + key;
    }
    keys.insert(inner);
    add_keys(value, inner, keys);
  }
}

TEST_P(Release, EveryCommandStillHasItsFlags) {
  const Json flags = promised().at("flags");
  for (const auto& [command, its_flags] : flags.items()) {
    const Outcome help = run(mewlink({command, "--help"}));
    EXPECT_EQ(help.status, 0) << command;
    for (const std::string flag : its_flags) {
      EXPECT_THAT(help.out, ::testing::ContainsRegex(flag + "[^a-z-]")) << command;
    }
  }
}

TEST_P(Release, EveryCallKeepsItsStatusKeysAndValues) {
  const Json calls = promised().at("calls");
  for (const Json& call : calls) {
    const std::string command = call.at("command");
    SCOPED_TRACE(command);
    const Outcome outcome = run(mewlink(words_of(command)));
    EXPECT_EQ(outcome.status, call.at("exit")) << outcome.err;
    // Of a list of frames, the last is promised.
    const std::size_t last_line = outcome.out.rfind('\n', outcome.out.size() - 2) + 1;
    const Json result =
        Json::parse(outcome.out.substr(command.starts_with("decode") ? last_line : 0));
    std::set<std::string> keys;
    add_keys(result, "", keys);
    EXPECT_THAT(keys, ::testing::IsSupersetOf(call.at("keys").get<Words>()));
    for (const auto& [key, value] : call.at("values").items()) {
      if (value.is_number_float()) {
        EXPECT_NEAR(result.at(key).get<double>(), value.get<double>(), 1e-5) << key;
      } else {
        EXPECT_EQ(result.at(key), value) << key;
      }
    }
  }
}

TEST_P(Release, EveryFindingCodeKeepsItsName) {
  std::istringstream names(contents_of(path_of("codes.txt")));
  int count = 0;
  for (std::string name; names >> name; ++count) {
    EXPECT_TRUE(value_named(codes, name)) << name;
  }
  EXPECT_GT(count, 0);
}

TEST_P(Release, ANetworkFileOpensWithAllItsStationsPollsAndEvents) {
  using Counts = std::array<std::size_t, 3>;
  for (const auto& [file, counts] : {std::pair("allocated.toml", Counts{3, 0, 0}),
                                     {"cable-break.toml", {4, 0, 2}},
                                     {"demo.toml", {5, 0, 4}},
                                     {"mewtocol.toml", {4, 3, 2}}}) {
    const Network network = parse_network(contents_of(path_of(file)), file);
    const std::size_t events = network.faults.size() + network.writes.size();
    EXPECT_EQ((Counts{network.stations.size(), network.polls.size(), events}), counts) << file;
  }
}

TEST_P(Release, ALearnedLayoutReadsEveryFrameOfItsCapture) {
  const std::vector<Json> frames =
      frames_of({path_of("foreign.pcap"), "--layout", path_of("learned.toml")});
  ASSERT_FALSE(frames.empty());
  EXPECT_THAT(column(frames, "ok").get<std::vector<bool>>(), Each(true));
  EXPECT_THAT(frames.front().at("values").size(), ::testing::Gt(0));
}

}  // namespace
}  // namespace mewlink::testing
