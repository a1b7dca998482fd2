#include "model/sm5/subroutines.hpp"

#include "model/sm5/spelling.hpp"
#include "model/support/refusal.hpp"
#include "spec/rules.hpp"

namespace shoal {

Subroutines::Subroutines(const Code& code) : main_{0, static_cast<std::uint32_t>(code.size())} {
  Body* open = &main_;
  for (std::uint32_t i = 0; i < code.size(); ++i) {
    if (code[i].row->form != spec::Form::Subroutine) continue;
    const Operand& label = code[i].operands[0];
    const auto [entry, is_new] =
        labelled_.try_emplace({label.file, label.number}, Body{i + 1, open->end});
    if (!is_new) {
      refuse(label.position, spell(label.file, label.number) + " already labels a subroutine",
             cite(spec::rules::labels));
    }
    std::exchange(open, &entry->second)->end = i;
  }
}

Body Subroutines::called_by(const Instruction& call) const {
  const Operand& label = *call.find(spec::Role::Label);
  const auto found = labelled_.find({label.file, label.number});
  if (found != labelled_.end()) return found->second;
  refuse(label.position, "there is no label " + spell(label.file, label.number),
         cite(spec::rules::labels));
}

}  // namespace shoal
