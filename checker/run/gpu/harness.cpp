#include "checker/run/gpu/harness.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "checker/run/gpu/stages.hpp"
#include "litmus/export/implied.hpp"
#include "litmus/export/translate/translate.hpp"
#include "litmus/listing.hpp"
#include "litmus/report/verdict.hpp"
#include "litmus/sm5/directives.hpp"
#include "litmus/sm5/dxbc/dxbc.hpp"
#include "model/sm5/lower/reach.hpp"
#include "model/sm5/spelling.hpp"
#include "model/support/refusal.hpp"

namespace shoal::gpu {
namespace {

using runner::Job;
using runner::Plan;

/// From the fastest way to run a test to the most general.
constexpr std::array<Room, 4> rooms = {
    {{true, 64}, {false, 1 << 12}, {false, 1 << 18}, {false, 1 << 24}}};

Shader complete_shader(std::string listing) {
  Shader shader =
      parse_shader(std::make_shared<const Source>(Source{"harness", std::move(listing)}));
  add_implied_declarations(shader);
  return shader;
}

std::string compile(const Shader& shader, Job::Language language) {
  return language == Job::Language::Glsl ? format_glsl(shader) : dxbc::assemble(shader);
}

void assign_bindings(const Declarations& declarations, Plan& plan) {
  using Kind = runner::Resource::Kind;
  for (runner::Resource& resource : plan.resources) {
    const RegisterFile file = resource.is_written()             ? RegisterFile::Uav
                              : resource.kind == Kind::ReadOnly ? RegisterFile::Resource
                                                                : RegisterFile::ConstantBuffer;
    resource.binding = declarations.find_view(file, resource.slot).value();
    if (resource.kind == Kind::Counter)
      resource.binding += static_cast<Word>(declarations.views.size());
  }
}

/// Windows resets a GPU whose launch takes 2 s. At a microsecond for each round of one invocation,
/// and 5 ns for each round of them all, these keep a launch whose loops never end under 0.4 s.
Word rounds_within_watchdog(const Layout& layout) {
  constexpr std::uint64_t of_one = 1 << 18;
  constexpr std::uint64_t of_all = 1 << 26;
  constexpr std::uint64_t fewest = 16;
  const std::uint64_t invocations = std::uint64_t{layout.instances} * layout.invocations;
  return static_cast<Word>(std::clamp(of_all / invocations, fewest, of_one));
}

Plan make_plan(const Test& test, Layout layout, Job::Language language) {
  if (language == Job::Language::Dxbc) layout.most_rounds = rounds_within_watchdog(layout);
  Plan plan{
      .instances = layout.instances, .invocations = layout.invocations, .record = layout.record()};
  describe_memory(test, layout, plan);
  std::string listing = spell(Profile{test.declarations.profile.stage}) + '\n';
  if (has_global_flag(test.declarations, global_flag::refactoring))
    listing += "dcl_globalFlags refactoringAllowed\n";
  for (const Directive& directive : test.declarations.directives) {
    if (directive.opcode == dcl::immediate_constants) listing += format_directive(directive) + '\n';
  }
  listing += declare_views(layout);
  for (const auto& [number, length] : test.declarations.arrays)
    listing += fmt::format("dcl_indexableTemp x{}[{}], 4\n", number, length);
  listing += harness_code(test, layout, plan);
  try {
    const Shader shader = complete_shader(listing);
    assign_bindings(shader.declarations, plan);
    plan.shader = compile(shader, language);
  } catch (const InputError& error) {
    throw DeviceError(
        DeviceError::Kind::Unsupported,
        fmt::format("in the harness, {}. {}", error.diagnostic().message, error.diagnostic().rule));
  }
  if (plan.stage == Plan::Stage::Pixel)
    plan.vertex_shader = compile(complete_shader(triangles_listing(test)), language);
  return plan;
}

}  // namespace

Job empty_job(const Test& test, const RunOptions& options, Job::Language language) {
  Job job{.title = fmt::format("Test {} {}", test.name, claim(test.question.quantifier)),
          .language = language,
          .instances = options.instances,
          .seed = options.seed};
  if (options.seconds)
    job.milliseconds =
        1 + static_cast<std::uint64_t>(std::clamp(options.seconds->count() * 1000, 0.0, 1e12));
  for (const Name& name : test.question.names)
    job.names.push_back({name.text, name.is_signed ? 1U : 0U});
  return job;
}

Job make_job(const Test& test, const RunOptions& options, Job::Language language) {
  within(source_of_code(test), [&] {
    if (test.dispatch) lowering::require_within_reach(test.dispatch->code, test.declarations);
    for (const Column& column : test.columns)
      lowering::require_within_reach(column.code, test.declarations);
  });
  Job job = empty_job(test, options, language);
  const bool all_have_sizes = std::all_of(
      test.declarations.views.begin(), test.declarations.views.end(), [](const View& view) {
        return view.contents || view.file == RegisterFile::Shared ||
               view.layout == View::Layout::Constants;
      });
  for (const Room room : rooms) {
    try {
      job.plans.push_back(make_plan(test, lay_out(test, room, options.instances), language));
      if (!room.packed && all_have_sizes) break;
    } catch (const NoRoom&) {
      continue;
    }
  }
  if (job.plans.empty())
    throw DeviceError(DeviceError::Kind::Unsupported,
                      "it reaches too far into a view that has no size; give that one contents");
  return job;
}

}  // namespace shoal::gpu
