#include "model/kernel/builder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <map>
#include <tuple>

#include "model/kernel/code.hpp"
#include "model/kernel/simplify.hpp"
#include "model/support/invariant.hpp"

namespace shoal::kernel {

struct Builder::State {
  Shader shader;
  Graph graph{};
  std::uint32_t current = 0;
  Origin origin{0, 1, 1};
  std::size_t operations = 0;
  Word array_words = 0;
  Word shared_words = 0;
  std::vector<std::uint32_t> source_loops{};
  /// What the current block has computed, and what it knows of variables.
  std::map<std::tuple<Primitive, Input, Input, Input>, std::uint32_t> computed{};
  std::map<Variable, Expression> known{};

  [[nodiscard]] Diagnostic diagnostic(const std::string& message, std::string_view rule) const {
    return diagnose_at(*shader.declarations.files.at(origin.file), origin.line, origin.column,
                       message, std::string(rule));
  }

  void count_operation() {
    if (++operations <= max_operations) return;
    throw InputError(
        diagnostic("this shader is too large",
                   fmt::format("With its calls inlined, a shader has at most {} operations.",
                               max_operations)));
  }

  /// Adds an operation with this many results, and gives the number of the first.
  std::uint32_t add(Operation operation, std::size_t results = 1) {
    count_operation();
    const std::uint32_t first = graph.values;
    for (std::size_t i = 0; i < results; ++i) operation.results.at(i) = graph.values++;
    operation.origin = origin;
    graph.blocks[current].operations.push_back(std::move(operation));
    return first;
  }

  static Operation of_row(std::string_view name, std::initializer_list<Expression> inputs) {
    Operation operation{.kind = Operation::Kind::Row, .row = spec::find_any_instruction(name)};
    if (operation.row == nullptr) throw std::invalid_argument("no row " + std::string(name));
    for (const Expression& input : inputs) operation.inputs.push_back(Input::of(input));
    return operation;
  }

  static Operation access(std::string_view name, const Address& address, bool has_effect,
                          std::span<const Expression> sources = {}) {
    const auto& parts = address.parts;
    Operation operation =
        of_row(name, {parts[0], parts[1], parts[2], address.mip, address.element});
    operation.kind = Operation::Kind::Access;
    operation.subject = static_cast<std::uint32_t>(address.resource);
    operation.has_effect = has_effect;
    operation.tags = address.tags;
    for (const Expression& source : sources) operation.inputs.push_back(Input::of(source));
    return operation;
  }
};

namespace {

std::uint32_t index_of(Block block) { return static_cast<std::uint32_t>(block); }

/// Which part of an address is the byte offset.
std::size_t offset_part(const View& view) { return view.layout == View::Layout::Raw ? 0 : 1; }

void require_writable(const Builder& out, const Address& address) {
  const RegisterFile file = out.view(address.resource).file;
  if (file != RegisterFile::Uav && file != RegisterFile::Shared)
    out.refuse("this writes to memory that is read only",
               "Only UAVs and shared memory are written.");
}

}  // namespace

Builder::Builder(SourcePtr main, Language language, Profile profile)
    : state_(new State{{.source = main}}) {
  Declarations& declarations = state_->shader.declarations;
  declarations.profile = profile;
  declarations.has_profile = true;
  declarations.language = language;
  declarations.files = {std::move(main)};
}

Builder::~Builder() = default;

std::uint32_t Builder::add_file(SourcePtr file) {
  std::vector<SourcePtr>& files = state_->shader.declarations.files;
  files.push_back(std::move(file));
  return static_cast<std::uint32_t>(files.size() - 1);
}

void Builder::at(Origin origin) {
  if (origin.line != 0 && origin.file < state_->shader.declarations.files.size())
    state_->origin = {origin.file, origin.line, std::max(origin.column, 1U)};
}

void Builder::refuse(const std::string& message, std::string_view rule) const {
  throw InputError(state_->diagnostic(message, rule));
}

void Builder::warn(const std::string& message, std::string_view rule) {
  std::vector<Diagnostic>& warnings = state_->shader.warnings;
  const auto is_same = [&](const Diagnostic& earlier) { return earlier.message == message; };
  if (std::any_of(warnings.begin(), warnings.end(), is_same)) return;
  warnings.push_back(state_->diagnostic(message, rule));
  warnings.back().severity = Diagnostic::Severity::Warning;
}

void Builder::set_group_size(const std::array<Word, 3>& size) {
  const auto [x, y, z] = size;
  if (std::min({x, y, z}) == 0 || std::max({x, y, z}) > max_group_size ||
      x * y * z > max_group_size) {
    refuse(fmt::format("a group cannot be {} by {} by {}", x, y, z),
           fmt::format("A group has from 1 to {} invocations.", max_group_size));
  }
  state_->shader.declarations.group_size = size;
}

void Builder::set_wave_sizes(Word least, Word most) {
  if (!std::has_single_bit(least) || !std::has_single_bit(most) || least > most ||
      most > max_wave_size) {
    refuse(fmt::format("a wave cannot have from {} to {} lanes", least, most),
           "The size of a wave is a power of two, and at most 128.");
  }
  state_->shader.declarations.wave_sizes = {least, most};
}

ResourceId Builder::declare(Resource resource) {
  Declarations& declarations = state_->shader.declarations;
  if (declarations.views.size() == max_resources) {
    refuse("this shader has too many resources",
           fmt::format("A shader has at most {} resources and shared variables.", max_resources));
  }
  const bool is_table = resource.file == RegisterFile::ImmediateConstants;
  const bool is_shared = resource.file == RegisterFile::Shared;
  if (is_table || resource.file == RegisterFile::ConstantBuffer)
    resource.layout = View::Layout::Constants;
  if (resource.layout == View::Layout::Structured &&
      (resource.stride == 0 || resource.stride % 4 != 0)) {
    refuse(fmt::format("the elements of {} have {} bytes", resource.name, resource.stride),
           "The stride of a structured buffer is a multiple of 4.");
  }
  if (is_shared && resource.words > max_shared_words - state_->shared_words) {
    refuse("this shader has too much shared memory",
           fmt::format("A shader has at most {} KiB of it.", max_shared_words / 256));
  }
  if (is_shared) state_->shared_words += resource.words;
  std::uint32_t number = resource.number.value_or(0);
  if (declarations.find_view(resource.file, number)) number = 0;
  while (declarations.find_view(resource.file, number)) ++number;

  View& view = declarations.views.emplace_back();
  view.file = resource.file;
  view.number = number;
  view.layout = resource.layout;
  view.dimension = resource.dimension;
  view.format = resource.format;
  view.stride = resource.stride;
  view.declared_words = resource.words;
  view.globally_coherent = resource.globally_coherent;
  view.ordered_counter = true;  // These languages do not tell an Append UAV from another.
  view.is_array = resource.is_array;
  view.rasterizer_ordered = resource.rasterizer_ordered;
  view.name = std::move(resource.name);
  view.type = std::move(resource.type);
  view.is_anonymous = resource.is_anonymous;
  view.tags = resource.tags;
  if (is_table) view.contents = Contents{std::move(resource.table), {}};
  if (is_shared && resource.starts_zeroed)
    view.contents = Contents{std::vector<Word>(resource.words), {}};
  return static_cast<ResourceId>(declarations.views.size() - 1);
}

const View& Builder::view(ResourceId resource) const {
  return state_->shader.declarations.views.at(static_cast<std::uint32_t>(resource));
}

Block Builder::new_block() {
  state_->count_operation();
  state_->graph.blocks.emplace_back().end = state_->origin;
  return static_cast<Block>(state_->graph.blocks.size() - 1);
}

void Builder::enter(Block block) {
  State& state = *state_;
  state.current = index_of(block);
  state.graph.blocks.at(state.current).source_loops = state.source_loops;
  state.computed.clear();
  state.known.clear();
}

Block Builder::current() const { return static_cast<Block>(state_->current); }

void Builder::jump(Block target) { branch(all_ones, target, target); }

void Builder::branch(Expression test, Block if_nonzero, Block if_zero) {
  BasicBlock& block = state_->graph.blocks[state_->current];
  block.test = Input::of(test);
  block.successors = {index_of(test.is(0) ? if_zero : if_nonzero)};
  if (!test.is_constant() && if_zero != if_nonzero) block.successors.push_back(index_of(if_zero));
  leave();
}

void Builder::leave() {
  state_->graph.blocks[state_->current].end = state_->origin;
  enter(new_block());
}

void Builder::begin_loop(Block head) {
  if (state_->source_loops.size() == max_loop_depth)
    refuse("these loops nest too deeply", fmt::format("At most {} loops nest.", max_loop_depth));
  state_->source_loops.push_back(index_of(head));
}

void Builder::end_loop() {
  if (!state_->source_loops.empty()) state_->source_loops.pop_back();
}

Variable Builder::new_variable() {
  state_->count_operation();
  return static_cast<Variable>(state_->graph.values++);
}

Expression Builder::get(Variable variable) {
  const auto [entry, is_new] = state_->known.try_emplace(variable);
  if (is_new) {
    entry->second = {*this, state_->add({.kind = Operation::Kind::Get,
                                         .subject = static_cast<std::uint32_t>(variable)})};
  }
  return entry->second;
}

void Builder::set(Variable variable, Expression value) {
  state_->known[variable] = value;
  state_->add({.kind = Operation::Kind::Set,
               .subject = static_cast<std::uint32_t>(variable),
               .inputs = {Input::of(value)}},
              0);
}

Array Builder::new_array(Word count) {
  if (count > max_array_words - state_->array_words) {
    refuse("the local arrays of this shader are too large",
           fmt::format("They have at most {} words together.", max_array_words));
  }
  state_->array_words += count;
  const auto number = static_cast<std::uint32_t>(new_variable());
  state_->shader.declarations.arrays[number] = std::max<Word>(count, 1);
  return static_cast<Array>(number);
}

Expression Builder::get(Array array, Expression index) {
  return {*this, state_->add({.kind = Operation::Kind::Pick,
                              .subject = static_cast<std::uint32_t>(array),
                              .inputs = {Input::of(index)}})};
}

void Builder::set(Array array, Expression index, Expression value) {
  state_->add({.kind = Operation::Kind::Put,
               .subject = static_cast<std::uint32_t>(array),
               .inputs = {Input::of(index), Input::of(value)}},
              0);
}

Expression Builder::build(Primitive primitive, Expression a, Expression b, Expression c) {
  const std::vector inputs = {Input::of(a), Input::of(b), Input::of(c)};
  if (const std::optional<Input> plain = fold(primitive, inputs[0], inputs[1], inputs[2]))
    return plain->is_value ? Expression(*this, plain->id) : Expression(plain->id);
  const auto [entry, is_new] =
      state_->computed.try_emplace({primitive, inputs[0], inputs[1], inputs[2]});
  if (is_new)
    entry->second = state_->add({.detail = static_cast<std::uint8_t>(primitive), .inputs = inputs});
  return {*this, entry->second};
}

Expression Builder::compute(std::string_view row, Expression a, Expression b, Expression c,
                            Expression d) {
  Operation operation = State::of_row(row, {a});
  if (operation.row->effect != nullptr) return operation.row->effect({a, b, c, d}).first;
  const bool is_unary =
      operation.row->form == spec::Form::Approximate && operation.row->operands.size() == 2;
  return is_unary ? Expression(*this, state_->add(std::move(operation))) : arbitrary({a, b, c, d});
}

Expression Builder::arbitrary(std::span<const Expression> sources) {
  Expression all = 0;
  for (const Expression& source : sources) {
    if (!source.is_constant()) all = all | source;
  }
  return {*this, state_->add(State::of_row("arbitrary", {all}))};
}

Expression Builder::arbitrary(std::initializer_list<Expression> sources) {
  return arbitrary(std::span(sources.begin(), sources.size()));
}

Expression Builder::id(Id which, Component axis) {
  if (axis > 2) return 0;
  if (which == Id::GroupCount)
    return {*this, state_->add(State::of_row("group_count", {Word{axis}}))};
  const RegisterFile file = which == Id::Thread  ? RegisterFile::ThreadId
                            : which == Id::Group ? RegisterFile::GroupId
                                                 : RegisterFile::ThreadIdInGroup;
  return {*this, state_->add({.kind = Operation::Kind::Register, .detail = axis, .file = file})};
}

Expression Builder::index_in_group() {
  return {*this, state_->add({.kind = Operation::Kind::Register,
                              .file = RegisterFile::ThreadIdInGroupFlattened})};
}

Expression Builder::input(std::uint32_t number, Component component) {
  return {*this, state_->add({.kind = Operation::Kind::Register,
                              .detail = static_cast<Component>(component % 4),
                              .file = RegisterFile::Input,
                              .subject = number})};
}

std::array<Expression, 4> Builder::load(const Address& address, Component count, bool keep) {
  const View& from = view(address.resource);
  count = std::min<Component>(count, 4);
  std::array<Expression, 4> words;
  if (from.layout != View::Layout::Constants) {
    const std::string_view row = from.layout == View::Layout::Raw          ? "ld_raw"
                                 : from.layout == View::Layout::Structured ? "ld_structured"
                                 : from.file == RegisterFile::Resource     ? "ld"
                                                                           : "ld_uav_typed";
    const std::uint32_t first = state_->add(State::access(row, address, keep), count);
    for (Component c = 0; c < count; ++c) words[c] = {*this, first + c};
    return words;
  }
  for (Component c = 0; c < count; ++c) {
    Address at = address;
    at.parts[1] = at.parts[1] + Word{4} * c;
    if (at.parts[1].is_constant()) {
      words[c] = {*this, state_->add(State::access("mov", at, false))};
      continue;
    }
    const Expression offset = at.parts[1];
    at.parts = {at.parts[0] + (offset >> 4), 0};
    const std::array<Expression, 4> all = load(at, 4);
    const Expression low = select(offset & 4, all[1], all[0]);
    const Expression high = select(offset & 4, all[3], all[2]);
    words[c] = select(offset & 8, high, low);
  }
  return words;
}

void Builder::store(const Address& address, std::span<const Expression> words) {
  require_writable(*this, address);
  if (words.empty()) return;
  const View::Layout layout = view(address.resource).layout;
  std::vector<Expression> given(words.begin(), words.end());
  if (layout == View::Layout::Typed || given.size() > 4) given.resize(4);
  const std::string_view row = layout == View::Layout::Raw          ? "store_raw"
                               : layout == View::Layout::Structured ? "store_structured"
                                                                    : "store_uav_typed";
  state_->add(State::access(row, address, true, given), 0);
}

void Builder::store(const Address& address, Expression word) { store(address, {&word, 1}); }

Expression Builder::load_bytes(const Address& address, Word count) {
  Address word = address;
  Expression& offset = word.parts.at(offset_part(view(address.resource)));
  const Expression shift = (offset & 3) << 3;
  offset = offset & ~Word{3};
  const Expression loaded = load(word)[0];
  return (loaded >> shift) & (count == 1 ? 0xff : 0xffff);
}

void Builder::store_bytes(const Address& address, Word count, Expression value) {
  Address word = address;
  Expression& offset = word.parts.at(offset_part(view(address.resource)));
  const Expression shift = (offset & 3) << 3;
  offset = offset & ~Word{3};
  const Expression mask = Expression(count == 1 ? 0xff : 0xffff) << shift;
  atomic("store_bytes", word, mask, (value << shift) & mask);
}

Expression Builder::atomic(std::string_view row, const Address& address, Expression a,
                           Expression b) {
  // An atomic load of what nobody writes is a plain one.
  if (row == "imm_atomic_load" && view(address.resource).file == RegisterFile::Resource)
    return load(address)[0];
  require_writable(*this, address);
  return {*this, state_->add(State::access(row, address, true, std::array{a, b}))};
}

Wide Builder::wide_atomic(std::string_view row, const Address& address, Wide a, Wide b) {
  require_writable(*this, address);
  const std::uint32_t low = state_->add(State::access(std::string(row) + "64", address, true,
                                                      std::array{a.low, a.high, b.low, b.high}),
                                        2);
  return {{*this, low}, {*this, low + 1}};
}

Expression Builder::count(const Address& of, bool increments) {
  require_writable(*this, of);
  const std::string_view row = increments ? "imm_atomic_alloc" : "imm_atomic_consume";
  return {*this, state_->add(State::access(row, of, true))};
}

Expression Builder::size(const Address& of, Component axis) {
  const View& measured = view(of.resource);
  if (measured.layout == View::Layout::Constants) return measured.declared_words * 4;
  const bool is_texture =
      measured.layout == View::Layout::Typed && measured.dimension != View::Dimension::Buffer;
  Operation operation = State::access(is_texture ? "resinfo" : "bufinfo", of, false, {&of.mip, 1});
  operation.detail = axis % 4;
  return {*this, state_->add(std::move(operation))};
}

void Builder::sync(spec::SyncOptions options, Tags tags) {
  Operation operation = State::of_row("sync", {});
  operation.has_effect = true;
  operation.sync = options;
  operation.tags = tags;
  state_->add(std::move(operation), 0);
}

void Builder::discard(Expression test) {
  Operation operation = State::of_row("discard", {test});
  operation.has_effect = true;
  state_->add(std::move(operation), 0);
}

Expression Builder::wave_size() {
  const auto [least, most] = state_->shader.declarations.wave_sizes;
  if (least == most) return least;
  return {*this, state_->add(State::of_row("wave_lane_count", {}))};
}

Expression Builder::wave(std::string_view row, Expression value, Expression key) {
  return {*this, state_->add(State::of_row(row, {value, key}))};
}

Shader Builder::finish() {
  Graph& graph = state_->graph;
  try {
    propagate(graph, order_blocks(graph));
    sweep(graph, order_blocks(graph));
    write_code(graph, order_blocks(graph), state_->shader);
  } catch (const Disorder& disorder) {
    at(disorder.origin);
    refuse(disorder.what(),
           fmt::format("A loop is entered only at its head, and at most {} loops nest.",
                       max_loop_depth));
  }
  return std::move(state_->shader);
}

}  // namespace shoal::kernel
