#include "core/protocols/catalog/models.h"

#include <algorithm>

#include "core/text/error.h"

namespace mewlink {
namespace {

// FP-XH manual, 6.1.2 and 11.4 to 11.6. The ends of the special areas are our assumption.
constexpr auto fp_xh_regions = std::to_array<Region>({
    {"X", 0, 109, 16, true},
    {"Y", 0, 109},
    {"R", 0, 511},
    {"R", 900, 951, 16, true},
    {"L", 0, 127},
    {"T", 0, 63},
    {"SV", 0, 1023},
    {"EV", 0, 1023},
    {"DT", 0, 65532},
    {"DT", 90219, 90219},
    {"DT", 90000, 90161, 16, true},  // 11.6 marks the two gaps unreadable.
    {"DT", 90170, 90179, 16, true},
    {"DT", 90219, 90499, 16, true},
    {"LD", 0, 255},
    {"IX"},
    {"IY"},
    {"SYS", 0, 511},
    {"STEP", 0, 32254},
});

// FP3 C-NET manual, 6-1.
constexpr auto fp3_regions = std::to_array<Region>({
    {"X", 0, 127},
    {"Y", 0, 127},
    {"R", 0, 97},
    {"R", 900, 910, 16, true},
    {"L", 0, 127},
    {"T", 0, 15},
    {"SV", 0, 255},
    {"EV", 0, 255},
    {"DT", 0, 2047},
    {"DT", 9000, 9255, 16, true},
    {"FL", 0, 8188},
    {"LD", 0, 255},
    {"IX"},
    {"IY"},
    {"SYS", 0, 511},
    {"STEP", 0, 9726},
});

// The FBE-28MC of the FACON manual's example of command 53.
constexpr auto fbe_regions = std::to_array<Region>({
    {"X", 0, 255, 1},
    {"Y", 0, 255, 1},
    {"M", 0, 2001, 1},
    {"S", 0, 999, 1},
    {"T", 0, 255, 1},
    {"C", 0, 255, 1},
    {"RT", 0, 255},
    {"RC", 0, 255},
    {"R", 0, 8071},
    {"D", 0, 3071},
    {"PROGRAM", 0, 207 * 64 - 1},
});

// FX-485PC-IF manual, 4.7.2 and its errata. X and Y are in octal.
constexpr auto fx2c_regions = std::to_array<Region>({
    {"X", 0, 0337, 1},
    {"Y", 0, 0337, 1},
    {"M", 0, 1535, 1},
    {"M", 8000, 8255, 1},
    {"S", 0, 999, 1},
    {"TS", 0, 255, 1},
    {"CS", 0, 255, 1},
    {"TN", 0, 255},
    {"CN", 0, 199},
    {"CN32", 200, 255, 32},
    {"D", 0, 2999},
    {"D", 6000, 8255},
});
constexpr auto fx0n_regions = std::to_array<Region>({
    {"X", 0, 0177, 1},
    {"Y", 0, 0177, 1},
    {"M", 0, 511, 1},
    {"M", 8000, 8255, 1},
    {"S", 0, 127, 1},
    {"TS", 0, 63, 1},
    {"CS", 0, 31, 1},
    {"CS", 235, 254, 1},
    {"TN", 0, 63},
    {"CN", 0, 31},
    {"CN32", 235, 254, 32},
    {"D", 0, 255},
    {"D", 1000, 2499},
    {"D", 8000, 8255},
});

}  // namespace

constexpr std::array<ModelInfo, 5> models = {{
    {Model::fp_xh, "fp-xh", fp_xh_regions},
    {Model::fp3, "fp3", fp3_regions},
    {Model::fbe, "fbe", fbe_regions},
    {Model::fx2c, "fx2c", fx2c_regions},
    {Model::fx0n, "fx0n", fx0n_regions},
}};

bool speaks(Model model, Protocol protocol) {
  return std::ranges::count(split(row_of(protocols, protocol).models, ' '),
                            row_of(models, model).name) > 0;
}

Model model_for(Protocol protocol, std::optional<Model> named) {
  const ProtocolInfo& facts = row_of(protocols, protocol);
  if (!facts.can_be_emulated()) {
    fail("mewlink decodes {}, but cannot plan or emulate it.", facts.title);
  }
  const std::string_view usual = split(facts.models, ' ').front();
  const Model model = named.value_or(*value_named(models, usual));
  if (!speaks(model, protocol)) {
    fail("the model {} does not speak {}. Use {}.", row_of(models, model).name, facts.name, usual);
  }
  return model;
}

const Region* region_of(Model model, Span span) {
  const Device& device = *span.first.device;
  const int end = span.last().first_bit() + device.bits;
  for (const Region& region : row_of(models, model).regions) {
    if (region.store == device.store && span.first.first_bit() >= region.first * region.bits &&
        end <= (region.last + 1) * region.bits) {
      return &region;
    }
  }
  return nullptr;
}

}  // namespace mewlink
