#pragma once

// An emulated PLC's memory and mode. It runs no program.

#include <map>

#include "core/link/link_area.h"
#include "core/protocols/catalog/models.h"

namespace mewlink::emulator {

class Plc {
 public:
  Plc(Model model, Unit unit, Duration scan);
  virtual ~Plc() = default;

  Model model() const { return model_; }
  Unit unit() const { return unit_; }
  Duration scan() const { return scan_; }
  virtual bool runs() const { return runs_; }
  virtual void set_runs(bool runs) { runs_ = runs; }

  /// Whether a master may read, or write, all of them.
  bool holds(std::span<const Span> spans) const;
  bool lets_write(std::span<const Span> spans) const;

  // These are the PLC's own, and check nothing.
  std::uint32_t get(Address address) const;
  void set(Address address, std::uint32_t value);
  std::vector<std::uint32_t> read(std::span<const Span> spans) const;
  void write(std::span<const Span> spans, std::span<const std::uint32_t> values);

 protected:
  virtual Word word(std::string_view store, int index) const;
  virtual void set_word(std::string_view store, int index, Word value);

 private:
  Model model_;
  Unit unit_;
  Duration scan_;
  bool runs_;
  std::map<std::pair<std::string_view, int>, Word> words_;
};

}  // namespace mewlink::emulator
