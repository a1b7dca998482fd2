#include "checker/run/sim/memory.hpp"

#include <algorithm>
#include <utility>
#include "model/support/invariant.hpp"

namespace shoal::sim {
namespace {

std::uint64_t hash_of(const Address& address) {
  const auto [x, y, z] = address.place;
  return mix(mix(std::uint64_t{address.group} << 32 | address.memory, std::uint64_t{y} << 32 | z),
             x);
}

}  // namespace

WeakMemory::WeakMemory(const System& system, Rows& rows, Random& random, bool ignores_glc)
    : system_(system), rows_(rows), random_(random), ignores_glc_(ignores_glc) {
  for (const Invocation& invocation : system.invocations)
    caches_.resize(std::max<std::size_t>(caches_.size(), invocation.group + 1));
}

void WeakMemory::reset(Mask lanes) {
  lanes_ = lanes;
  cells_.clear();
  cell_index_.clear();
  lines_.clear();
  line_index_.clear();
  havocked_.clear();
  for (Cache& cache : caches_) {
    cache.coherent.clear();
    cache.holding.clear();
    cache.synced = 0;
  }
}

Address WeakMemory::owned(Address address) const {
  if (!system_.memories[address.memory].per_group) address.group = 0;
  return address;
}

// 7.14.4
bool WeakMemory::poisons_foreign_words(MemoryId memory) const {
  const Tags tags = system_.memories[memory].tags;
  return tags.has(Tag::Uav) && !tags.has(Tag::Glc) && caches_.size() > 1;
}

std::uint32_t WeakMemory::cell_of(const Address& used) {
  const Address address = owned(used);
  const std::uint64_t hash = hash_of(address);
  const auto matches = [&](std::uint32_t cell) { return cells_[cell].address == address; };
  if (const auto cell = cell_index_.find(hash, matches)) return *cell;

  const Memory& memory = system_.memories[address.memory];
  SHOAL_ASSERT(!memory.size || address.place[0] < *memory.size);
  Cell cell{address, rows_.add(), 0};
  rows_.fill(cell.row, memory.initial(address.place[0]), lanes_);
  for (Mask rest = memory.contents.is_any(address.place[0]) ? lanes_ : 0; rest != 0;
       rest &= rest - 1)
    rows_.set(cell.row, first_lane(rest), random_.word());
  if (const auto havocked = havocked_.find({address.memory, address.group});
      havocked != havocked_.end())
    rows_.poison(cell.row, havocked->second);
  if (poisons_foreign_words(address.memory)) rows_.fill(cell.writer = rows_.add(), 0, lanes_);
  const auto id = static_cast<std::uint32_t>(cells_.size());
  cell_index_.add(hash, id);
  cells_.push_back(cell);
  return id;
}

std::uint32_t WeakMemory::line_of(const Address& address) {
  const std::uint64_t hash = hash_of(address);
  const auto matches = [&](std::uint32_t line) { return lines_[line].address == address; };
  if (const auto line = line_index_.find(hash, matches)) return *line;

  const Memory& memory = system_.memories[address.memory];
  const auto id = static_cast<std::uint32_t>(lines_.size());
  Line line{address, cell_of(address), rows_.add()};
  Cache& cache = caches_[address.group];
  const bool is_coherent = memory.tags.has(Tag::Glc) && !ignores_glc_;
  if (is_coherent) cache.coherent.push_back(id);
  // The cache may have had the word from the start.
  if (havocked_.empty() && !memory.contents.is_any(address.place[0])) {
    line.valid = lanes_ & random_.bits() & ~(is_coherent ? cache.synced : 0);
    rows_.fill(line.row, memory.initial(address.place[0]), line.valid);
  }
  Cell& cell = cells_[line.cell];
  line.overtaken = line.valid & cell.stored;
  if (cell.line_count < cell.lines.size()) cell.lines[cell.line_count++] = id;
  line_index_.add(hash, id);
  lines_.push_back(line);
  return id;
}

void WeakMemory::write(std::uint32_t cell, std::uint32_t group, RowId value, Mask lanes) {
  rows_.copy(cells_[cell].row, value, lanes);
  if (cells_[cell].writer != 0) rows_.fill(cells_[cell].writer, group + 1, lanes);
}

void WeakMemory::write_back(Line& line, Mask lanes) {
  lanes &= line.held;
  line.held &= ~lanes;
  if ((lanes & line.overtaken) != 0) lanes &= ~(line.overtaken & random_.bits());
  if (lanes == 0) return;
  write(line.cell, line.address.group, line.row, lanes);
  Cell& cell = cells_[line.cell];
  cell.stored |= lanes;
  for (std::size_t i = 0; i < cell.line_count; ++i)
    lines_[cell.lines[i]].overtaken |= lanes & lines_[cell.lines[i]].valid;
  line.overtaken &= ~lanes;
}

void WeakMemory::evict(Line& line, Mask lanes) {
  write_back(line, lanes);
  line.valid &= ~lanes;
  line.overtaken &= ~lanes;
}

void WeakMemory::load(RowId result, const Address& address, Mask lanes) {
  if (!system_.memories[address.memory].tags.has(Tag::Uav))
    return rows_.copy(result, row_of(address), lanes);
  Line& line = lines_[line_of(address)];
  const Mask missed = lanes & ~line.held & (~line.valid | random_.bits());
  const Cell& cell = cells_[line.cell];
  rows_.copy(line.row, cell.row, missed);
  if (cell.writer != 0) {
    rows_.poison(line.row, missed & ~rows_.equal_to(cell.writer, 0, missed) &
                               ~rows_.equal_to(cell.writer, address.group + 1, missed));
  }
  line.valid |= missed;
  line.overtaken &= ~missed;
  rows_.copy(result, line.row, lanes);
}

void WeakMemory::store(const Address& address, RowId value, Mask lanes) {
  if (system_.memories[address.memory].per_group) return write_through(address, value, lanes);
  const std::uint32_t id = line_of(address);
  Line& line = lines_[id];
  rows_.copy(line.row, value, lanes);
  line.valid |= lanes;
  line.held |= lanes;
  if (!std::exchange(line.is_listed, true)) caches_[address.group].holding.push_back(id);
}

void WeakMemory::read_through(RowId result, const Address& address, Mask lanes) {
  if (!system_.memories[address.memory].per_group) evict(lines_[line_of(address)], lanes);
  rows_.copy(result, row_of(address), lanes);
}

void WeakMemory::write_through(const Address& address, RowId value, Mask lanes) {
  if (!system_.memories[address.memory].per_group) evict(lines_[line_of(address)], lanes);
  write(cell_of(address), address.group, value, lanes);
}

void WeakMemory::havoc(MemoryId memory, std::uint32_t group, Mask lanes) {
  for (Line& line : lines_) {
    if (line.address.memory == memory && line.address.group == group) evict(line, lanes);
  }
  const std::uint32_t owner = owned({memory, group, {}}).group;
  for (const Cell& cell : cells_) {
    if (cell.address.memory == memory && cell.address.group == owner) rows_.poison(cell.row, lanes);
  }
  havocked_[{memory, owner}] |= lanes;
}

void WeakMemory::sync_globally(std::uint32_t group, Mask lanes) {
  for (const std::uint32_t line : caches_[group].coherent) evict(lines_[line], lanes);
  caches_[group].synced |= lanes;
}

Mask WeakMemory::drift(std::uint32_t group, unsigned rarity) {
  Mask held = 0;
  std::erase_if(caches_[group].holding, [&](std::uint32_t id) {
    Line& line = lines_[id];
    write_back(line, random_.sparse_bits(rarity));
    held |= line.held;
    line.is_listed = line.held != 0;
    return !line.is_listed;
  });
  return held;
}

std::uint64_t WeakMemory::fingerprint(unsigned lane) const {
  std::uint64_t hash = 0;
  for (const Cell& cell : cells_) hash = mix(hash + 1, rows_.get(cell.row, lane).key());
  return hash;
}

}  // namespace shoal::sim
