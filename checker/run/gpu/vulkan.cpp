#include "checker/run/gpu/vulkan.hpp"

#include <algorithm>

#include "checker/run/gpu/harness.hpp"
#include "checker/run/gpu/layout.hpp"
#include "checker/run/gpu/session.hpp"
#include "checker/runners/wire.hpp"
#include "litmus/export/translate/translate.hpp"
#include "litmus/shaders/load.hpp"
#include "litmus/sm5/dxbc/dxbc.hpp"
#include "litmus/spirv/read.hpp"

namespace shoal {
namespace {

std::string vulkan_runner() {
  return gpu::find_runner("shoal-vulkan",
                          "libvulkan-dev glslang-dev spirv-tools libvkd3d-dev mesa-vulkan-drivers")
      .string();
}

Run run_in_language(const Test& test, const RunOptions& options, runner::Job::Language language) {
  const gpu::Launch launch{{vulkan_runner(), "--adapter", options.adapter, "-"}};
  return gpu::run_job(launch, gpu::make_job(test, options, language), options);
}

std::string compiled_by_runner(const runner::Job& job) {
  std::string bytes;
  for (const std::string& text : gpu::ask({{vulkan_runner(), "--compile"}}, encode(job), "Word ")) {
    const auto word = static_cast<Word>(std::stoul(text));
    for (int shift = 0; shift < 32; shift += 8) bytes += static_cast<char>(word >> shift);
  }
  return bytes;
}

}  // namespace

Run run_on_vulkan(const Test& test, const RunOptions& options) {
  return run_in_language(test, options, runner::Job::Language::Glsl);
}

Run run_through_vkd3d(const Test& test, const RunOptions& options) {
  Run run = run_in_language(test, options, runner::Job::Language::Dxbc);
  run.device += " through vkd3d";
  return run;
}

std::vector<std::string> vulkan_adapters() {
  return gpu::ask({{vulkan_runner(), "--list"}}, "", "Adapter ");
}

std::string format_spirv(const Shader& shader) {
  using enum runner::Plan::Stage;
  const Stage stage = shader.declarations.profile.stage;
  runner::Job job;
  job.plans.push_back({stage == Stage::Pixel    ? Pixel
                       : stage == Stage::Vertex ? Vertex
                                                : Compute,
                       format_glsl(shader)});
  return compiled_by_runner(job);
}

std::string translate_by_vkd3d(const Shader& shader) {
  using runner::Resource;
  runner::Job job{.language = runner::Job::Language::Dxbc,
                  .plans = {{.shader = dxbc::assemble(shader)}}};
  const std::vector<View>& views = shader.declarations.views;
  for (Word i = 0; i < views.size(); ++i) {
    const View& view = views[i];
    if (view.file == RegisterFile::Shared || view.file == RegisterFile::ImmediateConstants)
      continue;
    std::vector<Resource>& resources = job.plans[0].resources;
    resources.push_back({.kind = view.file == RegisterFile::Uav        ? Resource::Kind::Uav
                                 : view.file == RegisterFile::Resource ? Resource::Kind::ReadOnly
                                                                       : Resource::Kind::Constants,
                         .shape = view.dimension == View::Dimension::Buffer
                                      ? Resource::Shape::Buffer
                                      : Resource::Shape::Plane,
                         .slot = view.number,
                         .binding = i});
    if (view.file == RegisterFile::Uav)
      resources.push_back({.kind = Resource::Kind::Counter,
                           .slot = view.number,
                           .binding = i + static_cast<Word>(views.size())});
  }
  return compiled_by_runner(job);
}

Run run_module(const Test& test, const ShaderOptions& shaders, const RunOptions& options) {
  const auto refuse = [](const std::string& why) {
    return DeviceError(DeviceError::Kind::Unsupported, why);
  };
  const Source file = read_shader_file(test.dispatch->source->path);
  if (!spirv::is_module(file.text) && test.declarations.language != Language::Glsl)
    throw refuse("of the source languages, Vulkan runs SPIR-V and GLSL");
  const spirv::Runnable runnable = spirv::prepare_to_run(file, shaders);
  if (!runnable.obstacle.empty()) throw refuse(runnable.obstacle);

  runner::Job job = gpu::empty_job(test, options, runner::Job::Language::Spirv);
  runner::Plan& plan =
      job.plans.emplace_back(runner::Plan{.shader = runnable.module,
                                          .launch = test.dispatch->groups,
                                          .group_size = test.declarations.group_shape(),
                                          .invocations = 0});
  try {
    gpu::describe_memory(test, gpu::lay_out(test, {false, 1 << 16}, 1), plan);
  } catch (const gpu::NoRoom&) {
    throw refuse("it reaches too far into a buffer that has no size; give that one contents");
  }
  if (std::any_of(plan.probes.begin(), plan.probes.end(),
                  [](const runner::Probe& probe) { return probe.resource == 0; }))
    throw refuse("a module that runs as it is shows only its buffers and images");
  const std::vector<View>& views = test.declarations.views;
  auto resource = plan.resources.begin();
  resource->binding = static_cast<Word>(views.size());  // The module knows nothing of this one.
  for (Word i = 0; i < views.size(); ++i) {
    if (views[i].file == RegisterFile::Shared || views[i].file == RegisterFile::ImmediateConstants)
      continue;
    (++resource)->binding = i == runnable.push_constants ? runner::pushed : i;
    if (resource->binding == runner::pushed && !resource->any.empty())
      throw refuse("a push constant is `any`");
  }
  return gpu::run_job({{vulkan_runner(), "--adapter", options.adapter, "-"}}, job, options);
}

}  // namespace shoal
