// Writes a graph as instructions.
#pragma once

#include "model/kernel/order.hpp"

namespace shoal::kernel {

/// Adds the code of the graph to a shader that has its declarations.
void write_code(const Graph& graph, const Order& order, Shader& shader);

}  // namespace shoal::kernel
