#include "model/kernel/simplify.hpp"

#include <algorithm>

namespace shoal::kernel {
namespace {

template <class Visit>
void for_each_block(Graph& graph, const Order& order, const Visit& visit) {
  for (const Stop& stop : order.stops) {
    if (stop.kind == Stop::Kind::Block) visit(stop.block, graph.blocks[stop.block]);
  }
}

}  // namespace

std::optional<Input> fold(Primitive primitive, Input a, Input b, Input c) {
  if (primitive == Primitive::Select && !a.is_value) return a.id != 0 ? b : c;
  if (!a.is_value && !b.is_value && !c.is_value)
    return Input{false, compute(primitive, a.id, b.id, c.id)};
  if (!b.is_value && spec::is_right_identity(primitive, b.id)) return a;
  const bool commutes = primitive == Primitive::Add || primitive == Primitive::Multiply ||
                        primitive == Primitive::And || primitive == Primitive::Or ||
                        primitive == Primitive::Xor;
  if (commutes && !a.is_value && spec::is_right_identity(primitive, a.id)) return b;
  return std::nullopt;
}

void propagate(Graph& graph, const Order& order) {
  using Kind = Operation::Kind;
  struct Facts {
    std::uint32_t sets = 0;
    std::optional<std::uint32_t> set_in{};  // The block of the latest, once the walk has passed it.
    std::optional<Input> same_as{};
  };
  std::vector<Facts> facts(graph.values);
  for_each_block(graph, order, [&](std::uint32_t, const BasicBlock& block) {
    for (const Operation& operation : block.operations) {
      if (operation.kind == Kind::Set) ++facts[operation.subject].sets;
    }
  });
  const auto replace = [&](Input& input) {
    if (input.is_value) input = facts[input.id].same_as.value_or(input);
  };
  for_each_block(graph, order, [&](std::uint32_t number, BasicBlock& block) {
    for (Operation& operation : block.operations) {
      std::vector<Input>& in = operation.inputs;
      std::for_each(in.begin(), in.end(), replace);
      if (operation.kind == Kind::Compute) {
        facts[operation.results[0]].same_as =
            fold(static_cast<Primitive>(operation.detail), in[0], in[1], in[2]);
      } else if (operation.kind == Kind::Set) {
        facts[operation.subject].set_in = number;
        facts[operation.subject].same_as = in[0];
      } else if (operation.kind == Kind::Get) {
        const Facts& variable = facts[operation.subject];
        if (variable.sets == 1 && variable.set_in && order.dominates(*variable.set_in, number))
          facts[operation.results[0]].same_as = variable.same_as;
      }
    }
    replace(block.test);
    if (block.successors.size() == 2 && !block.test.is_value)
      block.successors = {block.successors[block.test.id != 0 ? 0 : 1]};
  });
}

namespace {

bool assigns(const Operation& operation) {
  return operation.kind == Operation::Kind::Set || operation.kind == Operation::Kind::Put;
}

/// The values that an effect or a branch depends on.
std::vector<bool> used_values(Graph& graph, const Order& order) {
  using Kind = Operation::Kind;
  std::vector<std::vector<const Operation*>> makers(graph.values);
  std::vector<bool> is_used(graph.values);
  std::vector<std::uint32_t> pending;
  const auto use = [&](Input input) {
    if (!input.is_value || is_used[input.id]) return;
    is_used[input.id] = true;
    pending.push_back(input.id);
  };
  const auto keep = [&](const Operation& operation) {
    std::for_each(operation.inputs.begin(), operation.inputs.end(), use);
    if (operation.kind == Kind::Get || operation.kind == Kind::Pick)
      use(Input::value(operation.subject));
  };
  for_each_block(graph, order, [&](std::uint32_t, const BasicBlock& block) {
    if (block.successors.size() == 2) use(block.test);
    for (const Operation& operation : block.operations) {
      if (operation.has_effect) keep(operation);
      if (assigns(operation)) makers[operation.subject].push_back(&operation);
      for (const std::uint32_t result : operation.results) {
        if (result != no_value) makers[result].push_back(&operation);
      }
    }
  });
  while (!pending.empty()) {
    const std::uint32_t value = pending.back();
    pending.pop_back();
    for (const Operation* maker : makers[value]) keep(*maker);
  }
  return is_used;
}

}  // namespace

void sweep(Graph& graph, const Order& order) {
  const std::vector<bool> is_used = used_values(graph, order);
  for_each_block(graph, order, [&](std::uint32_t, BasicBlock& block) {
    for (Operation& operation : block.operations) {
      if (operation.has_effect && operation.row->form == spec::Form::Load) continue;
      for (std::uint32_t& result : operation.results) {
        if (result != no_value && !is_used[result]) result = no_value;
      }
    }
    std::erase_if(block.operations, [&](const Operation& operation) {
      if (assigns(operation)) return !is_used[operation.subject];
      return !operation.has_effect &&
             std::count(operation.results.begin(), operation.results.end(), no_value) == 4;
    });
  });
}

}  // namespace shoal::kernel
