// Gives the values of a graph few registers, as the engines copy and compare all that an invocation
// has. It is linear scan (Poletto and Sarkar, TOPLAS 1999).
#pragma once

#include "model/kernel/order.hpp"

namespace shoal::kernel {

/// For each value and each variable that is mentioned, its register.
std::vector<std::uint32_t> allocate_registers(const Graph& graph, const Order& order);

}  // namespace shoal::kernel
