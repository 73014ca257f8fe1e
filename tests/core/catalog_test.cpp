#include "core/protocols/catalog/catalog.h"

#include "core/network/tag.h"
#include "core/protocols/catalog/models.h"
#include "core/text/error.h"
#include "tests/support/expect.h"

namespace mewlink::testing {
namespace {

TEST(Catalog, EveryRowIsCompleteAndAgreesWithItsDialect) {
  for (const ProtocolInfo& facts : protocols) {
    SCOPED_TRACE(facts.name);
    EXPECT_EQ(value_named(protocols, facts.name), facts.value);
    if (facts.make != nullptr) {
      EXPECT_EQ(make_dialect({facts.value})->protocol(), facts.value);
    }
    if (facts.can_be_emulated()) {
      EXPECT_TRUE(speaks(model_for(facts.value, {}), facts.value));
    }
    if (facts.can_be_emulated() && facts.value != Protocol::generic) {
      EXPECT_EQ(bits_at(facts.value, facts.first_register).count, 16);
    }
    EXPECT_EQ(parse_unit(facts.value, std::to_string(facts.highest_unit)),
              Unit{facts.highest_unit});
    EXPECT_THROW(parse_unit(facts.value, std::to_string(facts.highest_unit + 1)), UserError);
  }
}

TEST(Catalog, EachProtocolHasItsOwnWayToAddressAll) {
  EXPECT_EQ(parse_unit(Protocol::mewtocol, "FF"), Unit{0xFF});
  EXPECT_EQ(parse_unit(Protocol::modbus, "00"), Unit{0});
  EXPECT_THROW(parse_unit(Protocol::mewtocol, "0"), UserError);
  EXPECT_THROW(parse_unit(Protocol::modbus, "FF"), UserError);
}

}  // namespace
}  // namespace mewlink::testing
