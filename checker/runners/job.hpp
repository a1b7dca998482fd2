// What Shoal hands a runner: a test as shaders and memory, and where its final states lie.
// Runners are programs of their own, some for other systems, so this needs no other file of Shoal.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace shoal::runner {

using Word = std::uint32_t;
using Words = std::vector<Word>;

struct Resource {
  enum class Kind : Word { Uav, ReadOnly, Constants, Counter };
  enum class Layout : Word { Raw, Structured, Typed };
  enum class Shape : Word { Buffer, Line, Lines, Plane, Planes, Volume };  // Plurals are arrays.
  enum class Format : Word { Uint, Sint, Float };

  Kind kind = Kind::Uav;
  Layout layout = Layout::Raw;
  Shape shape = Shape::Buffer;
  Format format = Format::Uint;
  Word slot = 0;     // The # of u#, t# or cb#. A counter has that of its UAV.
  Word binding = 0;  // In Vulkan.
  Word stride = 0;   // In bytes.
  Word appends = 0;  // Whether its counter is one that keeps no order.
  std::array<Word, 3> extent{1, 1, 1};

  /// After `lead` words come `copies` copies of `size` words, interleaved `unit` words at a time.
  Word lead = 0;
  Word copies = 1;
  Word size = 1;
  Word unit = 1;
  Words contents{};  // How each copy starts. The rest is zero.
  Words any{};       // The words of a copy that may hold anything.

  [[nodiscard]] std::size_t total() const { return lead + std::size_t{copies} * size; }
  [[nodiscard]] bool is_written() const { return kind == Kind::Uav || kind == Kind::Counter; }
  [[nodiscard]] std::size_t index(Word word, Word instance) const {
    return lead + (std::size_t{word} / unit * copies + instance % copies) * unit + word % unit;
  }
};

/// The binding of constants that are pushed.
inline constexpr Word pushed = 0xffffffff;

/// The first resource is the harness's own. Its lead has these words, and each copy starts with a
/// record for each invocation, whose first word is its status.
namespace control {
inline constexpr Word ticket = 0;
inline constexpr Word salt = 32;  // Random, and new in each round.
inline constexpr Word two = 33;   // A 2 that no compiler can foresee.
inline constexpr Word scratch = 64;
inline constexpr Word scratch_words = 1024;
inline constexpr Word lead = scratch + scratch_words;
}  // namespace control

namespace status {
inline constexpr Word ran = 0x5a00;  // A shader that never ran leaves 0.
inline constexpr Word abandoned = 1;
inline constexpr Word strayed = 2;  // It left the memory that the plan gave its instance.
}  // namespace status

/// A pixel test draws on a target of this size.
inline constexpr Word target_width = 4096;
inline constexpr Word target_height = 2;

struct Probe {
  Word resource = 0;
  Word word = 0;
};

/// One way to run a test.
struct Plan {
  enum class Stage : Word { Compute, Pixel, Vertex };

  Stage stage = Stage::Compute;
  std::string shader{};
  std::string vertex_shader{};          // For a pixel shader. It draws triangles.
  std::array<Word, 3> launch{1, 1, 1};  // Groups, or vertices.
  std::array<Word, 3> group_size{1, 1, 1};
  Word shared_bytes = 0;
  Word instances = 1;    // In one launch.
  Word invocations = 1;  // In one instance. It is 0 if they keep no records.
  Word record = 1;       // Words for each of those.
  std::vector<Resource> resources{};
  std::vector<Probe> probes{};  // One for each name.
};

struct Job {
  enum class Language : Word { Glsl, Dxbc, Spirv };
  struct Name {
    std::string text{};
    Word is_signed = 0;
  };

  std::string title{};  // The line that starts its histogram.
  Language language = Language::Glsl;
  std::vector<Name> names{};
  std::uint64_t instances = 0;
  std::uint64_t milliseconds = 0;  // No limit if 0.
  std::uint64_t seed = 0;
  /// The first in which no instance strays is the one that counts.
  std::vector<Plan> plans{};
};

}  // namespace shoal::runner
