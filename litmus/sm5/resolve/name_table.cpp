#include "litmus/sm5/resolve/name_table.hpp"

#include "litmus/sm5/resolve/name.hpp"

namespace shoal::resolve {

NameTable::Key NameTable::key(const Referent& referent) const {
  if (const auto* name = std::get_if<RegisterName>(&referent)) {
    return {0, name->invocation, name->number, name->component};
  }
  const auto* word = std::get_if<WordName>(&referent);
  const View& view =
      declarations_->views[word != nullptr ? word->view : std::get<CounterName>(referent).view];
  // Shared memory is spelled with an invocation first, so it follows the registers.
  const auto rank = view.file == RegisterFile::Shared ? 1 : static_cast<std::uint32_t>(view.file);
  if (word == nullptr) return {rank, 0, view.number, 1};
  const auto [x, y, z] = word->address;
  return {rank, word->invocation, view.number, 0, x, y, z};
}

NameId NameTable::use(const Referent& referent, bool listed, bool is_signed) {
  const NameId fresh{static_cast<std::uint32_t>(entries_.size())};
  Entry& entry = entries_.try_emplace(key(referent), Entry{referent, fresh}).first->second;
  entry.listed = entry.listed || listed;
  entry.is_signed = entry.is_signed || is_signed;
  ++uses_;
  return entry.id;
}

void NameTable::finish(Test& test) const {
  Question& question = test.question;
  std::vector<std::uint32_t> final_ids(entries_.size());
  for (const bool listed : {true, false}) {
    for (const auto& [order, entry] : entries_) {
      if (entry.listed != listed) continue;
      final_ids[entry.id.index] = static_cast<std::uint32_t>(question.names.size());
      question.names.push_back({spell(entry.referent, *declarations_), entry.is_signed});
      test.referents.push_back(entry.referent);
    }
    if (listed) question.listed = question.names.size();
  }
  question.renumber(final_ids);
}

}  // namespace shoal::resolve
