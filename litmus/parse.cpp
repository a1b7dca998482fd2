#include "litmus/parse.hpp"

#include "litmus/io/dialect.hpp"
#include "litmus/io/mistaken.hpp"
#include "litmus/sm5/grammar/test.hpp"
#include "litmus/sm5/resolve/columns.hpp"
#include "litmus/sm5/resolve/declaration.hpp"
#include "litmus/sm5/resolve/dispatch.hpp"
#include "litmus/sm5/resolve/question.hpp"
#include "litmus/sm5/resolve/setup.hpp"
#include "litmus/sm5/resolve/shader.hpp"
#include "litmus/sm5/resolve/signs.hpp"
#include "litmus/source.hpp"
#include "model/sm5/validate/validate.hpp"
#include "model/support/refusal.hpp"

namespace shoal {

Test parse_test(SourcePtr source) { return parse_test_with(std::move(source), {}); }

Test parse_test_with(SourcePtr source, const ShaderOptions& options) {
  refuse_vulkan(*source);
  if (!grammar::is_test(source->text)) refuse_if_mistaken(*source);
  Test test;
  test.source = std::move(source);
  within(*test.source, [&] {
    const syntax::Test written = grammar::read_test(test.source->text);
    test.name = written.name.text;
    test.description = written.description.text;
    resolve::declare_all(written.settings, test);
    if (const auto* table = std::get_if<syntax::Table>(&written.program)) {
      test.columns = resolve::columns(table->heads, table->rows);
    } else {
      resolve::dispatch(std::get<syntax::Dispatch>(written.program), options, test);
    }
    for (const syntax::Setting& setting : written.settings) {
      const auto* statement = std::get_if<syntax::Statement>(&setting);
      if (statement != nullptr && !test.declarations.is_kernel() && resolve::profile(*statement))
        resolve::require_shader_model_5(test.declarations.profile, statement->mnemonic.position);
    }
    // Contents and names are measured against the declarations, so those must be sound by now.
    test.warnings = validate(test);
    resolve::require_few_invocations(test);
    const std::vector<Referent> negatives = resolve::assign_all(written.settings, test);
    resolve::ask(written.question, test);
    resolve::mark_signed_names(negatives, test);
  });
  return test;
}

Test load_test(const std::filesystem::path& path) { return parse_test(read_source(path)); }

}  // namespace shoal
