// The dx.op operations: which is which, IDs, barriers, and those that are not modelled.
#include <fmt/core.h>

#include <algorithm>

#include "litmus/dxil/opcodes.hpp"
#include "litmus/dxil/translator.hpp"

namespace shoal::dxil {
namespace {

using OpcodeRange = std::pair<Word, Word>;

bool is_among(Word opcode, std::initializer_list<OpcodeRange> ranges) {
  return std::any_of(ranges.begin(), ranges.end(), [&](OpcodeRange range) {
    return opcode >= range.first && opcode <= range.second;
  });
}

/// These touch no memory that a shader can write, and give the same wherever their operands are.
bool is_unmodelled_function(Word opcode) {
  return is_among(opcode, {{op::Sample, op::SampleCmpLevelZero},
                           {op::CheckAccessFullyMapped, op::CheckAccessFullyMapped},
                           {op::TextureGather, op::RenderTargetGetSampleCount},
                           {op::CalculateLod, op::CalculateLod},
                           {op::LegacyDoubleToFloat, op::LegacyDoubleToUInt32},
                           {op::TextureGatherRaw, op::SampleCmpLevel},
                           {op::SampleCmpGrad, op::StartInstanceLocation}});
}

/// These touch none either: a stage's inputs and outputs, derivatives and ray queries.
bool is_unmodelled_state(Word opcode) {
  return is_among(opcode, {{op::StoreOutput, op::StoreOutput},
                           {op::DerivCoarseX, op::InnerCoverage},
                           {op::EmitStream, op::GsInstanceId},
                           {op::LoadOutputControlPoint, op::CycleCounterLegacy},
                           {op::AttributeAtVertex, op::ViewId},
                           {op::SetMeshOutputCounts, op::EmitIndices},
                           {op::StoreVertexOutput, op::StorePrimitiveOutput},
                           {op::WriteSamplerFeedback, op::RayQueryLast},
                           {op::IsHelperLane, op::IsHelperLane}});
}

}  // namespace

std::optional<Word> Translator::opcode_of(const Instruction& instruction) const {
  if (instruction.op != Op::Call || instruction.operands.size() < 2 ||
      !module_.values[instruction.operands[0]].name.starts_with("dx.op.")) {
    return std::nullopt;
  }
  const auto opcode = module_.constant(instruction.operands[1]);
  if (!opcode) return std::nullopt;
  return static_cast<Word>(*opcode);
}

ValueId Translator::operand(const Call& call, std::size_t index) const {
  if (index + 2 >= call.instruction.operands.size()) malformed("an operation has too few operands");
  return call.instruction.operands[index + 2];
}

Number Translator::argument(const Call& call, std::size_t index) {
  return number(operand(call, index));
}

Expression Translator::word(const Call& call, std::size_t index) {
  return argument(call, index).low;
}

Word Translator::literal(const Call& call, std::size_t index, Word most) const {
  const auto value = module_.constant(operand(call, index));
  if (!value || *value > most) malformed("an operation has an unknown mode");
  return static_cast<Word>(*value);
}

std::vector<NumberType> Translator::result_types(const Call& call) {
  if (!call.instruction.result) malformed("an operation has no result");
  std::vector<NumberType> types = scalar_types(module_.values[*call.instruction.result].type);
  if (types.empty()) malformed("an operation has no result");
  return types;
}

Translator::Item Translator::unmodelled(const Call& call, bool differs_by_invocation) {
  if (!call.instruction.result) return {};
  std::vector<Number> sources;
  for (std::size_t i = 2; i < call.instruction.operands.size(); ++i) {
    const ValueId given = call.instruction.operands[i];
    if (module_.values[given].kind != Value::Kind::Result &&
        module_.values[given].kind != Value::Kind::Argument) {
      continue;
    }
    for (const Number& scalar : item(given).scalars) sources.push_back(scalar);
  }
  if (differs_by_invocation) {
    sources.push_back(
        {kernel::int32_type, entry_.group_size ? out_.index_in_group() : out_.input(0, 0)});
  }
  return arbitrary_item(module_.values[*call.instruction.result].type, sources);
}

// From Shader Model 6.6, a quad of a group with rows is two threads by two. Lanes are consecutive
// threads in Shoal, so the threads are numbered anew.
Expression Translator::id_in_group(Component axis) {
  if (!has_square_quads_ || axis == 2) return out_.id(kernel::Id::ThreadInGroup, axis);
  const std::array<Word, 3>& size = *entry_.group_size;
  const Expression index = out_.index_in_group() % (size[0] * size[1]);
  const Expression quad = index >> 2;
  const Expression corner = axis == 0 ? quad % (size[0] / 2) : quad / (size[0] / 2);
  const Expression within = index >> axis & 1;
  return corner * 2 + within;
}

std::optional<Translator::Item> Translator::identify(const Call& call) {
  if (call.opcode < op::ThreadId || call.opcode > op::FlattenedThreadIdInGroup) return std::nullopt;
  if (!entry_.group_size) malformed("a stage that has no groups reads a thread's ID");
  const std::array<Word, 3>& size = *entry_.group_size;
  Expression id;
  if (call.opcode == op::FlattenedThreadIdInGroup) {
    for (Component axis = 3; has_square_quads_ && axis-- > 0;) {
      id = id * size[axis];
      id = id + id_in_group(axis);
    }
    if (!has_square_quads_) id = out_.index_in_group();
  } else {
    const auto axis = static_cast<Component>(literal(call, 0, 2));
    if (call.opcode == op::ThreadIdInGroup) {
      id = id_in_group(axis);
    } else if (call.opcode == op::GroupId) {
      id = out_.id(kernel::Id::Group, axis);
    } else if (has_square_quads_) {
      id = out_.id(kernel::Id::Group, axis) * size[axis];
      id = id + id_in_group(axis);
    } else {
      id = out_.id(kernel::Id::Thread, axis);
    }
  }
  return Item{{{kernel::int32_type, id}}};
}

Translator::Item Translator::load_input(const Call& call) {
  const auto element = entry_.inputs.find(literal(call, 0));
  const auto row = module_.constant(operand(call, 1));
  const bool has_vertices = module_.values[operand(call, 3)].kind != Value::Kind::Undefined;
  const NumberType type = result_types(call).front();
  if (element == entry_.inputs.end() || !row || *row > 32 || has_vertices || type.bits != 32 ||
      entry_.group_size) {
    return unmodelled(call, true);
  }
  const auto component = static_cast<Component>((element->second[1] + literal(call, 2)) % 4);
  return {{{type, out_.input(element->second[0] + static_cast<Word>(*row), component)}}};
}

void Translator::barrier(const Call& call) {
  using Uav = spec::SyncOptions::Uav;
  spec::SyncOptions options;
  if (call.opcode == op::Barrier) {
    const Word mode = literal(call, 0, 15);
    options.threads = (mode & 1) != 0;
    options.uav = (mode & 2) != 0 ? Uav::Global : (mode & 4) != 0 ? Uav::Group : Uav::None;
    options.shared = (mode & 8) != 0;
  } else {
    const Word memory = call.opcode == op::BarrierByMemoryType ? literal(call, 0) : 1;
    const Word semantics = literal(call, 1);
    options.threads = (semantics & 1) != 0;
    if ((memory & 1) != 0 && (semantics & 6) != 0) {
      options.uav = (semantics & 4) != 0 ? Uav::Global : Uav::Group;
    }
    options.shared = (memory & 2) != 0 && (semantics & 6) != 0;
    const auto views = std::count_if(bindings_.begin(), bindings_.end(), [](const Bound& view) {
      return view.binding.group == ResourceClass::Uav;
    });
    if (call.opcode == op::BarrierByMemoryHandle && views > 1) {
      out_.warn("this barrier names one resource, and Shoal takes it to order every UAV",
                "A race on another UAV, which this barrier alone seems to prevent, is not found.");
    }
  }
  if (options != spec::SyncOptions{}) out_.sync(options);
}

Translator::Item Translator::operate(const Instruction& instruction) {
  const Call call{instruction, *opcode_of(instruction)};
  switch (call.opcode) {
    case op::CreateHandle:
    case op::CreateHandleFromBinding:
    case op::CreateHandleFromHeap: return create_handle(call);
    case op::AnnotateHandle: return annotate_handle(call);
    case op::LoadInput: return load_input(call);
    case op::Barrier:
    case op::BarrierByMemoryType:
    case op::BarrierByMemoryHandle: barrier(call); return {};
    case op::DispatchMesh: out_.sync({spec::SyncOptions::Uav::None, true, true}); return {};
    case op::Discard:
      if (entry_.profile.stage != Stage::Pixel) malformed("only a pixel shader can discard");
      out_.discard(word(call, 0));
      return {};
    case op::GetMeshPayload:
      if (!instruction.result || module_.type_of(*instruction.result).kind != Type::Kind::Pointer) {
        malformed("a payload is no pointer");
      }
      objects_.push_back(new_object(module_.type_of(*instruction.result).parts[0]));
      objects_.back().kind = Object::Kind::Unknown;
      return {{Number{}}, objects_.size() - 1};
    case op::IsHelperLane:
      if (entry_.profile.stage != Stage::Pixel) return {{Number::truth(0)}};
      break;
    default: break;
  }
  for (const auto family :
       {&Translator::identify, &Translator::access, &Translator::wave, &Translator::arithmetic}) {
    if (auto result = (this->*family)(call)) return std::move(*result);
  }
  if (is_unmodelled_function(call.opcode)) return unmodelled(call, false);
  if (is_unmodelled_state(call.opcode)) return unmodelled(call, true);
  out_.refuse(fmt::format("Shoal does not model {} (DXIL operation {})",
                          printable(module_.values[instruction.operands[0]].name), call.opcode),
              "It reads the operations of Shader Model 6.0 to 6.8, but for those of ray tracing "
              "pipelines and work graphs.");
}

}  // namespace shoal::dxil
