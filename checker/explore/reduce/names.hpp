// Opaque names for values that depend on the order of a run, in the manner of scalarsets (Ip and
// Dill, "Better verification through symmetry", 1996).
//
// A *pool* is a list of rows, and each *draw* gets a different row. In the run at hand draw k gets
// row k, but another order of the run *arranges* them otherwise. A name is one field of one draw.
// The run stands for all arrangements if everything that it does with the names is the same under
// each.
#pragma once

#include <functional>
#include <unordered_map>
#include <vector>

#include "checker/explore/inputs.hpp"

namespace shoal::explore {

struct Draw {
  std::uint32_t pool = none;
  std::uint32_t index = none;  // None stands for whichever draw, so that alike terms are equal.

  auto operator<=>(const Draw&) const = default;
};

using Row = std::vector<Cell>;

struct Pool {
  std::uint32_t site = 0;  // The step that gave rise to it.
  std::vector<Row> rows{};
  /// For a counter, what each draw added. If these differ, another order gives other rows.
  std::vector<Word> sizes{};
  bool is_open = false;  // It may get more draws.

  // Set when a counter is closed.
  std::int64_t unit =
      0;  // The greatest common divisor of the sizes, with their sign; 0 if that is mixed.
  std::uint64_t units = 0;
  bool has_one_size = true;

  [[nodiscard]] std::uint64_t units_of(std::uint32_t draw) const {
    return static_cast<std::uint64_t>(static_cast<std::int32_t>(sizes[draw]) / unit);
  }
};

/// It is also the interpreter's value domain in a proof, apart from what `Inputs` decides.
class Names {
 public:
  /// `spend` is told of the work that is done.
  Names(const System& system, term::Terms& terms, std::function<void(std::uint64_t)> spend);

  std::uint32_t add_pool(Pool pool);
  Pool& pool(std::uint32_t id) { return pools_[id]; }
  void close(std::uint32_t id);

  Cell name(Draw draw, std::uint32_t field = 0);
  /// A word of which nothing is known, to try code on. It belongs to no real pool.
  Cell probe(std::uint32_t number) { return name({0, number}); }

  bool has_names(Cell cell) { return cell.is_term() && facts_of(cell).draws != 0; }
  /// Whether it has names of whichever draw.
  bool has_unnumbered(Cell cell) { return cell.is_term() && facts_of(cell).is_unnumbered; }
  bool has_probe(Cell cell) { return cell.is_term() && facts_of(cell).has_probe; }
  /// Whether it is a word once each probe is.
  bool has_only_probes(Cell cell) {
    return cell.is_term() ? facts_of(cell).has_only_probes : cell.is_word();
  }
  /// The draw, if the cell has names of exactly one.
  std::optional<Draw> only_draw(Cell cell);
  /// Sorted.
  std::vector<Draw> draws_in(Cell cell);
  /// Whether it is defined, whatever its names stand for.
  bool is_total(Cell cell) { return cell.is_term() ? facts_of(cell).is_total : cell.is_word(); }

  Cell compute(Primitive primitive, Cell a, Cell b, Cell c = {});
  /// All ones if the cell is not zero, which is all that a branch asks of it.
  Cell truth(Cell cell) { return has_names(cell) ? compute(Primitive::Less, Cell(), cell) : cell; }
  /// The operation and the operands, if the cell is computed.
  std::optional<std::pair<Primitive, std::array<Cell, 3>>> parts_of(Cell cell) const;
  /// `cell` less `base`, if that is plainly a constant.
  std::optional<Word> offset_from(Cell cell, Cell base) const;

  /// The cell with the names of one draw replaced.
  Cell with_row(Cell cell, Draw draw, const Row& row);
  Cell with_draw(Cell cell, Draw from, std::uint32_t index);
  /// The same term for whichever draw.
  Cell generic(Cell cell, Draw draw) { return with_draw(cell, draw, none); }

  /// What it is in the run at hand.
  Cell representative(Cell cell);
  /// What it is under every arrangement, if that can be shown by trying each row.
  std::optional<Cell> uniform(Cell cell);

 private:
  struct Symbol {
    Draw draw;
    std::uint32_t field;
  };
  struct Facts {
    Draw draw{};
    std::uint8_t draws = 0;  // 0, 1, or 2 for more.
    bool is_total = true;
    bool is_unnumbered = false;
    bool has_probe = false;
    bool has_only_probes = true;  // And words.
  };

  const Facts& facts_of(Cell cell);
  [[nodiscard]] const Symbol* symbol_of(const term::Term& term) const;
  /// `image` gives what a name becomes, or nothing to keep it. With `only`, it is asked of just the
  /// names for which that holds.
  Cell substitute(Cell cell, const std::function<std::optional<Cell>(const Symbol&)>& image,
                  bool Facts::*only = nullptr);
  std::optional<Cell> uniform_over(Cell cell, Draw draw);

  const System& system_;
  term::Terms& terms_;
  Inputs inputs_;
  std::function<void(std::uint64_t)> spend_;
  std::vector<Pool> pools_{1};
  std::vector<Symbol> symbols_;
  HashIndex labels_;
  std::vector<Facts> facts_;
  std::unordered_map<std::uint64_t, std::optional<Cell>> uniform_;
  std::map<std::pair<std::uint32_t, Word>, std::uint32_t> first_of_size_;
  std::vector<std::pair<std::uint64_t, Cell>> images_;  // By term, with the substitution's number.
  std::uint64_t substitutions_ = 0;
};

}  // namespace shoal::explore
