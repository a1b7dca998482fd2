#include "checker/axiomatic/enumerate/row_scan.hpp"

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace shoal::enumerate {
namespace {

using Bits = std::uint64_t;

Bits scan_plain(const Bits* has, Bits has_bit, const Bits* lacks, Bits lacks_bit,
                std::size_t count) {
  Bits rows = 0;
  for (std::size_t i = 0; i < count; ++i) {
    rows |= (static_cast<Bits>((has[i] & has_bit) != 0) &
             static_cast<Bits>((lacks[i] & lacks_bit) == 0))
            << i;
  }
  return rows;
}

#ifdef __x86_64__
[[gnu::target("avx2")]] __m256i lanes_without(const Bits* rows, Bits bit) {
  const __m256i loaded = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(rows));
  return _mm256_cmpeq_epi64(loaded & _mm256_set1_epi64x(static_cast<long long>(bit)),
                            _mm256_setzero_si256());
}

[[gnu::target("avx2")]] Bits scan_avx2(const Bits* has, Bits has_bit, const Bits* lacks,
                                       Bits lacks_bit, std::size_t count) {
  Bits rows = 0;
  for (std::size_t i = 0; i < count; i += 4) {
    const __m256i found = ~lanes_without(has + i, has_bit) & lanes_without(lacks + i, lacks_bit);
    rows |= static_cast<Bits>(_mm256_movemask_pd(_mm256_castsi256_pd(found))) << i;
  }
  return rows;
}
#endif

}  // namespace

RowScan choose_row_scan([[maybe_unused]] bool vectors) {
#ifdef __x86_64__
  if (vectors && __builtin_cpu_supports("avx2")) return scan_avx2;
#endif
  return scan_plain;
}

}  // namespace shoal::enumerate
