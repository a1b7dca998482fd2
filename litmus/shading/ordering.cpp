#include "litmus/shading/ordering.hpp"

namespace shoal::shading {
namespace {

Tags scope_tags(Scope scope) {
  switch (scope) {
    case Scope::Subgroup: return {Tag::SubgroupScope};
    case Scope::Workgroup: return {Tag::WorkgroupScope};
    case Scope::QueueFamily: return {Tag::QueueFamilyScope};
    case Scope::Device: return {Tag::DeviceScope};
    default: return {};
  }
}

Tags semantic_tags(const Semantics& semantics) {
  Tags tags;
  if (!semantics.orders()) return tags;
  if (semantics.acquires) tags.add(Tag::Acquire);
  if (semantics.releases) tags.add(Tag::Release);
  if (semantics.acquires && semantics.makes_visible) tags.add(Tag::MakeVisible);
  if (semantics.releases && semantics.makes_available) tags.add(Tag::MakeAvailable);
  if (semantics.buffers) tags.add(Tag::Orders0);
  if (semantics.shared) tags.add(Tag::Orders1);
  if (semantics.images) tags.add(Tag::Orders2);
  return tags;
}

spec::SyncOptions nearest_sync(const Semantics& semantics) {
  using Uav = spec::SyncOptions::Uav;
  spec::SyncOptions options;
  if (!semantics.orders()) return options;
  if (semantics.buffers || semantics.images)
    options.uav = semantics.scope > Scope::Workgroup ? Uav::Global : Uav::Group;
  options.shared = semantics.shared;
  return options;
}

}  // namespace

Tags coherent_at(Scope scope) {
  if (scope == Scope::Invocation) return {Tag::NonPrivate};
  return Tags{Tag::NonPrivate, Tag::Available, Tag::Visible} | scope_tags(scope);
}

Tags atomic_tags(const Semantics& semantics, bool reads, bool writes) {
  Tags tags = Tags{Tag::NonPrivate} | scope_tags(semantics.scope) | semantic_tags(semantics);
  if (reads) tags.add(Tag::Visible);
  if (writes) tags.add(Tag::Available);
  return tags;
}

void memory_barrier(kernel::Builder& out, const Semantics& semantics) {
  if (semantics.orders())
    out.sync(nearest_sync(semantics), scope_tags(semantics.scope) | semantic_tags(semantics));
}

void control_barrier(kernel::Builder& out, Scope execution, const Semantics& semantics) {
  if (execution == Scope::Invocation) return memory_barrier(out, semantics);
  if (execution == Scope::Subgroup) {
    return out.sync(nearest_sync(semantics),
                    Tags{Tag::ControlBarrier, Tag::SubgroupScope} | semantic_tags(semantics));
  }
  spec::SyncOptions options = nearest_sync(semantics);
  options.threads = true;
  const bool is_narrow = semantics.orders() && semantics.scope < Scope::Workgroup;
  if (is_narrow) memory_barrier(out, semantics);
  out.sync(is_narrow ? spec::SyncOptions{.threads = true} : options,
           Tags{Tag::ControlBarrier} | (semantics.orders() && !is_narrow
                                            ? scope_tags(semantics.scope) | semantic_tags(semantics)
                                            : scope_tags(Scope::Workgroup)));
  if (is_narrow) memory_barrier(out, semantics);
}

// With no storage class among their tags, these fences mean nothing to vulkan.cat.
void release_before_atomic(kernel::Builder& out, const Semantics& semantics) {
  if (semantics.orders() && semantics.releases) out.sync(nearest_sync(semantics), {Tag::Release});
}

void acquire_after_atomic(kernel::Builder& out, const Semantics& semantics) {
  if (semantics.orders() && semantics.acquires) out.sync(nearest_sync(semantics), {Tag::Acquire});
}

}  // namespace shoal::shading
