// What GLSL and HLSL say differently: memory, and how a shader meets the pipeline.
#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "litmus/export/translate/writer.hpp"
#include "model/sm5/shader.hpp"

namespace shoal::translation {

/// The word that lies `offset` words past an instruction's address.
struct Access {
  const View& view;
  std::array<Expression, 3> address{};
  Word offset = 0;
};

struct Atomic {
  std::string_view operation;  // Add, And, Or, Xor, Min, Max, Exchange or CompareExchange.
  spec::Type type;
  std::vector<Expression> operands;
  Position position;
};

/// A declared v# or o#.
struct Port {
  enum class Meaning : std::uint8_t { User = 0, Position = 1, VertexId = 6, InstanceId = 8 };

  std::string name;
  std::uint32_t number;
  bool is_input;
  Meaning meaning;
  bool flat;
};

/// Each function adds its statements to `out`, and throws Refusal for what it cannot say.
class Language {
 public:
  virtual ~Language() = default;

  virtual Expression load(Writer& out, const Access& access) = 0;
  virtual void store(Writer& out, const Access& access, Expression value) = 0;
  /// These two give the old value of the word, and the result of the instruction.
  virtual Expression atomic(Writer& out, const Access& access, const Atomic& atomic) = 0;
  virtual Expression count(Writer& out, const View& view, bool upwards) = 0;
  /// In bytes if the view is raw, and otherwise in elements.
  virtual Expression size(Writer& out, const View& view) = 0;
  virtual void sync(Writer& out, spec::SyncOptions options) = 0;
  virtual void discard(Writer& out, Expression test) = 0;

  /// What the names of the vector types of uint start with.
  [[nodiscard]] virtual std::string_view vector() const = 0;
  /// What stands before the declaration of a variable that is private to an invocation.
  [[nodiscard]] virtual std::string_view storage() const = 0;
  /// The function for an instruction of the form Approximate.
  [[nodiscard]] virtual std::string_view function(std::size_t approximate) const = 0;

  /// All that comes before the registers.
  [[nodiscard]] virtual std::string head(bool has_floats) const = 0;
  /// The entry point, which fills the inputs, calls `run` and hands on the outputs.
  [[nodiscard]] virtual std::string entry(const std::vector<Port>& ports) const = 0;
};

/// The instructions that Language::function is asked about, by their index here.
inline constexpr auto approximates = std::to_array<std::string_view>(
    {"exp", "log", "rcp", "rsq", "deriv_rtx", "deriv_rty", "deriv_rtx_coarse", "deriv_rty_coarse",
     "deriv_rtx_fine", "deriv_rty_fine"});

/// Throws InputError.
std::string translate(const Shader& shader, Language& language);

/// The index of a word of a raw or structured view, as if its structures were not there.
Expression word_index(const Access& access);

/// The address of a typed view, such as "int(a)" or "ivec2(a, b)".
std::string coordinates(const Writer& out, const Access& access, std::string_view scalar,
                        std::string_view vector);

/// "Buffer", "1D", "2DArray" and so on.
std::string_view shape_of(const View& view);

/// How many registers a cb# or the icb has.
Word rows_of(const View& view);

/// The icb as an initialiser.
std::string constant_rows(const View& view);

inline bool is_integer(const View& view) {
  return view.format == View::Format::Uint || view.format == View::Format::Sint;
}

/// Whether some instruction of this form works on the view, and reads it as this type.
bool is_used(const Code& code, const View& view, spec::Form form, spec::Type type);

}  // namespace shoal::translation
