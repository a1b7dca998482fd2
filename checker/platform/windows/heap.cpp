#include "checker/platform/heap.hpp"

#include "checker/platform/windows/system.hpp"

namespace shoal::platform {

void tune_heap() {}

void limit_heap(std::uint64_t bytes) {
  constexpr std::uint64_t set_aside = 32 << 20;  // For the program itself, and its stacks.
  JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits{};
  // A compiler that it starts is not held to the limit.
  limits.BasicLimitInformation.LimitFlags =
      JOB_OBJECT_LIMIT_PROCESS_MEMORY | JOB_OBJECT_LIMIT_SILENT_BREAKAWAY_OK;
  limits.ProcessMemoryLimit = bytes + set_aside;
  HANDLE job = CreateJobObjectW(nullptr, nullptr);
  SetInformationJobObject(job, JobObjectExtendedLimitInformation, &limits, sizeof limits);
  AssignProcessToJobObject(job, GetCurrentProcess());
}

}  // namespace shoal::platform
