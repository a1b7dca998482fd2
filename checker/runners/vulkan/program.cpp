#include "checker/runners/vulkan/program.hpp"

#include "checker/runners/vulkan/compile.hpp"
#include "checker/runners/vulkan/point_size.hpp"

namespace shoal::runner {
namespace {

constexpr VkRect2D whole_target{{0, 0}, {target_width, target_height}};

void require_support(const Gpu& gpu, const Plan& plan, Job::Language language) {
  const auto need = [](bool has, const std::string& what) {
    if (!has) throw Unsupported("the device lacks " + what);
  };
  need(gpu.has_memory_model || language != Job::Language::Glsl, "the Vulkan memory model");
  if (plan.stage == Plan::Stage::Pixel) {
    need(gpu.can_draw && gpu.features.fragmentStoresAndAtomics != 0, "stores in pixel shaders");
    need(gpu.can_demote || language != Job::Language::Glsl, "demotion to a helper invocation");
  } else if (plan.stage == Plan::Stage::Vertex) {
    need(gpu.can_draw && gpu.features.vertexPipelineStoresAndAtomics != 0,
         "stores in vertex shaders");
  }
  const auto [x, y, z] = plan.group_size;
  const auto& most = gpu.limits.maxComputeWorkGroupSize;
  need(x * y * z <= gpu.limits.maxComputeWorkGroupInvocations && x <= most[0] && y <= most[1] &&
           z <= most[2],
       "groups of this size");
  for (std::size_t axis = 0; axis < plan.launch.size() && plan.stage == Plan::Stage::Compute;
       ++axis)
    need(plan.launch[axis] <= gpu.limits.maxComputeWorkGroupCount[axis], "this many groups");
  need(plan.shared_bytes <= gpu.limits.maxComputeSharedMemorySize, "this much shared memory");
}

VkPipelineShaderStageCreateInfo make_stage(Objects& objects, const Plan& plan,
                                           Job::Language language, const std::string& shader,
                                           Plan::Stage stage) {
  Words code(shader.size() / sizeof(Word));
  if (language == Job::Language::Spirv) {
    shader.copy(reinterpret_cast<char*>(code.data()), code.size() * sizeof(Word));
  } else {
    code = language == Job::Language::Glsl ? compile_glsl(shader, stage)
                                           : translate_dxbc(shader, plan, objects.gpu.can_demote);
  }
  if (plan.stage == Plan::Stage::Vertex) code = with_point_size(code);
  constexpr std::array bits = {VK_SHADER_STAGE_COMPUTE_BIT, VK_SHADER_STAGE_FRAGMENT_BIT,
                               VK_SHADER_STAGE_VERTEX_BIT};
  auto info =
      blank<VkPipelineShaderStageCreateInfo>(VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO);
  info.stage = bits.at(static_cast<Word>(stage));
  info.module =
      objects.make(vkCreateShaderModule, vkDestroyShaderModule,
                   VkShaderModuleCreateInfo{VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, nullptr, 0,
                                            code.size() * sizeof(Word), code.data()});
  info.pName = "main";
  return info;
}

}  // namespace

Program::Program(Objects& objects, const Plan& plan, Job::Language language,
                 VkDescriptorSetLayout bindings)
    : plan_(plan) {
  require_support(objects.gpu, plan, language);
  auto layout = blank<VkPipelineLayoutCreateInfo>(VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO);
  layout.setLayoutCount = 1;
  layout.pSetLayouts = &bindings;
  for (const Resource& resource : plan.resources) {
    if (resource.binding != pushed) continue;
    pushed_ = resource.contents;
    pushed_.resize(resource.size);
  }
  const VkPushConstantRange range{VK_SHADER_STAGE_COMPUTE_BIT, 0,
                                  static_cast<Word>(pushed_.size() * sizeof(Word))};
  if (range.size > objects.gpu.limits.maxPushConstantsSize)
    throw Unsupported("the device lacks this many push constants");
  layout.pushConstantRangeCount = pushed_.empty() ? 0 : 1;
  layout.pPushConstantRanges = &range;
  layout_ = objects.make(vkCreatePipelineLayout, vkDestroyPipelineLayout, layout);
  std::vector stages = {make_stage(objects, plan, language, plan.shader, plan.stage)};
  if (plan.stage == Plan::Stage::Pixel)
    stages.push_back(make_stage(objects, plan, language, plan.vertex_shader, Plan::Stage::Vertex));
  if (plan.stage == Plan::Stage::Compute) {
    auto info = blank<VkComputePipelineCreateInfo>(VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO);
    info.stage = stages[0];
    info.layout = layout_;
    require(
        vkCreateComputePipelines(objects.gpu.device, VK_NULL_HANDLE, 1, &info, nullptr, &pipeline_),
        "compiling the shader");
  } else {
    make_graphics(objects, stages);
  }
  objects.own(pipeline_, vkDestroyPipeline);
}

// Only the stores of the shaders matter, so the pass has no attachments.
void Program::make_graphics(Objects& objects,
                            const std::vector<VkPipelineShaderStageCreateInfo>& stages) {
  const VkSubpassDescription subpass{};
  auto pass = blank<VkRenderPassCreateInfo>(VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO);
  pass.subpassCount = 1;
  pass.pSubpasses = &subpass;
  pass_ = objects.make(vkCreateRenderPass, vkDestroyRenderPass, pass);
  framebuffer_ =
      objects.make(vkCreateFramebuffer, vkDestroyFramebuffer,
                   VkFramebufferCreateInfo{VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO, nullptr, 0,
                                           pass_, 0, nullptr, target_width, target_height, 1});
  const bool has_pixels = plan_.stage == Plan::Stage::Pixel;
  const auto input = blank<VkPipelineVertexInputStateCreateInfo>(
      VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO);
  auto assembly = blank<VkPipelineInputAssemblyStateCreateInfo>(
      VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO);
  assembly.topology =
      has_pixels ? VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST : VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
  const VkViewport viewport{0, 0, target_width, target_height, 0, 1};
  const VkPipelineViewportStateCreateInfo viewports{
      VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO,
      nullptr,
      0,
      1,
      &viewport,
      1,
      &whole_target};
  auto raster = blank<VkPipelineRasterizationStateCreateInfo>(
      VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO);
  raster.rasterizerDiscardEnable = has_pixels ? VK_FALSE : VK_TRUE;
  raster.lineWidth = 1;
  auto samples = blank<VkPipelineMultisampleStateCreateInfo>(
      VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO);
  samples.rasterizationSamples = VK_SAMPLE_COUNT_1_BIT;
  auto info = blank<VkGraphicsPipelineCreateInfo>(VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO);
  info.stageCount = static_cast<Word>(stages.size());
  info.pStages = stages.data();
  info.pVertexInputState = &input;
  info.pInputAssemblyState = &assembly;
  info.pViewportState = &viewports;
  info.pRasterizationState = &raster;
  info.pMultisampleState = &samples;
  info.layout = layout_;
  info.renderPass = pass_;
  require(
      vkCreateGraphicsPipelines(objects.gpu.device, VK_NULL_HANDLE, 1, &info, nullptr, &pipeline_),
      "compiling the shaders");
}

void Program::launch(VkCommandBuffer commands, VkDescriptorSet set) const {
  const bool computes = plan_.stage == Plan::Stage::Compute;
  const auto point = computes ? VK_PIPELINE_BIND_POINT_COMPUTE : VK_PIPELINE_BIND_POINT_GRAPHICS;
  vkCmdBindPipeline(commands, point, pipeline_);
  vkCmdBindDescriptorSets(commands, point, layout_, 0, 1, &set, 0, nullptr);
  if (!pushed_.empty()) {
    vkCmdPushConstants(commands, layout_, VK_SHADER_STAGE_COMPUTE_BIT, 0,
                       static_cast<Word>(pushed_.size() * sizeof(Word)), pushed_.data());
  }
  const auto [x, y, z] = plan_.launch;
  if (computes) return vkCmdDispatch(commands, x, y, z);
  const VkRenderPassBeginInfo begin{VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
                                    nullptr,
                                    pass_,
                                    framebuffer_,
                                    whole_target,
                                    0,
                                    nullptr};
  vkCmdBeginRenderPass(commands, &begin, VK_SUBPASS_CONTENTS_INLINE);
  vkCmdDraw(commands, x, 1, 0, 0);
  vkCmdEndRenderPass(commands);
}

}  // namespace shoal::runner
