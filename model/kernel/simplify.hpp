// Takes out of a graph what no engine need run. It never drops a store, an atomic or a loop.
#pragma once

#include "model/kernel/order.hpp"

namespace shoal::kernel {

/// The value of a primitive, if that is plain from its inputs. As `spec::apply`, it keeps an
/// undefined input undefined.
std::optional<Input> fold(Primitive primitive, Input a, Input b, Input c);

/// Puts its value in the place of each variable that is set once, and folds what follows.
void propagate(Graph& graph, const Order& order);

/// Drops the operations, and the words of a load, that nothing uses.
void sweep(Graph& graph, const Order& order);

}  // namespace shoal::kernel
