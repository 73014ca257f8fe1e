#pragma once

#include "emulator/engine/emulation.h"
#include "emulator/link/token_station.h"

namespace mewlink::emulator {

/// A station on a running link, as a client sees it through another of its ports.
class LinkPlc final : public Plc {
 public:
  /// `station` and `emulation` must outlive this.
  LinkPlc(const Network& network, TokenStation& station, const Emulation& emulation);

  bool runs() const override { return station_.runs(); }
  void set_runs(bool runs) override { station_.set_run(runs); }

 private:
  Word word(std::string_view store, int index) const override;
  void set_word(std::string_view store, int index, Word value) override;

  TokenStation& station_;
  const Emulation& emulation_;
  int baud_;
};

}  // namespace mewlink::emulator
