#include "checker/runners/vulkan/gpu.hpp"

#include <algorithm>
#include <string_view>

namespace shoal::runner {
namespace {

/// One that can draw as well as compute, if there is one.
std::pair<Word, bool> choose_family(VkPhysicalDevice adapter) {
  Word count = 0;
  vkGetPhysicalDeviceQueueFamilyProperties(adapter, &count, nullptr);
  std::vector<VkQueueFamilyProperties> families(count);
  vkGetPhysicalDeviceQueueFamilyProperties(adapter, &count, families.data());
  for (const bool draws : {true, false}) {
    const Word wanted = VK_QUEUE_COMPUTE_BIT | (draws ? Word{VK_QUEUE_GRAPHICS_BIT} : 0);
    for (Word i = 0; i < count; ++i) {
      if ((families[i].queueFlags & wanted) == wanted) return {i, draws};
    }
  }
  throw Unsupported("the device has no queue for compute shaders");
}

bool has_extension(VkPhysicalDevice adapter, std::string_view name) {
  Word count = 0;
  vkEnumerateDeviceExtensionProperties(adapter, nullptr, &count, nullptr);
  std::vector<VkExtensionProperties> all(count);
  vkEnumerateDeviceExtensionProperties(adapter, nullptr, &count, all.data());
  return std::any_of(all.begin(), all.end(),
                     [&](const auto& each) { return name == each.extensionName; });
}

}  // namespace

void require(VkResult result, const char* what) {
  if (result == VK_ERROR_DEVICE_LOST) throw std::runtime_error("the device was lost");
  if (result < 0)
    throw std::runtime_error(std::string(what) + " gave VkResult " + std::to_string(result));
}

Gpu::Gpu(VkPhysicalDevice adapter) {
  VkPhysicalDeviceProperties properties{};
  vkGetPhysicalDeviceProperties(adapter, &properties);
  if (properties.apiVersion < VK_API_VERSION_1_2) throw Unsupported("the device lacks Vulkan 1.2");
  limits = properties.limits;
  is_software = properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU;
  vkGetPhysicalDeviceMemoryProperties(adapter, &memory);
  std::tie(family, can_draw) = choose_family(adapter);

  // Each of these features that the device has is turned on. vkd3d relies on the robust ones.
  auto all = blank<VkPhysicalDeviceFeatures2>(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2);
  auto model = blank<VkPhysicalDeviceVulkanMemoryModelFeatures>(
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_MEMORY_MODEL_FEATURES);
  auto parameters = blank<VkPhysicalDeviceShaderDrawParametersFeatures>(
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_DRAW_PARAMETERS_FEATURES);
  auto demote = blank<VkPhysicalDeviceShaderDemoteToHelperInvocationFeaturesEXT>(
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_DEMOTE_TO_HELPER_INVOCATION_FEATURES_EXT);
  auto robust = blank<VkPhysicalDeviceRobustness2FeaturesEXT>(
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ROBUSTNESS_2_FEATURES_EXT);
  // A module that runs as it is may need these.
  auto narrow = blank<VkPhysicalDeviceShaderFloat16Int8Features>(
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_FLOAT16_INT8_FEATURES);
  auto halves = blank<VkPhysicalDevice16BitStorageFeatures>(
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_16BIT_STORAGE_FEATURES);
  auto bytes = blank<VkPhysicalDevice8BitStorageFeatures>(
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_8BIT_STORAGE_FEATURES);
  auto wide = blank<VkPhysicalDeviceShaderAtomicInt64Features>(
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_ATOMIC_INT64_FEATURES);
  auto scalar = blank<VkPhysicalDeviceScalarBlockLayoutFeatures>(
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SCALAR_BLOCK_LAYOUT_FEATURES);
  auto zeroed = blank<VkPhysicalDeviceZeroInitializeWorkgroupMemoryFeaturesKHR>(
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ZERO_INITIALIZE_WORKGROUP_MEMORY_FEATURES_KHR);
  std::vector<const char*> extensions;
  const auto ask = [&](auto& feature, const char* extension) {
    if (extension != nullptr && !has_extension(adapter, extension)) return;
    if (extension != nullptr) extensions.push_back(extension);
    feature.pNext = all.pNext;
    all.pNext = &feature;
  };
  ask(model, nullptr);
  ask(parameters, nullptr);
  ask(narrow, nullptr);
  ask(halves, nullptr);
  ask(bytes, nullptr);
  ask(wide, nullptr);
  ask(scalar, nullptr);
  ask(zeroed, VK_KHR_ZERO_INITIALIZE_WORKGROUP_MEMORY_EXTENSION_NAME);
  ask(demote, VK_EXT_SHADER_DEMOTE_TO_HELPER_INVOCATION_EXTENSION_NAME);
  ask(robust, VK_EXT_ROBUSTNESS_2_EXTENSION_NAME);
  // A device that has this must be opened with it.
  const char* portability = "VK_KHR_portability_subset";
  if (has_extension(adapter, portability)) extensions.push_back(portability);
  vkGetPhysicalDeviceFeatures2(adapter, &all);
  features = all.features;
  has_memory_model = model.vulkanMemoryModel != 0;
  can_demote = demote.shaderDemoteToHelperInvocation != 0;

  const float priority = 1;
  auto queues = blank<VkDeviceQueueCreateInfo>(VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO);
  queues.queueFamilyIndex = family;
  queues.queueCount = 1;
  queues.pQueuePriorities = &priority;
  auto info = blank<VkDeviceCreateInfo>(VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO);
  info.pNext = &all;
  info.queueCreateInfoCount = 1;
  info.pQueueCreateInfos = &queues;
  info.enabledExtensionCount = static_cast<Word>(extensions.size());
  info.ppEnabledExtensionNames = extensions.data();
  require(vkCreateDevice(adapter, &info, nullptr, &device), "vkCreateDevice");
  vkGetDeviceQueue(device, family, 0, &queue);
}

Objects::~Objects() {
  vkDeviceWaitIdle(gpu.device);
  std::for_each(undo_.rbegin(), undo_.rend(), [](const auto& undo) { undo(); });
}

}  // namespace shoal::runner
