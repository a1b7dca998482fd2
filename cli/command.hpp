// A command as data. Only main.cpp knows the library that parses the command line.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "checker/commands/commands.hpp"

namespace shoal::cli {

struct Switch {
  bool* value;
};

struct Text {
  std::string* value;
  std::vector<std::string> choices{};  // Any text, if there are none.
};

struct OptionalText {
  std::optional<std::string>* value;
};

template <class Number>
struct WholeNumber {
  std::optional<Number>* value;
  Number least = 0;
  Number most = std::numeric_limits<Number>::max();
};

using Count = WholeNumber<std::uint32_t>;
using LongCount = WholeNumber<std::uint64_t>;

struct Seconds {
  std::optional<double>* value;
};

inline constexpr std::uint32_t max_jobs = 1024;

/// "X,Y,Z", or fewer, with 1 for the rest.
struct Shape {
  std::optional<std::array<std::uint32_t, 3>>* value;
  std::uint32_t most;
};

/// An option that may be repeated.
struct Texts {
  std::vector<std::string>* value;
};

/// The arguments that are not options.
struct Paths {
  enum class Need : std::uint8_t { AtLeastOne, Optional };

  std::vector<std::string>* value;
  Need need = Need::AtLeastOne;
};

struct Option {
  std::string name;
  std::string placeholder;
  std::string help;
  std::variant<Switch, Text, OptionalText, Count, LongCount, Seconds, Shape, Texts, Paths> target;
};

struct Command {
  std::string name;
  std::string summary;
  std::vector<Option> options;
  std::function<Status()> run;  // It owns what the options point to.
};

/// Adds --json, --jobs, --timeout, --max-memory, --shard and --junit, and those for shaders.
std::vector<Option> with_batch_options(commands::Batch& batch, std::vector<Option> own,
                                       const std::string& on_timeout);

/// Adds the options for shaders in source languages.
std::vector<Option> with_shader_options(ShaderOptions& shaders, std::vector<Option> own);

Command check_command();
Command lint_command();
Command run_command();
Command verify_command();
Command export_command();
Command explain_command();
Command spec_command();
Command generate_command();
Command repair_command();
Command compare_command();

}  // namespace shoal::cli
