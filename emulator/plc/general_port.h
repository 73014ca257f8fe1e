#pragma once

// COM1 of an FP-XH in general-purpose mode, and the F159 (MTRN) instruction (FP-XH manual, 7.2, 7.3
// and 9.1.8).

#include "core/protocols/framing.h"
#include "emulator/plc/plc.h"

namespace mewlink::emulator {

class GeneralPort {
 public:
  /// `plc` must outlive the port.
  GeneralPort(Plc& plc, generic::Framing framing);

  /// Fills the receive buffer, unless the reception-done flag is on.
  void receive(Byte byte, bool damaged);
  /// Ends a message where time, and no code, does that.
  void fall_idle();

  bool is_reception_done() const;
  /// What is in the receive buffer.
  Bytes received() const;

  /// F159: makes the port ready to receive again, and returns `data` as it is to be sent.
  Bytes transmit(ByteView data);
  void finish_transmission();

 private:
  Address buffer() const;

  Plc& plc_;
  generic::Framing framing_;
  bool is_started_ = false;
  bool holds_back_cr_ = false;
};

}  // namespace mewlink::emulator
