// The part that all runners share, on a driver that does no work.
#include <doctest/doctest.h>

#include <iostream>
#include <sstream>

#include "checker/run/gpu/harness.hpp"
#include "checker/runners/driver.hpp"
#include "checker/runners/wire.hpp"
#include "litmus/parse.hpp"
#include "litmus/sm5/dxbc/dxbc.hpp"
#include "litmus/source.hpp"
#include "tests/support/scratch_folder.hpp"

namespace shoal::runner {
namespace {

/// Reports that every invocation ran.
class IdlePipeline final : public Pipeline {
 public:
  explicit IdlePipeline(const Plan& plan) : plan_(plan) {}

  void run(const Memory& /*start*/, std::span<Memory> ends) override {
    for (Memory& end : ends) end[0].assign(plan_.resources[0].total(), status::ran);
  }

 private:
  const Plan& plan_;
};

/// Its first device is lost from the start.
class LosingDriver final : public Driver {
 public:
  std::vector<std::string> adapters() override { return {"one"}; }
  void open(std::size_t /*adapter*/) override { ++openings; }
  std::unique_ptr<Pipeline> prepare(const Plan& plan, Job::Language /*language*/) override {
    if (openings == 1) throw std::runtime_error("the device was lost");
    return std::make_unique<IdlePipeline>(plan);
  }

  int openings = 0;
};

Job looping_job(const std::string& groups) {
  const std::string text = "SM5 t\n{ u0 = [0]; }\ndispatch " + groups +
                           " {\ncs_5_0\ndcl_uav_raw u0\ndcl_thread_group 64,1,1\n"
                           "loop\natomic_iadd u0, l(0), l(1)\nendloop\nret\n}\nexists (u0[0]=0)";
  return gpu::make_job(parse_test(make_source("t", text)), {.instances = 1}, Job::Language::Dxbc);
}

TEST_CASE("a runner goes on after it has lost its device") {
  const testing::ScratchFolder folder;
  const std::string job = encode(looping_job("1,1,1"));
  folder.write("jobs", job + job + job);
  LosingDriver driver;
  const std::ostringstream log;
  std::streambuf* const usual = std::cout.rdbuf(log.rdbuf());
  const int status = serve(driver, {folder.path("jobs")});
  std::cout.rdbuf(usual);

  const std::string ran = "Test t Allowed\nHistogram (1 states)\n1     :>u0[0]=0;\n\n";
  CHECK(log.str() ==
        "Device one\nTest t Allowed\nError failed: the device was lost\n\n" + ran + ran);
  CHECK(status == 1);
  CHECK(driver.openings == 2);
}

TEST_CASE("a larger launch gives its loops fewer rounds") {
  const auto listing = [](const std::string& groups) {
    return dxbc::disassemble({"harness", looping_job(groups).plans.at(0).shader});
  };
  CHECK(listing("16,1,1").find("l(0x00010000)") != std::string::npos);
  CHECK(listing("1024,1,1").find("l(1024), r") != std::string::npos);
}

}  // namespace
}  // namespace shoal::runner
