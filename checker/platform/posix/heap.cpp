#include "checker/platform/heap.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <cstdlib>

#if defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__)
#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include <memory>

void shoal::platform::tune_heap() {
  constexpr int first_block = 512 << 10;
  constexpr int huge_page = 2 << 20;
  constexpr int large_heap = 32 << 20;
  mallopt(M_MMAP_THRESHOLD, large_heap);
  mallopt(M_TRIM_THRESHOLD, 4 * large_heap);
  mallopt(M_TOP_PAD, large_heap);

  // The heap grows by this and the padding. The block is kept, and never touched.
  static void* const first = std::malloc(first_block);
  if (first == nullptr) return;
  char* const start = static_cast<char*>(first) + first_block;
  char* const end = static_cast<char*>(sbrk(0));
  if (end < start || end - start > 2 * std::ptrdiff_t{large_heap})
    return;  // It is another allocator's.
  void* huge = start;
  auto size = static_cast<std::size_t>(end - start);
  if (std::align(huge_page, huge_page, huge, size) == nullptr) return;
  madvise(huge, size, MADV_HUGEPAGE);
  // Nor is this, so that all else starts in a huge page.
  [[maybe_unused]] static void* volatile const gap =
      std::malloc(static_cast<std::size_t>(static_cast<char*>(huge) - start));
}
#else
void shoal::platform::tune_heap() {}
#endif

void shoal::platform::limit_heap(std::uint64_t bytes) {
  // The limit counts what is set aside, such as the padding above and each thread's stack.
  constexpr std::uint64_t set_aside = 96 << 20;
  rlimit limit{};
  getrlimit(RLIMIT_DATA, &limit);
  limit.rlim_cur = std::min<rlim_t>(limit.rlim_cur, bytes + set_aside);
  setrlimit(RLIMIT_DATA, &limit);
}
