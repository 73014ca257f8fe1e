// What a station's program can read of its link: the link words, and the special relays and
// registers that tell how the link is doing.
#pragma once

#include <array>
#include <span>

#include "core/link/link_counters.h"
#include "core/network/network.h"
#include "core/protocols/w0/codec.h"

namespace mewlink::emulator {

/// The system registers that a station makes known to the others.
struct LinkSettings {
  Unit unit{};
  int block = 0;
  int max_unit = most_link_units;
  PerArea<int> range;
  SendAreas send;

  /// System registers 40 to 47.
  std::array<int, 8> system_registers() const;

  bool operator==(const LinkSettings&) const = default;
};

/// A frame as the stations take it in.
struct LinkFrame {
  FrameKind kind = FrameKind::junk;
  LinkSettings sender;
  bool run = true;
  Unit target{};  ///< Who is invited, or after a data frame, whose turn comes next.
  bool opens_cycle = false;
  UnitSet members;
  w0::SendWords words;
  /// Data frames of one edition have the same settings and words. Zero where that is not known.
  std::uint64_t edition = 0;
};

class LinkMemory {
 public:
  LinkMemory(const LinkSettings& settings, Duration assurance_timeout)
      : settings_(settings), assurance_timeout_(assurance_timeout) {}

  const LinkSettings& settings() const { return settings_; }
  void move_send_areas(const SendAreas& send);

  /// Whether any two send areas overlap, of our own and those that have been heard.
  bool has_overlaps() const { return has_overlaps_; }

  Word& word(LinkAddress address);
  w0::SendWords send_words() const;

  /// The settings of a unit that has been heard, or null.
  const LinkSettings* settings_of(Unit unit) const;

  /// Takes note of a data frame. Only a member's words are copied, and never over our own.
  void receive(const LinkFrame& frame, bool from_member, Instant now);

  void note_sent(bool run, bool as_member, Instant now);
  void count(Counter counter, Instant now);

  /// WR905 to WR909.
  Word special_relays(int word, Instant now) const;

  /// DT90140 to DT90251.
  Word special_register(int address) const;

  /// DT90219.
  void select_units(Word selector) { selector_ = selector; }

 private:
  struct Peer {
    std::optional<LinkSettings> settings;
    Instant assured_until;
    bool run = false;
    bool overlaps_ours = false;
    std::uint64_t edition = 0;  // Of its words that we hold, if nothing has written over them.
  };

  /// How often something happens, as four special registers show it.
  struct Intervals {
    Word count = 0;
    std::optional<Instant> last;
    std::array<Duration, 3> latest_least_most{};

    void add(Instant now);
    Word read(int index) const;
  };

  Peer& peer(Unit unit) { return peers_[static_cast<std::size_t>(number(unit) - 1)]; }
  std::span<Word> words(Area area, WordRange range);
  [[gnu::noinline]] void take_in(const LinkFrame& frame, bool from_member);
  void find_overlaps();
  Word unit_settings(int index) const;

  LinkSettings settings_;
  Duration assurance_timeout_;
  PerArea<std::array<Word, link_blocks * area_facts.registers.block_words>> words_;
  std::array<Peer, most_link_units> peers_;
  PerCounter<Word> counters_;
  Intervals receptions_;
  Intervals transmissions_;
  Instant error_until_;
  Word overlapping_unit_ = 0;
  Word selector_ = 0;
  bool has_overlaps_ = false;
};

}  // namespace mewlink::emulator
