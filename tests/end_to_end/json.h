#pragma once

#include <sstream>

#include <nlohmann/json.hpp>

#include "core/io/capture/recording.h"
#include "tests/support/expect.h"
#include "tests/support/programs.h"

namespace mewlink::testing {

using Json = nlohmann::json;

/// What a command prints with --json.
inline Json json_of(Words words) {
  words.emplace_back("--json");
  const Outcome outcome = run(mewlink(words));
  EXPECT_LT(outcome.status, 2) << outcome.err;
  return Json::parse(outcome.out, nullptr, false);
}

/// The frames that `decode` gives with these words.
inline std::vector<Json> frames_of(Words words) {
  words.insert(words.begin(), "decode");
  words.emplace_back("--json");
  const Outcome outcome = run(mewlink(words));
  EXPECT_LT(outcome.status, 2) << outcome.err;
  std::istringstream lines(outcome.out);
  std::vector<Json> frames;
  for (std::string line; std::getline(lines, line);) {
    frames.push_back(Json::parse(line));
  }
  return frames;
}

/// Of a `started_at`.
inline WallTime clock_in(const Json& holder) {
  return std::get<WallTime>(parse_moment(holder.at("started_at").get<std::string>()).value());
}

/// The codes of the errors and warnings.
inline Words problems_in(const Json& result) {
  Words names;
  for (const Json& finding : result.at("findings")) {
    if (finding.at("severity") != "info") {
      names.push_back(finding.at("code"));
    }
  }
  return names;
}

/// One key of each item.
template <typename Items>
Json column(const Items& items, const std::string& key) {
  Json values = Json::array();
  for (const Json& item : items) {
    values.push_back(item.at(key));
  }
  return values;
}

}  // namespace mewlink::testing
