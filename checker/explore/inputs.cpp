#include "checker/explore/inputs.hpp"

#include "checker/support/budget.hpp"

namespace shoal::explore {

Word Inputs::guess(std::uint64_t memory, std::uint64_t index) const {
  constexpr std::array<Word, 8> edges = {0, 1, 2, 3, 0x7fffffff, 0x80000000, 0xfffffffe, all_ones};
  const std::uint64_t bits = scramble({*seed_, memory, index});
  switch (*seed_ % 3) {
    case 0: return edges[bits % edges.size()];
    case 1: return static_cast<Word>(bits % 16);
    default: return static_cast<Word>(bits);
  }
}

Cell Inputs::initial(MemoryId id, Cell index) {
  const Memory& memory = system_->memories[id];
  if (index.is_word() && !memory.contents.is_any(index.word())) return memory.initial(index.word());
  if (index.is_word() && seed_) return shoal::Value(guess(id, index.word()));
  return Cell::of(terms_->initial(system_->memories, id, index.term(*terms_)), *terms_);
}

Cell Inputs::arbitrary(const step::Arbitrary& step) {
  if (step.common != 0) {
    return seed_ ? shoal::Value(guess(system_->memories.size() + 1, step.common))
                 : Cell::of(terms_->common(step.common), *terms_);
  }
  return seed_ ? shoal::Value(guess(system_->memories.size(), arbitraries_++))
               : Cell::of(terms_->arbitrary(arbitraries_++), *terms_);
}

Cell Inputs::freeze(const step::Freeze& step, Cell /*value*/, Cell address) {
  concrete(address);
  if (!seed_) throw OutOfReach("an access has an undefined address");
  return shoal::Value(draw() % 4 == 0 ? 1
                                      : step.unit * static_cast<Word>(draw() % (step.last + 1ULL)));
}

Value Inputs::concrete(Cell cell) {
  if (cell.is_term())
    throw OutOfReach("a branch or an address depends on an `any` word or an arbitrary value");
  return cell.value();
}

std::vector<InputWord> Inputs::guessed() const {
  std::vector<InputWord> words;
  for (MemoryId id = 0; seed_ && id < system_->memories.size(); ++id) {
    const Memory& memory = system_->memories[id];
    for (Word index = 0; index < memory.contents.any.size(); ++index) {
      if (memory.contents.any[index]) words.push_back({memory.name, index, guess(id, index)});
    }
  }
  return words;
}

}  // namespace shoal::explore
