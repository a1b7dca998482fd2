#include "checker/support/state_set.hpp"

#include <algorithm>

namespace shoal {
namespace {

// Any smaller byte is a value by itself.
constexpr unsigned char four_bytes_follow = 0xfe;
constexpr unsigned char undefined_byte = 0xff;

std::uint64_t big_endian(std::string_view bytes, std::size_t count) {
  std::uint64_t number = 0;
  for (std::size_t i = 0; i < count; ++i)
    number = number << 8 | (i < bytes.size() ? static_cast<unsigned char>(bytes[i]) : 0U);
  return number;
}

}  // namespace

StateSet::StateSet(std::span<const Name> names) : scratch_(5 * names.size(), '\0') {
  flips_.reserve(names.size());
  for (const Name& name : names) flips_.push_back(name.is_signed ? 0x80000000 : 0);
}

std::string_view StateSet::pack(std::span<const Value> state) {
  char* out = scratch_.data();
  const Word* flip = flips_.data();
  for (const Value value : state) {
    const std::uint64_t rank = value.key() ^ *flip++;
    if (rank < four_bytes_follow) {
      *out++ = static_cast<char>(rank);
    } else if (value.defined()) {
      *out++ = static_cast<char>(four_bytes_follow);
      for (int shift = 24; shift >= 0; shift -= 8) *out++ = static_cast<char>(rank >> shift);
    } else {
      *out++ = static_cast<char>(undefined_byte);
    }
  }
  return {scratch_.data(), static_cast<std::size_t>(out - scratch_.data())};
}

void StateSet::unpack(std::string_view packed, std::span<Value> state) const {
  for (std::size_t i = 0; i < state.size(); ++i) {
    const auto first = static_cast<unsigned char>(packed.front());
    packed.remove_prefix(1);
    if (first == four_bytes_follow) {
      state[i] = static_cast<Word>(big_endian(packed, 4)) ^ flips_[i];
      packed.remove_prefix(4);
    } else {
      state[i] = first == undefined_byte ? Value::undefined() : first ^ flips_[i];
    }
  }
}

void StateSet::add(std::span<const Value> state) {
  add_if(state, [] { return true; });
}

void StateSet::add_all(StateSet other) {
  if (other.size() > size()) std::swap(*this, other);
  for (std::size_t i = 0; i < other.size(); ++i) add_packed_if(other.row(i), [] { return true; });
}

States StateSet::sorted() const {
  std::vector<std::pair<std::uint64_t, std::size_t>> order(size());
  for (std::size_t i = 0; i < size(); ++i) order[i] = {big_endian(row(i), 8), i};
  std::sort(order.begin(), order.end(), [&](const auto& a, const auto& b) {
    return a.first != b.first ? a.first < b.first : row(a.second) < row(b.second);
  });
  States states(flips_.size());
  states.reserve(size());
  std::vector<Value> state(flips_.size());
  for (const auto& [key, index] : order) {
    unpack(row(index), state);
    states.add(state);
  }
  return states;
}

}  // namespace shoal
