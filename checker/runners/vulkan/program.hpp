// The shaders of a plan, compiled for a device.
#pragma once

#include "checker/runners/vulkan/gpu.hpp"

namespace shoal::runner {

class Program {
 public:
  Program(Objects& objects, const Plan& plan, Job::Language language,
          VkDescriptorSetLayout bindings);

  /// One dispatch or draw.
  void launch(VkCommandBuffer commands, VkDescriptorSet set) const;

 private:
  void make_graphics(Objects& objects, const std::vector<VkPipelineShaderStageCreateInfo>& stages);

  const Plan& plan_;
  Words pushed_;
  VkPipelineLayout layout_{};
  VkPipeline pipeline_{};
  VkRenderPass pass_{};
  VkFramebuffer framebuffer_{};
};

}  // namespace shoal::runner
