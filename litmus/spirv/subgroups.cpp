// The subgroup operations, which are those of waves.
#include "litmus/spirv/translator.hpp"
#include "model/kernel/waves.hpp"

namespace shoal::spirv {
namespace {

// In the order of their opcodes, from OpGroupNonUniformIAdd on.
constexpr auto subgroup_folds = [] {
  using enum kernel::Binary;
  return std::array{Add, Add, Multiply, Multiply, SignedMin, Min, Min, SignedMax,
                    Max, Max, And,      Or,       Xor,       And, Or,  Xor};
}();

/// The operations of SPV_KHR_shader_ballot and SPV_KHR_subgroup_vote have twins with a scope.
constexpr std::pair<Op, Op> subgroup_twins[] = {
    {Op::OpSubgroupBallotKHR, Op::OpGroupNonUniformBallot},
    {Op::OpSubgroupFirstInvocationKHR, Op::OpGroupNonUniformBroadcastFirst},
    {Op::OpSubgroupAllKHR, Op::OpGroupNonUniformAll},
    {Op::OpSubgroupAnyKHR, Op::OpGroupNonUniformAny},
    {Op::OpSubgroupAllEqualKHR, Op::OpGroupNonUniformAllEqual},
    {Op::OpSubgroupReadInvocationKHR, Op::OpGroupNonUniformBroadcast}};

}  // namespace

Numbers Translator::lanes_below(Expression end) {
  Numbers mask;
  for (Word first = 0; first < 128; first += 32) {
    const Expression part =
        spec::select(less(end, first + 32), (Expression(1) << end) - 1, all_ones);
    mask.push_back(shading::word(spec::select(less(first, end), part, 0)));
  }
  return mask;
}

std::optional<Numbers> Translator::compute_on_ballot(const Instruction& instruction) {
  const Op opcode = instruction.opcode;
  if (opcode < Op::OpGroupNonUniformInverseBallot || opcode > Op::OpGroupNonUniformBallotFindMSB)
    return std::nullopt;
  const bool counts = opcode == Op::OpGroupNonUniformBallotBitCount;
  const Numbers& ballot = value(instruction[counts ? 2 : 1]);
  arithmetic_.require(ballot.size() == 4);
  if (opcode <= Op::OpGroupNonUniformBallotBitExtract) {
    const Expression lane = opcode == Op::OpGroupNonUniformInverseBallot
                                ? kernel::lane_index(out_)
                                : arithmetic_.index(scalar(instruction[2]));
    const Expression part =
        variables_.pick(type(entity(instruction[1]).type), ballot, lane >> 5)[0].low;
    return Numbers{Number::truth(-(part >> lane & 1))};
  }
  const auto extent =
      counts ? static_cast<spv::GroupOperation>(instruction[1]) : spv::GroupOperation::Reduce;
  const Expression end =
      extent == spv::GroupOperation::Reduce
          ? out_.wave_size()
          : kernel::lane_index(out_) + (extent == spv::GroupOperation::InclusiveScan ? 1 : 0);
  const Numbers bits = arithmetic_.each(kernel::Binary::And, ballot, lanes_below(end));
  const bool from_top = opcode == Op::OpGroupNonUniformBallotFindMSB;
  Expression result = counts ? 0 : all_ones;
  for (Word step = 0; step < 4; ++step) {
    const Word i = from_top ? step : 3 - step;
    if (counts) {
      result = result + arithmetic_.unary(kernel::Unary::CountBits, bits[i]).low;
    } else {
      const kernel::Unary search = from_top ? kernel::Unary::HighestBit : kernel::Unary::LowestBit;
      result = spec::select(bits[i].low, arithmetic_.unary(search, bits[i]).low + 32 * i, result);
    }
  }
  return Numbers{arithmetic_.convert(shading::word(result), type(instruction.type).number, false)};
}

std::optional<Numbers> Translator::compute_in_subgroup(const Instruction& instruction) {
  if (std::optional<Numbers> result = compute_on_ballot(instruction)) return result;
  Op opcode = instruction.opcode;
  std::size_t first = 1;  // The operand after the scope.
  for (const auto& [old, twin] : subgroup_twins) {
    if (old != opcode) continue;
    opcode = twin;
    first = 0;
  }
  const auto each = [&](std::size_t operand, const auto& function) {
    Numbers results = value(instruction[operand]);
    for (Number& result : results) result = function(result);
    return results;
  };
  const auto second = [&] { return arithmetic_.index(scalar(instruction[first + 1])); };
  const auto from_lane = [&](Expression lane) {
    return each(first, [&](const Number& a) { return kernel::read_lane(out_, a, lane); });
  };
  const auto from_quad = [&](Expression lane) {
    return each(first, [&](const Number& a) { return kernel::read_quad_lane(out_, a, lane); });
  };
  const auto vote = [&](kernel::Binary operation) {
    return Numbers{
        kernel::scan(out_, kernel::Scan::All, operation, Number::truth(truth(instruction[first])))};
  };

  if (opcode >= Op::OpGroupNonUniformIAdd && opcode <= Op::OpGroupNonUniformLogicalXor) {
    using enum spv::GroupOperation;
    const kernel::Binary fold =
        subgroup_folds[static_cast<Word>(opcode) - static_cast<Word>(Op::OpGroupNonUniformIAdd)];
    const auto operation = static_cast<spv::GroupOperation>(instruction[1]);
    if (instruction[1] > static_cast<Word>(ClusteredReduce)) refuse_unknown(instruction);
    const kernel::Scan extent = operation == InclusiveScan   ? kernel::Scan::Inclusive
                                : operation == ExclusiveScan ? kernel::Scan::Exclusive
                                                             : kernel::Scan::All;
    const Expression cluster =
        operation == ClusteredReduce ? kernel::lane_index(out_) / constant(instruction[3]) : 0;
    return each(2, [&](const Number& a) {
      static_cast<void>(arithmetic_.binary(fold, a, a));  // Checks the type.
      return kernel::scan(out_, extent, fold, a, cluster);
    });
  }
  switch (opcode) {
    case Op::OpGroupNonUniformElect: return Numbers{Number::truth(kernel::is_first_lane(out_))};
    case Op::OpGroupNonUniformAll: return vote(kernel::Binary::And);
    case Op::OpGroupNonUniformAny: return vote(kernel::Binary::Or);
    case Op::OpGroupNonUniformAllEqual: {
      Expression all = all_ones;
      for (const Number& a : value(instruction[first])) all = kernel::all_equal(out_, a) & all;
      return Numbers{Number::truth(all)};
    }
    case Op::OpGroupNonUniformBallot: {
      Numbers words;
      for (const Expression part : kernel::ballot(out_, truth(instruction[first])))
        words.push_back(shading::word(part));
      return words;
    }
    case Op::OpGroupNonUniformBroadcastFirst:
      return each(first, [&](const Number& a) { return kernel::read_first_lane(out_, a); });
    case Op::OpGroupNonUniformBroadcast:
    case Op::OpGroupNonUniformShuffle: return from_lane(second());
    case Op::OpGroupNonUniformShuffleXor: return from_lane(kernel::lane_index(out_) ^ second());
    case Op::OpGroupNonUniformShuffleUp: return from_lane(kernel::lane_index(out_) - second());
    case Op::OpGroupNonUniformShuffleDown: return from_lane(kernel::lane_index(out_) + second());
    case Op::OpGroupNonUniformRotateKHR: {
      const Expression mask =
          (instruction.size() > 3 ? constant(instruction[3]) : out_.wave_size()) - 1;
      const Expression lane = kernel::lane_index(out_);
      return from_lane(((lane + second()) & mask) + (lane & ~mask));
    }
    case Op::OpGroupNonUniformQuadBroadcast: return from_quad(second());
    case Op::OpGroupNonUniformQuadSwap:
      return from_quad((kernel::lane_index(out_) & 3) ^ (second() + 1));
    default: return std::nullopt;
  }
}

}  // namespace shoal::spirv
