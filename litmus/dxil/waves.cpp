// The wave and quad operations.
#include "model/kernel/waves.hpp"

#include "litmus/dxil/opcodes.hpp"
#include "litmus/dxil/translator.hpp"

namespace shoal::dxil {

std::optional<Translator::Item> Translator::wave(const Call& call) {
  using kernel::Binary;
  using kernel::Scan;
  const auto one = [](Number value) { return Item{{value}}; };
  const auto integer = [&](Expression value) { return one({kernel::int32_type, value}); };
  const auto lanes = [](const kernel::Lanes& words) {
    Item result;
    for (const Expression part : words) result.scalars.push_back({kernel::int32_type, part});
    return result;
  };
  const auto partition = [&] {
    return kernel::partition_of(out_, {word(call, 1), word(call, 2), word(call, 3), word(call, 4)});
  };
  const auto fold = [&](Scan extent, Binary operation, Expression part = {}) {
    const Number value = argument(call, 0);
    const bool is_bitwise = operation >= Binary::And && operation <= Binary::Xor;
    if (is_bitwise ? value.type.is_float() : value.type.is_bool()) {
      malformed("a wave operation does not fit its operand");
    }
    return one(kernel::scan(out_, extent, operation, value, part));
  };
  const auto count = [&](Scan extent, Expression part = {}) {
    return one(
        kernel::scan(out_, extent, Binary::Add, {kernel::int32_type, word(call, 0) & 1}, part));
  };
  switch (call.opcode) {
    case op::WaveIsFirstLane: return one(Number::truth(kernel::is_first_lane(out_)));
    case op::WaveGetLaneIndex: return integer(kernel::lane_index(out_));
    case op::WaveGetLaneCount: return integer(out_.wave_size());
    case op::WaveAnyTrue: return fold(Scan::All, Binary::Or);
    case op::WaveAllTrue: return fold(Scan::All, Binary::And);
    case op::WaveActiveAllEqual:
      return one(Number::truth(kernel::all_equal(out_, argument(call, 0))));
    case op::WaveActiveBallot: return lanes(kernel::ballot(out_, word(call, 0)));
    case op::WaveMatch: return lanes(kernel::match(out_, argument(call, 0)));
    case op::WaveReadLaneFirst: return one(kernel::read_first_lane(out_, argument(call, 0)));
    case op::WaveReadLaneAt:
    case op::QuadReadLaneAt: {
      const auto read =
          call.opcode == op::WaveReadLaneAt ? kernel::read_lane : kernel::read_quad_lane;
      const Number value = argument(call, 0);
      return one(read(out_, value, word(call, 1)));
    }
    case op::QuadOp: {
      const Expression across = (kernel::lane_index(out_) & 3) ^ (literal(call, 1, 2) + 1);
      return one(kernel::read_quad_lane(out_, argument(call, 0), across));
    }
    case op::QuadVote:
      return fold(Scan::All, literal(call, 1, 1) == 0 ? Binary::Or : Binary::And,
                  kernel::lane_index(out_) >> 2);
    case op::WaveActiveOp:
    case op::WavePrefixOp: {
      static constexpr std::array operations = {Binary::Add, Binary::Multiply,  Binary::Min,
                                                Binary::Max, Binary::SignedMin, Binary::SignedMax};
      const Word which = literal(call, 1, 3);
      const bool is_signed = which >= 2 && literal(call, 2) == 0 &&
                             module_.type_of(operand(call, 0)).kind == Type::Kind::Integer;
      return fold(call.opcode == op::WaveActiveOp ? Scan::All : Scan::Exclusive,
                  operations[is_signed ? which + 2 : which]);
    }
    case op::WaveActiveBit:
      return fold(Scan::All, std::array{Binary::And, Binary::Or, Binary::Xor}[literal(call, 1, 2)]);
    case op::WaveMultiPrefixOp: {
      static constexpr std::array operations = {Binary::Add, Binary::And, Binary::Or, Binary::Xor,
                                                Binary::Multiply};
      return fold(Scan::Exclusive, operations[literal(call, 5, 4)], partition());
    }
    case op::WaveAllBitCount: return count(Scan::All);
    case op::WavePrefixBitCount: return count(Scan::Exclusive);
    case op::WaveMultiPrefixBitCount: return count(Scan::Exclusive, partition());
    default: return std::nullopt;
  }
}

}  // namespace shoal::dxil
