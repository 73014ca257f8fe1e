#include "analyzer/frame_filter.h"

#include <algorithm>
#include <cctype>
#include <compare>

#include "analyzer/values/tag_reader.h"
#include "core/text/error.h"

namespace mewlink::analyzer {
namespace {

using Test = std::function<bool(const Frame&, const Syntax&)>;

constexpr std::size_t most_filter_tokens = 256;

enum class Property { unit, kind, ok, time, address, number, size };

constexpr auto properties = std::to_array<Named<Property>>({
    {Property::unit, "unit"},
    {Property::kind, "kind"},
    {Property::ok, "ok"},
    {Property::time, "time"},
    {Property::address, "address"},
    {Property::address, "tag"},
    {Property::number, "n"},
    {Property::size, "size"},
});

/// Which outcomes of a comparison an operator accepts.
struct Relation {
  bool less;
  bool equal;
  bool greater;

  bool holds(std::partial_ordering order) const {
    return (less && std::is_lt(order)) || (equal && std::is_eq(order)) ||
           (greater && std::is_gt(order));
  }
};

constexpr auto relations = std::to_array<Named<Relation>>({
    {{false, true, false}, "=="},
    {{false, true, false}, "="},
    {{true, false, true}, "!="},
    {{true, false, false}, "<"},
    {{true, true, false}, "<="},
    {{false, false, true}, ">"},
    {{false, true, true}, ">="},
});

std::vector<std::string> filter_tokens(std::string_view text) {
  constexpr std::string_view signs = "=!<>&|() \t\"'";
  std::vector<std::string> tokens;
  while (!(text = trim(text)).empty()) {
    std::size_t size = std::clamp<std::size_t>(text.find_first_of(signs), 1, text.size());
    for (const std::string_view pair : {"==", "!=", "<=", ">=", "&&", "||"}) {
      size = text.starts_with(pair) ? 2 : size;
    }
    if (text.front() == '"' || text.front() == '\'') {
      const std::size_t close = std::min(text.find(text.front(), 1), text.size());
      tokens.emplace_back(text.substr(1, close - 1));
      size = std::min(close + 1, text.size());
    } else {
      tokens.emplace_back(text.substr(0, size));
    }
    text.remove_prefix(size);
  }
  if (tokens.size() > most_filter_tokens) {
    fail("the filter has more than {} words and symbols.", most_filter_tokens);
  }
  return tokens;
}

Test negated(Test test) {
  return [test = std::move(test)](const Frame& frame, const Syntax& syntax) {
    return !test(frame, syntax);
  };
}

/// A frame that lacks the property differs from every value.
template <typename Value, typename Read>
Test comparison(Read read, Relation relation, Value value) {
  return [=](const Frame& frame, const Syntax& /*syntax*/) {
    const std::optional<Value> own = read(frame);
    return own ? relation.holds(*own <=> value) : relation.less && relation.greater;
  };
}

/// Passes the frames that hold `tag`, with a value that `fits`.
Test holding(const Tag& tag, std::function<bool(double)> fits) {
  return [reader = TagReader({tag}), fits = std::move(fits)](const Frame& frame,
                                                             const Syntax& syntax) mutable {
    const std::vector<Reading> readings =
        reader.read(syntax.protocol(), frame.unit, describe(syntax, frame).values);
    return !readings.empty() && fits(readings.front().value);
  };
}

/// It has a digit, as no misspelt field has.
bool looks_like_address(std::string_view word) {
  return word.size() > 1 && word.find_first_of("0123456789") != std::string_view::npos;
}

class FilterParser {
 public:
  FilterParser(std::string_view text, std::span<const Tag> tags)
      : tokens_(filter_tokens(text)), tags_(tags) {}

  Test parse() {
    Test test = tokens_.empty() ? Test() : any_of();
    if (next_ < tokens_.size()) {
      fail("the filter has '{}' where 'and', 'or' or its end should be.", tokens_[next_]);
    }
    return test;
  }

  bool needs_bytes() const { return needs_bytes_ || !named_.empty(); }
  const Tags& named() const { return named_; }

 private:
  bool accept(std::string_view word, std::string_view sign = "") {
    const bool found = next_ < tokens_.size() && (lower_case(tokens_[next_]) == word ||
                                                  (!sign.empty() && tokens_[next_] == sign));
    next_ += found ? 1 : 0;
    return found;
  }

  const std::string& take(std::string_view expected) {
    if (next_ == tokens_.size()) {
      fail("the filter ends where {} should be.", expected);
    }
    return tokens_[next_++];
  }

  Test any_of() {
    Test test = all_of();
    while (accept("or", "||")) {
      test = [a = std::move(test), b = all_of()](const Frame& frame, const Syntax& syntax) {
        return a(frame, syntax) || b(frame, syntax);
      };
    }
    return test;
  }

  Test all_of() {
    Test test = term();
    while (accept("and", "&&")) {
      test = [a = std::move(test), b = term()](const Frame& frame, const Syntax& syntax) {
        return a(frame, syntax) && b(frame, syntax);
      };
    }
    return test;
  }

  Test term() {
    if (accept("not", "!")) {
      return negated(term());
    }
    if (!accept("(")) {
      return condition();
    }
    Test test = any_of();
    if (!accept(")")) {
      fail("the filter has a '(' that is never closed.");
    }
    return test;
  }

  Test condition() {
    const std::string& name = take("a field, such as unit");
    const std::optional<Property> property = value_named(properties, name);
    if (!property && (find_tag(tags_, name) != nullptr || looks_like_address(name))) {
      return value_condition(name);
    }
    if (!property) {
      fail("the filter has no field '{}'. {}", name, suggestion_from(properties, name));
    }
    const auto relation =
        next_ < tokens_.size() ? value_named(relations, tokens_[next_]) : std::nullopt;
    if (!relation && property == Property::ok) {
      return equality(Property::ok, "true");
    }
    if (!relation) {
      fail("in the filter, {} needs ==, !=, <, <=, > or >= and a value.", name);
    }
    ++next_;
    const std::string& value = take("a value");
    needs_bytes_ = needs_bytes_ || property == Property::size;
    if (property != Property::kind && property != Property::ok && property != Property::address) {
      return ordering(*property, *relation, value);
    }
    if (relation->less != relation->greater) {
      fail("in the filter, {} takes only == or !=.", name);
    }
    return relation->equal ? equality(*property, value) : negated(equality(*property, value));
  }

  const Tag& name_value(const std::string& word) {
    const Tags tags = parse_value_list(word, tags_);
    if (tags.size() != 1 || (find_tag(tags_, tags[0].name) == nullptr &&
                             tags[0].address.size() > 2 && !looks_like_address(tags[0].address))) {
      fail("in the filter, '{}' is neither an address nor a tag. Put a name with spaces in quotes.",
           word);
    }
    return named_.emplace_back(tags[0]);
  }

  Test value_condition(const std::string& name) {
    const std::optional<Relation> relation = value_named(relations, take("== and a value"));
    const std::string& text = take("a value");
    const std::optional<std::int64_t> whole = parse_integer(text);
    const std::optional<double> limit = whole ? static_cast<double>(*whole) : parse_number(text);
    if (!relation || !limit) {
      fail("in the filter, {} needs ==, !=, <, <=, > or >= and a number.", name);
    }
    // As it is shown: 3 times a scale of 0.1 is not quite 0.3.
    const Tag& tag = name_value(name);
    return holding(tag, [tag, relation = *relation, limit = *limit](double value) {
      return relation.holds(parse_number(number_text(tag, value)).value_or(value) <=> limit);
    });
  }

  static Test ordering(Property property, Relation relation, const std::string& value) {
    if (property == Property::time) {
      const std::optional<Duration> time =
          parse_duration(parse_number(value) ? value + "s" : lower_case(value));
      if (!time) {
        fail("in the filter, '{}' is not a time, such as 1.5s or 250ms.", value);
      }
      return comparison([](const Frame& frame) { return frame.start; }, relation,
                        time_zero + *time);
    }
    const std::optional<std::int64_t> whole = parse_integer(value);
    if (!whole) {
      fail("in the filter, '{}' is not a whole number.", value);
    }
    const auto read = [property](const Frame& frame) -> std::optional<std::int64_t> {
      if (property == Property::unit) {
        return frame.unit ? std::optional(number(*frame.unit)) : std::nullopt;
      }
      return property == Property::size ? std::ssize(frame.bytes) : frame.number;
    };
    return comparison(read, relation, *whole);
  }

  Test equality(Property property, const std::string& value) {
    if (property == Property::address) {
      return holding(name_value(value), [](double /*value*/) { return true; });
    }
    if (property == Property::kind) {
      const std::optional<FrameKind> kind = value_named(frame_kinds, value);
      if (!kind) {
        fail("in the filter, '{}' is not a kind. {}", value, suggestion_from(frame_kinds, value));
      }
      return [kind](const Frame& frame, const Syntax& /*syntax*/) { return frame.kind == kind; };
    }
    const bool wanted = lower_case(value) == "true" || value == "1";
    if (!wanted && lower_case(value) != "false" && value != "0") {
      fail("in the filter, ok is true or false, not '{}'.", value);
    }
    return [wanted](const Frame& frame, const Syntax& /*syntax*/) { return frame.ok() == wanted; };
  }

  std::vector<std::string> tokens_;
  std::span<const Tag> tags_;
  Tags named_;
  std::size_t next_ = 0;
  bool needs_bytes_ = false;
};

}  // namespace

FrameFilter::FrameFilter(std::string_view text, std::span<const Tag> tags) {
  FilterParser parser(text, tags);
  test_ = parser.parse();
  needs_bytes_ = parser.needs_bytes();
  named_ = parser.named();
}

}  // namespace mewlink::analyzer
