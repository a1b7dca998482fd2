#include "checker/run/gpu/vulkan.hpp"

#include "checker/run/gpu/harness.hpp"
#include "checker/run/gpu/session.hpp"
#include "checker/runners/wire.hpp"
#include "litmus/export/translate/translate.hpp"

namespace shoal {
namespace {

std::string vulkan_runner() {
  return gpu::find_runner("shoal-vulkan",
                          "libvulkan-dev glslang-dev spirv-tools libvkd3d-dev mesa-vulkan-drivers").string();
}

Run run_in_language(const Test& test, const RunOptions& options, runner::Job::Language language) {
  const gpu::Launch launch{{vulkan_runner(), "--adapter", options.adapter, "-"}};
  return gpu::run_job(launch, gpu::make_job(test, options, language), options);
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
  std::string bytes;
  for (const std::string& text : gpu::ask({{vulkan_runner(), "--compile"}}, encode(job), "Word ")) {
    const auto word = static_cast<Word>(std::stoul(text));
    for (int shift = 0; shift < 32; shift += 8) bytes += static_cast<char>(word >> shift);
  }
  return bytes;
}

}  // namespace shoal
