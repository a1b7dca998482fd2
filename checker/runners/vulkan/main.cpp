// shoal-vulkan: runs jobs on a Vulkan device, or compiles a job's shader to SPIR-V.
#include <algorithm>
#include <iostream>
#include <optional>
#include <string_view>

#include "checker/runners/vulkan/compile.hpp"
#include "checker/runners/vulkan/pipeline.hpp"
#include "checker/runners/vulkan/threads.hpp"
#include "checker/runners/wire.hpp"

namespace shoal::runner {
namespace {

/// VK_INSTANCE_CREATE_ENUMERATE_PORTABILITY_BIT_KHR, which older headers lack.
constexpr VkInstanceCreateFlags enumerate_portability = 1;

bool has_instance_extension(std::string_view name) {
  Word count = 0;
  vkEnumerateInstanceExtensionProperties(nullptr, &count, nullptr);
  std::vector<VkExtensionProperties> all(count);
  vkEnumerateInstanceExtensionProperties(nullptr, &count, all.data());
  return std::any_of(all.begin(), all.end(),
                     [&](const auto& each) { return name == each.extensionName; });
}

class Vulkan final : public Driver {
 public:
  Vulkan() = default;
  Vulkan(const Vulkan&) = delete;
  Vulkan& operator=(const Vulkan&) = delete;
  ~Vulkan() override {
    gpu_.reset();
    if (instance_ != VK_NULL_HANDLE) vkDestroyInstance(instance_, nullptr);
  }

  std::vector<std::string> adapters() override {
    auto application = blank<VkApplicationInfo>(VK_STRUCTURE_TYPE_APPLICATION_INFO);
    application.pApplicationName = "Shoal";
    application.apiVersion = VK_API_VERSION_1_2;
    auto info = blank<VkInstanceCreateInfo>(VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO);
    info.pApplicationInfo = &application;
    // The loader hides a driver that is not fully conformant, such as MoltenVK, unless asked.
    const char* portability = "VK_KHR_portability_enumeration";
    if (has_instance_extension(portability)) {
      info.flags = enumerate_portability;
      info.enabledExtensionCount = 1;
      info.ppEnabledExtensionNames = &portability;
    }
    Word count = 0;
    if (vkCreateInstance(&info, nullptr, &instance_) != VK_SUCCESS ||
        vkEnumeratePhysicalDevices(instance_, &count, nullptr) != VK_SUCCESS || count == 0) {
      throw Missing("there is no Vulkan device; install mesa-vulkan-drivers, or your GPU's driver");
    }
    adapters_.resize(count);
    require(vkEnumeratePhysicalDevices(instance_, &count, adapters_.data()), "listing the devices");
    std::vector<std::string> names;
    for (VkPhysicalDevice adapter : adapters_) {
      VkPhysicalDeviceProperties properties{};
      vkGetPhysicalDeviceProperties(adapter, &properties);
      names.emplace_back(properties.deviceName);
    }
    return names;
  }

  void open(std::size_t adapter) override {
    gpu_.emplace(adapters_[adapter]);
    if (gpu_->is_software) spread_threads();
  }

  std::unique_ptr<Pipeline> prepare(const Plan& plan, Job::Language language) override {
    return make_pipeline(*gpu_, plan, language);
  }

 private:
  VkInstance instance_{};
  std::vector<VkPhysicalDevice> adapters_;
  std::optional<Gpu> gpu_;
};

/// Needs no device.
int print_spirv() {
  try {
    const Job job = read_job(stdin).value();
    const Plan& plan = job.plans.at(0);
    for (const Word word : job.language == Job::Language::Dxbc
                               ? translate_dxbc(plan.shader, plan, true)
                               : compile_glsl(plan.shader, plan.stage))
      std::cout << "Word " << word << '\n';
    std::cout << "End\n";
    return 0;
  } catch (const std::exception& error) {
    std::string message = error.what();
    std::replace(message.begin(), message.end(), '\n', ' ');
    std::cout << "Error failed: " << message << '\n';
    return 1;
  }
}

}  // namespace
}  // namespace shoal::runner

int main(int count, char** words) {
  const std::vector<std::string> arguments(words + 1, words + count);
  if (arguments.size() == 1 && arguments[0] == "--compile") return shoal::runner::print_spirv();
  shoal::runner::Vulkan driver;
  return serve(driver, arguments);
}
