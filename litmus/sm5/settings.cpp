#include "litmus/sm5/settings.hpp"

#include <algorithm>
#include <utility>

#include "litmus/sm5/grammar/test.hpp"
#include "litmus/sm5/resolve/setup.hpp"
#include "litmus/source.hpp"
#include "model/support/refusal.hpp"

namespace shoal {

// The grammar reads whole tests, so the statements are put in one, and positions moved back.
void apply_settings(std::span<const std::string> settings, Test& test) {
  if (settings.empty()) return;
  std::string lines;
  for (const std::string& setting : settings) {
    const bool is_ended = setting.find_last_not_of(' ') == setting.rfind(';') && !setting.empty();
    lines += setting + (is_ended ? "\n" : ";\n");
  }
  const SourcePtr given = make_source("--set", std::move(lines));
  constexpr std::string_view head = "SM5 settings\n{\n";
  const std::string text = std::string(head) + given->text + "}\nP0;\nret;\nexists (0:r0.x=0)\n";
  const SourcePtr source = std::exchange(test.source, given);  // A `file` is found from here.
  try {
    const syntax::Test written = grammar::read_test(text);
    for (const syntax::Setting& setting : written.settings) {
      if (const auto* statement = std::get_if<syntax::Statement>(&setting)) {
        refuse(statement->mnemonic.position, "this is not a setting",
               "The settings are cb0 = [1, 2], u0.size = 3, 2 and u0.counter = 5.");
      }
    }
    resolve::assign_all(written.settings, test);
  } catch (const Refusal& refusal) {
    const std::size_t offset = std::clamp<std::size_t>(refusal.position.offset, head.size(),
                                                       head.size() + given->text.size() - 1);
    throw InputError(*given, {static_cast<std::uint32_t>(offset - head.size())},
                     std::string(refusal.what()) + " (for " + source->path + ")", refusal.rule);
  }
  test.source = source;
}

}  // namespace shoal
