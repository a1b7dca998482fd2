#include "model/sm5/validate/calls.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <vector>

#include "model/sm5/subroutines.hpp"
#include "model/support/refusal.hpp"
#include "spec/rules.hpp"

namespace shoal {
namespace {

constexpr std::size_t max_inlined = std::size_t{1} << 18;

/// Follows each call as lowering will. The limit on growth bounds this walk too.
struct CallWalk {
  void walk(Body body) {
    for (std::uint32_t i = body.begin; i < body.end; ++i) {
      if (code[i].row->form == spec::Form::Call) enter(code[i]);
    }
  }

  void enter(const Instruction& call) {
    const Body body = subroutines.called_by(call);
    if (std::count(open.begin(), open.end(), body.begin) != 0) {
      refuse(call.position, "this call is recursive", cite(spec::rules::calls));
    }
    if (open.size() == spec::max_call_depth) {
      refuse(call.position, "this call is nested too deeply", cite(spec::rules::calls));
    }
    inlined += body.end - body.begin + 1;
    if (inlined > max_inlined) {
      refuse(call.position, "this call makes the shader too long",
             fmt::format("With each subroutine put in place of its calls, a shader grows by at "
                         "most {} instructions.",
                         max_inlined));
    }
    open.push_back(body.begin);
    walk(body);
    open.pop_back();
  }

  const Code& code;
  Subroutines subroutines{code};
  std::vector<std::uint32_t> open{};
  std::size_t inlined = 0;
};

}  // namespace

void validate_calls(const Code& code) {
  CallWalk calls{code};
  calls.walk(calls.subroutines.main());
}

}  // namespace shoal
