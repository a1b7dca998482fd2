// How the command-line program gets its memory.
#pragma once

#include <cstdint>

namespace shoal::platform {

/// Page faults can be half the time of a check that lists many states. This keeps freed memory for
/// reuse, and asks for huge pages.
void tune_heap();

/// From here on, an allocation that takes the process past this fails.
void limit_heap(std::uint64_t bytes);

}  // namespace shoal::platform
