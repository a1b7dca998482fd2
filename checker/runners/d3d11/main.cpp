// shoal-d3d11.exe: runs jobs on Direct3D 11.
#include <fcntl.h>
#include <io.h>

#include <cstdio>

#include "checker/runners/d3d11/pipeline.hpp"

namespace shoal::runner {
namespace {

class Direct3DDriver final : public Driver {
 public:
  std::vector<std::string> adapters() override {
    ComPtr<IDXGIFactory1> factory;
    if (FAILED(CreateDXGIFactory1(__uuidof(IDXGIFactory1), &factory)))
      throw Missing(
          "Direct3D has no adapter; under Wine, install libgl1 libgl1-mesa-dri libglx-mesa0");
    std::vector<std::string> names;
    adapters_.clear();
    for (ComPtr<IDXGIAdapter> adapter;
         factory->EnumAdapters(static_cast<UINT>(names.size()), &adapter) == S_OK;) {
      DXGI_ADAPTER_DESC description{};
      require(adapter->GetDesc(&description), "listing the adapters");
      std::array<char, 4 * std::size(description.Description)> name{};
      WideCharToMultiByte(CP_UTF8, 0, description.Description, -1, name.data(), name.size(),
                          nullptr, nullptr);
      names.emplace_back(name.data());
      adapters_.push_back(adapter);
    }
    return names_ = names;
  }

  void open(std::size_t adapter) override {
    name_ = names_[adapter];
    // A runtime that has not heard of 11_1 refuses a list that names it.
    for (const D3D_FEATURE_LEVEL level : {D3D_FEATURE_LEVEL_11_1, D3D_FEATURE_LEVEL_11_0}) {
      if (SUCCEEDED(D3D11CreateDevice(adapters_[adapter].Get(), D3D_DRIVER_TYPE_UNKNOWN, nullptr, 0,
                                      &level, 1, D3D11_SDK_VERSION, &d3d_.device, nullptr,
                                      &d3d_.context))) {
        return;
      }
    }
    throw Missing("the adapter lacks feature level 11_0");
  }

  /// Windows takes some seconds to reset a GPU, and then lists it as a new adapter.
  void reopen(std::size_t adapter) override {
    constexpr int most_tries = 20;
    constexpr DWORD pause_in_milliseconds = 500;
    d3d_ = Direct3D{};
    for (int tries = 0; tries < most_tries; ++tries) {
      try {
        // While the GPU is away, its number may go to the software adapter.
        const std::vector<std::string> names = adapters();
        if (adapter < names.size() && names[adapter] == name_) return open(adapter);
      } catch (const Missing&) {
        d3d_ = Direct3D{};
      }
      Sleep(pause_in_milliseconds);
    }
    throw std::runtime_error("the device was lost, and did not come back");
  }

  std::unique_ptr<Pipeline> prepare(const Plan& plan, Job::Language /*language*/) override {
    return make_pipeline(d3d_, plan);
  }

 private:
  std::vector<ComPtr<IDXGIAdapter>> adapters_;
  std::vector<std::string> names_;
  std::string name_;  // Of the adapter that was opened.
  Direct3D d3d_;
};

}  // namespace
}  // namespace shoal::runner

int main(int count, char** words) {
  _setmode(_fileno(stdin), _O_BINARY);
  SetErrorMode(SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX);  // Nobody is there to click.
  shoal::runner::Direct3DDriver driver;
  return serve(driver, {words + 1, words + count});
}
