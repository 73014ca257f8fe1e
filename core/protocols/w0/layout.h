// The bytes of a PLC link's frames, as data. docs/layouts.md describes the file.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "core/link/link_area.h"
#include "core/protocols/check_code.h"
#include "core/protocols/digits.h"
#include "core/protocols/w0/frame_format.h"

namespace mewlink::w0 {

inline constexpr std::array link_frame_kinds = {FrameKind::data, FrameKind::link_table,
                                                FrameKind::addition, FrameKind::stop};

/// How a check code is worked out and written.
struct Check {
  CheckMethod method = CheckMethod::sum;
  bool binary = false;  ///< Raw bytes instead of hex digits.
  ByteOrder order = ByteOrder::high_first;

  std::size_t width() const { return info(method).bytes * (binary ? 1 : 2); }
  std::optional<unsigned> read(ByteView field) const {
    if (!binary && !all_hex(field)) {
      return std::nullopt;
    }
    const unsigned code = !binary             ? read_digits(field).value_or(0)
                          : field.size() == 1 ? field[0]
                                              : field[0] << 8 | field[1];
    return info(method).bytes == 2 ? in_order(code, order) : code;
  }
  void write(std::span<Byte> field, unsigned code) const;
  bool operator==(const Check&) const = default;
};

/// How a unit number is written.
struct UnitCoding {
  Radix radix = Radix::decimal;
  int first = 1;  ///< What unit 1 is written as.

  std::optional<Unit> read(ByteView field) const;
  void write(std::span<Byte> field, Unit unit) const;
  bool operator==(const UnitCoding&) const = default;
};

/// What a station sends, for layouts whose frames do not say.
struct Allocation {
  Unit unit{};
  int block = 0;
  SendAreas send;
};

/// When the emulator sends a frame that the manual does not list.
enum class Occasion { after_turn, before_cycle };

struct ExtraFrame {
  FrameFormat format;
  Occasion when = Occasion::after_turn;
  int every = 1;  ///< In cycles. With 0 it is only read, and never sent.
};

/// How a link may depart from the manual's cycle.
struct Habits {
  int table_every = 1;  ///< In cycles. It also comes when the stations change.
  std::optional<int> words_per_frame;
  bool changed_words_only = false;  ///< A turn ends with the last word that has changed.

  /// Whether a data frame may hold only some of its station's words.
  bool is_piecemeal() const { return words_per_frame || changed_words_only; }
  bool operator==(const Habits&) const = default;
};

struct Layout {
  std::string name;
  Check check;
  Form form = Form::hex;  ///< Of the words and the fields.
  ByteOrder word_order = ByteOrder::low_first;
  UnitCoding units;
  std::array<FrameFormat, link_frame_kinds.size()> formats;
  std::vector<ExtraFrame> extras;
  bool other_frames = false;  ///< Whether any other frame with a right check is a good one.
  Habits habits;
  std::vector<Allocation> allocations;

  /// `kind` must be one of the manual's.
  const FrameFormat& format(FrameKind kind) const {
    return formats[static_cast<std::size_t>(kind)];
  }
  /// The format of a frame that is known to be of this kind. Null if the layout has none for it.
  const FrameFormat* format_of(FrameKind kind, ByteView frame) const;
  const Allocation* allocation(Unit unit) const;

  std::optional<unsigned> read_number(ByteView field) const;
  void write_number(std::span<Byte> field, unsigned value) const;
  std::optional<Unit> read_unit(ByteView field) const;
  void write_unit(std::span<Byte> field, Unit unit) const;

  /// Whether a data frame says where its words belong. If not, `allocations` are only assumed.
  bool shows_areas() const;
};

/// Our own layout, which the emulator sends by default. It is not Panasonic's.
const Layout& reference_layout();

/// `source` names the file in errors.
Layout parse_layout(std::string_view toml, const std::string& source);
std::string to_toml(const Layout& layout);

}  // namespace mewlink::w0
