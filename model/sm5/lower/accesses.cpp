#include "model/sm5/lower/accesses.hpp"

#include <algorithm>

#include "model/sm5/lower/arithmetic.hpp"
#include "model/sm5/lower/open.hpp"
#include "model/support/refusal.hpp"
#include "spec/effects.hpp"

namespace shoal::lowering {
namespace {

using spec::Role;

struct Target {
  MemoryId memory;
  const View& view;
  Address address;
  Tags tags;
  /// Added to the last part of each place. It tells the UAVs of an array apart.
  Expression element;

  [[nodiscard]] Located word(Word offset) const {
    Located found = locate(view, address, offset);
    found.place[2] = found.place[2] + element;
    return found;
  }
};

/// It leaves room for the layer or the depth of a texel.
Expression element_of(Context& context, const View& view, const Operand& operand) {
  if (!view.is_array || view.file != RegisterFile::Uav || view.contents ||
      operand.subscripts.empty())
    return 0;
  const Expression index = context.subscript(operand.subscripts[0]);
  const Slot frozen = context.out.scratch();
  if (!index.is_constant()) {
    const Argument given = Emitter::argument(index);
    context.out.emit(step::Freeze{frozen, given, given, 1, all_ones});
  }
  return (index.is_constant() ? index : context.out.in(frozen))
         << (view.dimensions() == 3 ? 11 : 0);
}

Target target_of(Context& context, const Instruction& instruction) {
  const MemoryId memory = context.view_of(*instruction.view());
  const View& view = context.declarations.views[memory];
  Address address;
  std::size_t next = 0;
  for (std::size_t i = 0; i < instruction.operands.size(); ++i) {
    const Role role = instruction.row->operands[i];
    const std::size_t count = role == Role::Address ? view.dimensions()
                              : role == Role::Index ? 1
                                                    : 0;
    for (Component c = 0; c < count; ++c)
      address[next++] = context.read(instruction.operands[i], c);
  }
  if (instruction.offsets) {
    // 22.4.6: they move within a texture, and never to another layer of an array.
    const bool layered = view.dimension == View::Dimension::Texture1DArray ||
                         view.dimension == View::Dimension::Texture2DArray;
    for (std::size_t i = 0; i < view.dimensions() - (layered ? 1 : 0); ++i) {
      address[i] = address[i] + static_cast<Word>(instruction.offsets->at(i));
    }
  }
  if (context.tickets.guards(memory))
    address[0] = context.tickets.place(context.out, view, memory, *instruction.find(Role::Index),
                                       address[0]);
  const Expression element = element_of(context, view, *instruction.view());
  return {memory, view, freeze(context.out, view, address), instruction.tags, element};
}

Place<Argument> arguments(const Place<Expression>& place) {
  return {Emitter::argument(place[0]), Emitter::argument(place[1]), Emitter::argument(place[2])};
}

Expression emit_read(Emitter& out, MemoryId memory, const Located& word, Expression otherwise,
                     Tags tags, Word reference = 0) {
  if (word.in_bounds.is(0)) return otherwise;
  const Slot result = out.scratch();
  out.emit(step::Read{result, memory, arguments(word.place), Emitter::argument(word.in_bounds),
                      Emitter::argument(otherwise), tags, reference});
  return out.in(result);
}

/// Makes the UAV, or all shared memory, undefined if a write calls for that, and says whether the
/// write itself goes ahead.
Expression check_write(Context& context, const Target& target, Word last_offset) {
  const bool is_shared = target.view.file == RegisterFile::Shared;
  Expression fault = malformed(target.view, target.address, last_offset);
  if (is_shared) fault = fault | ~locate(target.view, target.address, last_offset).in_bounds;
  const std::vector<View>& views = context.declarations.views;
  for (MemoryId memory = 0; memory < views.size() && !fault.is(0); ++memory) {
    if (is_shared ? views[memory].file == RegisterFile::Shared : memory == target.memory) {
      context.out.emit(step::Havoc{memory, Emitter::argument(fault)});
    }
  }
  return ~fault;
}

void write_result(Context& context, const Operand* result, Expression value) {
  if (result != nullptr) context.assign(*result, value);
}

/// 16.13: an inactive invocation changes no memory, and its atomics return undefined.
template <class Body>
void if_active(Context& context, const Operand* result, Body body) {
  if (context.inactive.is(0)) {
    body();
    return;
  }
  Emitter& out = context.out;
  const std::uint32_t skip = out.jump_if(context.inactive);
  body();
  const std::uint32_t done = out.jump_if(all_ones);
  out.land(skip);
  write_result(context, result, out.undefined());
  out.land(done);
}

/// Rows with one effect are one family, numbered after the first of them.
std::uint8_t family_of(const spec::Instruction& row) {
  const std::span<const spec::Instruction> rows = spec::instructions();
  if (row.wide_effect != nullptr && row.commutes)
    return static_cast<std::uint8_t>(128 + (&row - spec::later_instructions().data()));
  const auto first = std::find_if(rows.begin(), rows.end(),
                                  [&](const auto& other) { return other.effect == row.effect; });
  return row.commutes ? static_cast<std::uint8_t>(first - rows.begin() + 1) : 0;
}

void read_modify_write(Context& context, const Instruction& instruction, MemoryId memory,
                       const Located& word) {
  Emitter& out = context.out;
  const spec::Instruction& row = *instruction.row;
  spec::Sources sources;
  std::size_t next = 1;
  for (std::size_t i = 0; i < row.operands.size(); ++i) {
    if (row.operands[i] == Role::Scalar) sources[next++] = context.read(instruction.operands[i], 0);
  }
  const Tags tags = instruction.tags | Tags{Tag::Atomic};
  sources[0] = emit_read(out, memory, word, out.undefined(), tags);
  const spec::Results effect = row.effect(sources);
  if (!word.in_bounds.is(0)) {
    out.emit(step::Update{Emitter::argument(effect.first),
                          Emitter::argument(effect.second.value_or(all_ones)), tags,
                          family_of(row)});
  }
  write_result(context, instruction.find(Role::ScalarResult),
               row.returns_new_value ? effect.first : sources[0]);
}

/// A texel holds one word, so there the high word is arbitrary.
void modify_wide(Context& context, const Instruction& instruction, const Target& target,
                 const Located& word) {
  Emitter& out = context.out;
  const bool is_typed = target.view.layout == View::Layout::Typed;
  if (is_typed && target.view.contents) {
    refuse(instruction.position, "this atomic has 64 bits, and its view is typed",
           "The contents of a typed view have one word for each element. Use a structured buffer.");
  }
  if (word.in_bounds.is(0)) return context.assign(instruction.operands[0], out.undefined());
  spec::WideSources sources;
  for (std::size_t i = 1; i < sources.size(); ++i) {
    const Operand& source = instruction.operands[i + 2];
    sources[i] = {context.read(source, 0), context.read(source, 1)};
  }
  if (!context.wide_slots) {
    context.wide_slots = out.new_slot();
    out.new_slot();
  }
  const Slot low = *context.wide_slots;
  const Tags tags = instruction.tags | Tags{Tag::Atomic};
  const bool has_fields = target.view.layout == View::Layout::Structured && !size_of(target.view);
  sources[0] = {out.in(low), is_typed ? out.arbitrary() : out.in(low + 1)};
  step::Read read{low,
                  target.memory,
                  arguments(word.place),
                  Emitter::argument(word.in_bounds),
                  Emitter::argument(out.undefined()),
                  tags};
  if (!is_typed) read.high_part = has_fields ? 1 : 0;
  out.emit(read);
  const spec::WideResults effect = instruction.row->wide_effect(sources);
  out.emit(step::Update{Emitter::argument(effect.value.low), Emitter::argument(effect.writes), tags,
                        is_typed ? std::uint8_t{0} : family_of(*instruction.row),
                        Emitter::argument(effect.value.high)});
  std::vector<Assignment> assignments;
  context.write(instruction.operands[0], 0, sources[0].low, assignments);
  context.write(instruction.operands[0], 1, sources[0].high, assignments);
  out.assign(assignments);
}

bool is_left_open(const Context& context, const Target& target) {
  return context.has_texels != nullptr && !target.view.contents;
}

/// Whether the largest resource that there can be has this address.
Expression is_in_some_resource(const Target& target) {
  if (target.view.dimension == View::Dimension::Buffer) return less(target.address[0], sign_bit);
  Expression is_inside = all_ones;
  for (std::size_t i = 0; i < target.view.dimensions(); ++i)
    is_inside = less(target.address[i], most_texels) & is_inside;
  return is_inside;
}

/// Bounds a word of a t# by that resource.
Located within_any_resource(Context& context, const Instruction& instruction, const Target& target,
                            Located word) {
  constexpr Word most_mips = 15;
  word.in_bounds = is_in_some_resource(target);
  if (target.view.dimension == View::Dimension::Buffer) return word;
  const Expression mip = context.read(*instruction.find(Role::Address), 3);
  word.in_bounds = word.in_bounds & less(mip, most_mips);
  word.place[2] = word.place[2] + mip * (Word{1} << mip_shift);
  return word;
}

Expression load_word(Context& context, const Instruction& instruction, const Target& target,
                     Word offset, Expression bad) {
  Emitter& out = context.out;
  const View& view = target.view;
  Located word = target.word(offset);
  const Word component = view.layout == View::Layout::Typed ? offset : 0;
  if (view.file == RegisterFile::Resource && is_left_open(context, target)) {
    word = within_any_resource(context, instruction, target, word);
    const Expression value = emit_read(out, target.memory, word, 0, {}, component);
    return bad.is(0) ? value : select(bad, out.undefined(), value);
  }
  if (view.file == RegisterFile::Resource) {
    // 22.4.6: the address's w is the mip level, and a test's textures have one.
    if (view.dimension != View::Dimension::Buffer) {
      word.in_bounds = word.in_bounds & equal(context.read(*instruction.find(Role::Address), 3), 0);
    }
    const Expression value = fetch(context, target.memory, word);
    return bad.is(0) ? value : select(bad, out.undefined(), value);
  }
  word.in_bounds = word.in_bounds & ~bad;
  const bool is_shared = view.file == RegisterFile::Shared;
  return emit_read(out, target.memory, word,
                   is_shared ? out.undefined() : select(bad, out.undefined(), 0), target.tags,
                   component);
}

bool reads_unknown_view(const Context& context, const Instruction& instruction) {
  const View& view = context.declarations.views[context.view_of(*instruction.view())];
  return view.is_array && view.file == RegisterFile::Resource;
}

/// 19.1.3.3: a format of one component reads as (x, 0, 0, 1).
Word missing_component(const View& view, Component component) {
  if (component != 3) return 0;
  return view.format == View::Format::Uint || view.format == View::Format::Sint ? 1 : float_one;
}

Expression as_stored(Context& context, const Target& target, Expression value) {
  const View::Format format = target.view.format;
  if (target.view.layout != View::Layout::Typed ||
      (format != View::Format::Unorm && format != View::Format::Snorm))
    return value;
  const Slot device = context.out.scratch();
  context.out.emit(step::Arbitrary{device, target.memory + 1});
  return spec::normalized(value, format == View::Format::Snorm, context.out.in(device));
}

}  // namespace

void lower_load(Context& context, const Instruction& instruction) {
  if (reads_unknown_view(context, instruction)) return lower_arbitrary(context, instruction);
  const Operand& result = instruction.operands[0];
  const Components& swizzle = instruction.view()->components;
  const Target target = target_of(context, instruction);
  const View& view = target.view;
  const bool has_only_x = view.layout == View::Layout::Typed &&
                          !(is_left_open(context, target) && (*context.has_texels)[target.memory]);
  Component last = 0;
  for (Component c = 0; c < 4; ++c) {
    if (writes(result, c)) last = std::max(last, swizzle.pick(c));
  }

  std::array<std::optional<Expression>, 4>
      words;  // A word is read once, however often it is picked.
  std::vector<Assignment> assignments;
  for (Component c = 0; c < 4; ++c) {
    if (!writes(result, c)) continue;
    const Component offset = swizzle.pick(c);
    std::optional<Expression>& word = words[offset];
    if (has_only_x && offset != 0) word = missing_component(view, offset);
    if (!word) {
      // 22.4.12: on a u# or t#, one component past the stride poisons them all.
      const Word reach = view.file == RegisterFile::Shared ? offset : last;
      word =
          load_word(context, instruction, target, offset, malformed(view, target.address, reach));
    }
    context.write(result, c, *word, assignments);
  }
  if (const Operand* status = instruction.find(Role::ScalarResult)) {
    context.write(*status, status->components.pick(0), context.out.arbitrary(), assignments);
  }
  context.out.assign(assignments);
}

void lower_store(Context& context, const Instruction& instruction) {
  if_active(context, nullptr, [&] {
    const Target target = target_of(context, instruction);
    Component last = 0;
    if (target.view.layout != View::Layout::Typed) {
      while (last < 3 && instruction.view()->components.has(last + 1)) ++last;
    }
    const Expression goes_ahead = check_write(context, target, last);
    for (Component c = 0; c <= last; ++c) {
      const Located word = target.word(c);
      const Argument value = Emitter::argument(
          as_stored(context, target, context.read(*instruction.find(Role::Source), c)));
      const Argument when = Emitter::argument(word.in_bounds & goes_ahead);
      context.out.emit(step::Write{target.memory, arguments(word.place), value, when, target.tags});
    }
  });
}

void lower_atomic(Context& context, const Instruction& instruction) {
  if_active(context, instruction.find(Role::ScalarResult), [&] {
    const Target target = target_of(context, instruction);
    Located word = target.word(0);
    const bool is_wide = instruction.row->wide_effect != nullptr;
    if (is_wide) word.in_bounds = target.word(1).in_bounds;
    word.in_bounds = word.in_bounds & check_write(context, target, is_wide ? 1 : 0);
    if (is_wide) return modify_wide(context, instruction, target, word);
    read_modify_write(context, instruction, target.memory, word);
  });
}

void lower_counter(Context& context, const Instruction& instruction) {
  if_active(context, instruction.find(Role::ScalarResult), [&] {
    const MemoryId view = context.view_of(*instruction.view());
    read_modify_write(context, instruction, counter_memory(context.declarations, view),
                      {{}, all_ones});
  });
  context.tickets.note(context.out, context.view_of(*instruction.view()), instruction.operands[0]);
}

// 22.4.1: bytes of a raw buffer, and otherwise elements.
void lower_size(Context& context, const Instruction& instruction) {
  if (reads_unknown_view(context, instruction)) return lower_arbitrary(context, instruction);
  const View& view = context.declarations.views[context.view_of(*instruction.view())];
  Expression size = context.out.undefined();
  if (const std::optional<Word> words = size_of(view)) {
    size =
        view.layout == View::Layout::Raw ? *words * 4 : *words / std::max<Word>(view.stride / 4, 1);
  }
  write_result(context, instruction.find(Role::Result), size);
}

void lower_sync(Context& context, const Instruction& instruction) {
  const spec::SyncOptions& options = instruction.sync;
  Tags tags = instruction.tags;
  if (options.uav == spec::SyncOptions::Uav::Global) tags.add(Tag::UGlobal);
  if (options.uav == spec::SyncOptions::Uav::Group) tags.add(Tag::UGroup);
  if (options.shared) tags.add(Tag::SyncG);
  context.out.emit(step::Fence{tags, options.threads});
}

void lower_discard(Context& context, const Instruction& instruction) {
  Emitter& out = context.out;
  out.emit(step::Fence{{Tag::UGlobal}, false});  // 22.17.7, whether or not the pixel is discarded.
  if (context.inactive.is_constant()) return;
  // A jump freezes an undefined test once, for every later write.
  const Expression test = context.test(instruction);
  const std::uint32_t stay = out.jump_if(equal(test, 0));
  out.assign(context.inactive.id, all_ones);
  out.land(stay);
}

}  // namespace shoal::lowering
