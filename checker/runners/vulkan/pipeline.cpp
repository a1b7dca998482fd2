#include "checker/runners/vulkan/pipeline.hpp"

#include <algorithm>
#include <optional>
#include <string>

#include "checker/runners/vulkan/program.hpp"
#include "checker/runners/vulkan/storage.hpp"

namespace shoal::runner {
namespace {

/// A driver need not check these limits, and may crash or ignore the bindings past them.
void require_room(const VkPhysicalDeviceLimits& limits,
                  const std::vector<VkDescriptorSetLayoutBinding>& bindings) {
  const auto fit = [](std::size_t count, Word most, const std::string& what) {
    if (count <= most) return;
    throw Unsupported("with the harness's own, the test needs " + std::to_string(count) + " " +
                      what + ", and the device has " + std::to_string(most));
  };
  const auto count = [&](VkDescriptorType type) {
    return static_cast<std::size_t>(
        std::count_if(bindings.begin(), bindings.end(),
                      [&](const auto& each) { return each.descriptorType == type; }));
  };
  fit(count(VK_DESCRIPTOR_TYPE_STORAGE_BUFFER),
      std::min(limits.maxPerStageDescriptorStorageBuffers, limits.maxDescriptorSetStorageBuffers),
      "storage buffers");
  fit(count(VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER),
      std::min(limits.maxPerStageDescriptorUniformBuffers, limits.maxDescriptorSetUniformBuffers),
      "uniform buffers");
  fit(count(VK_DESCRIPTOR_TYPE_STORAGE_IMAGE) + count(VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER),
      std::min(limits.maxPerStageDescriptorStorageImages, limits.maxDescriptorSetStorageImages),
      "storage images");
  fit(count(VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE) + count(VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER),
      std::min(limits.maxPerStageDescriptorSampledImages, limits.maxDescriptorSetSampledImages),
      "sampled images");
  fit(bindings.size(), limits.maxPerStageResources, "resources");
}

class VulkanPipeline final : public Pipeline {
 public:
  VulkanPipeline(const Gpu& gpu, const Plan& plan, Job::Language language)
      : plan_(plan), objects_(gpu) {
    for (const Resource& resource : plan.resources)
      storages_.emplace_back(objects_, resource, language, most_launches(plan));
    program_.emplace(objects_, plan, language, make_descriptors());
    VkCommandPool pool = objects_.make(
        vkCreateCommandPool, vkDestroyCommandPool,
        VkCommandPoolCreateInfo{VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, nullptr,
                                VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT, gpu.family});
    const VkCommandBufferAllocateInfo one{VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, nullptr,
                                          pool, VK_COMMAND_BUFFER_LEVEL_PRIMARY, 1};
    require(vkAllocateCommandBuffers(gpu.device, &one, &commands_), "vkAllocateCommandBuffers");
  }

  void run(const Memory& start, std::span<Memory> ends) override {
    if (recorded_ != ends.size()) record(ends.size());
    for (std::size_t i = 0; i < start.size(); ++i)
      std::copy(start[i].begin(), start[i].end(), storages_[i].host(0));
    auto submit = blank<VkSubmitInfo>(VK_STRUCTURE_TYPE_SUBMIT_INFO);
    submit.commandBufferCount = 1;
    submit.pCommandBuffers = &commands_;
    require(vkQueueSubmit(objects_.gpu.queue, 1, &submit, VK_NULL_HANDLE), "vkQueueSubmit");
    require(vkQueueWaitIdle(objects_.gpu.queue), "vkQueueWaitIdle");
    for (std::size_t launch = 0; launch < ends.size(); ++launch) {
      for (std::size_t i = 0; i < start.size(); ++i) {
        if (plan_.resources[i].is_written())
          std::copy_n(storages_[i].host(launch + 1), start[i].size(), ends[launch][i].begin());
      }
    }
  }

 private:
  VkDescriptorSetLayout make_descriptors() {
    std::vector<VkDescriptorSetLayoutBinding> bindings;
    std::vector<VkDescriptorPoolSize> sizes;
    for (const Storage& storage : storages_) {
      if (storage.binding().binding == pushed) continue;
      bindings.push_back(storage.binding());
      sizes.push_back({bindings.back().descriptorType, 1});
    }
    require_room(objects_.gpu.limits, bindings);
    const auto count = static_cast<Word>(bindings.size());
    VkDescriptorSetLayout layout = objects_.make(
        vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
        VkDescriptorSetLayoutCreateInfo{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                                        nullptr, 0, count, bindings.data()});
    VkDescriptorPool pool =
        objects_.make(vkCreateDescriptorPool, vkDestroyDescriptorPool,
                      VkDescriptorPoolCreateInfo{VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
                                                 nullptr, 0, 1, count, sizes.data()});
    const VkDescriptorSetAllocateInfo one{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, nullptr,
                                          pool, 1, &layout};
    require(vkAllocateDescriptorSets(objects_.gpu.device, &one, &set_), "vkAllocateDescriptorSets");
    for (const Storage& storage : storages_) {
      if (storage.binding().binding != pushed) storage.describe(objects_.gpu.device, set_);
    }
    return layout;
  }

  void wait_for_all() const {
    const VkMemoryBarrier barrier{
        VK_STRUCTURE_TYPE_MEMORY_BARRIER, nullptr, VK_ACCESS_MEMORY_WRITE_BIT,
        VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT | VK_ACCESS_HOST_READ_BIT};
    vkCmdPipelineBarrier(commands_, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                         VK_PIPELINE_STAGE_ALL_COMMANDS_BIT | VK_PIPELINE_STAGE_HOST_BIT, 0, 1,
                         &barrier, 0, nullptr, 0, nullptr);
  }

  void record(std::size_t launches) {
    const auto begin = blank<VkCommandBufferBeginInfo>(VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO);
    require(vkBeginCommandBuffer(commands_, &begin), "vkBeginCommandBuffer");
    for (std::size_t launch = 0; launch < launches; ++launch) {
      for (std::size_t i = 0; i < storages_.size(); ++i) {
        if (launch == 0 || plan_.resources[i].is_written()) storages_[i].upload(commands_);
      }
      wait_for_all();
      program_->launch(commands_, set_);
      wait_for_all();
      for (std::size_t i = 0; i < storages_.size(); ++i) {
        if (plan_.resources[i].is_written()) storages_[i].download(commands_, launch + 1);
      }
      wait_for_all();
    }
    require(vkEndCommandBuffer(commands_), "vkEndCommandBuffer");
    recorded_ = launches;
  }

  const Plan& plan_;
  Objects objects_;
  std::vector<Storage> storages_;
  std::optional<Program> program_;
  VkDescriptorSet set_{};
  VkCommandBuffer commands_{};
  std::size_t recorded_ = 0;
};

}  // namespace

std::unique_ptr<Pipeline> make_pipeline(const Gpu& gpu, const Plan& plan, Job::Language language) {
  return std::make_unique<VulkanPipeline>(gpu, plan, language);
}

}  // namespace shoal::runner
