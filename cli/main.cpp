// Parses the command line for whichever command it names, and runs that.
#include <fmt/core.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <charconv>
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <sstream>

#include "checker/platform/heap.hpp"
#include "checker/platform/host.hpp"
#include "checker/term/smt/deadline.hpp"
#include "cli/command.hpp"
#include "cli/manual.hpp"
#include "litmus/io/output_file.hpp"
#include "model/support/diagnostic.hpp"

namespace shoal::cli {
namespace {

constexpr double max_seconds = 1e9;

void store(const Text& target, const std::string& name, const std::string& text) {
  const auto& choices = target.choices;
  if (!choices.empty() && std::count(choices.begin(), choices.end(), text) == 0) {
    throw CLI::ValidationError(
        name, fmt::format("'{}' is not one of {}{}", text, CLI::detail::join(choices, ", "),
                          suggestion(text, choices)));
  }
  *target.value = text;
}

void store(const OptionalText& target, const std::string& /*name*/, const std::string& text) {
  *target.value = text;
}

template <class Number>
void store(const WholeNumber<Number>& target, const std::string& name, const std::string& text) {
  Number count = 0;
  const char* last = text.data() + text.size();
  const auto [end, error] = std::from_chars(text.data(), last, count);
  if (error != std::errc{} || end != last || count < target.least || count > target.most) {
    throw CLI::ValidationError(name, fmt::format("'{}' is not a whole number from {} to {}", text,
                                                 target.least, target.most));
  }
  *target.value = count;
}

void store(const Seconds& target, const std::string& name, const std::string& text) {
  char* end = nullptr;
  const double seconds = std::strtod(text.c_str(), &end);
  const bool positive = seconds > 0;  // Not so for a NaN.
  if (*end != '\0' || !positive) {
    throw CLI::ValidationError(name, fmt::format("'{}' is not a positive number of seconds", text));
  }
  *target.value = std::min(seconds, max_seconds);
}

void store(const Shape& target, const std::string& name, const std::string& text) {
  std::array<std::uint32_t, 3> shape{1, 1, 1};
  for (std::size_t axis = 0, start = 0; start <= text.size(); ++axis) {
    const std::size_t end = axis < 2 ? std::min(text.find(',', start), text.size()) : text.size();
    std::optional<std::uint32_t> count;
    store(Count{&count, 1, target.most}, name, text.substr(start, end - start));
    shape.at(axis) = *count;
    start = end + 1;
  }
  *target.value = shape;
}

void add(CLI::App& app, const Option& option, const Texts& target) {
  const auto keep = [target](const std::string& text) { target.value->push_back(text); };
  app.add_option_function<std::string>(option.name, keep, option.help)
      ->type_name(option.placeholder)
      ->trigger_on_parse();
}

void add(CLI::App& app, const Option& option, const Switch& target) {
  app.add_flag_callback(
      option.name, [target] { *target.value = true; }, option.help);
}

void add(CLI::App& app, const Option& option, const Paths& target) {
  app.add_option(option.name, *target.value, option.help)
      ->type_name(option.placeholder)
      ->required(target.need == Paths::Need::AtLeastOne);
}

template <typename Target>
void add(CLI::App& app, const Option& option, const Target& target) {
  const std::string name = option.name.substr(option.name.rfind(',') + 1);
  const auto keep = [target, name](const std::string& text) { store(target, name, text); };
  app.add_option_function<std::string>(option.name, keep, option.help)
      ->type_name(option.placeholder)
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
}

/// CLI11 does not offer the nearest name, so what it does not know is reported here.
void refuse_extras(const CLI::App& app) {
  const std::vector<std::string> extras = app.remaining();
  const auto extra = std::find_if(extras.begin(), extras.end(),
                                  [](const std::string& text) { return text != "--"; });
  if (extra == extras.end()) return;
  std::vector<std::string> names;
  for (const CLI::App* command : app.get_subcommands(nullptr)) names.push_back(command->get_name());
  for (const CLI::Option* option : app.get_options()) names.push_back(option->get_name());
  throw CLI::ValidationError(fmt::format("unknown {} '{}'{}",
                                         extra->starts_with('-') ? "option" : "command", *extra,
                                         suggestion(extra->substr(0, extra->find('=')), names)));
}

Status run(int argc, const char* const* argv) {
  const std::vector<Command> commands = {
      check_command(),   lint_command(), run_command(),      verify_command(), export_command(),
      explain_command(), spec_command(), generate_command(), repair_command(), compare_command()};
  CLI::App app(program_summary, "shoal");
  app.allow_windows_style_options(false);  // A word that starts with a slash is a path.
  app.set_version_flag("--version", "shoal " SHOAL_VERSION);
  const CLI::Option* man = app.add_flag("--man-page")->description("Print the man page");
  const CLI::Option* completion =
      app.add_flag("--completion")->description("Print completions for bash");
  app.allow_extras()->require_subcommand(0, 1);
  for (const Command& command : commands) {
    CLI::App& parser = *app.add_subcommand(command.name, command.summary);
    // Only one command can be run, and to declare options takes a good part of a small check's
    // time.
    if (std::none_of(argv, argv + argc, [&](const char* word) { return command.name == word; }))
      continue;
    for (const Option& option : command.options) {
      std::visit([&](const auto& target) { add(parser, option, target); }, option.target);
    }
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& help) {
    std::ostringstream text;
    app.exit(help, text);
    write_standard_output(text.str());
    return Status::Done;
  }
  refuse_extras(app);
  if (*man || *completion) {
    write_standard_output(*man ? man_page(commands) : bash_completion(commands));
    return Status::Done;
  }
  for (const Command& command : commands) {
    if (!app.got_subcommand(command.name)) continue;
    refuse_extras(*app.get_subcommand(command.name));
    return command.run();
  }
  throw CLI::RequiredError("a command");
}

/// If standard error fails too, the exit status is all that is left.
int fail(std::initializer_list<const char*> parts) {
  for (const char* part : parts) static_cast<void>(std::fputs(part, stderr));
  return static_cast<int>(Status::BadInput);
}

int status_of_run(int argc, const char* const* argv) {
  try {
    return static_cast<int>(run(argc, argv));
  } catch (const InputError& error) {
    return fail({error.what()});
  } catch (const CLI::ParseError& error) {
    return fail({"shoal: error: ", error.what(), "\nRun with --help for the usage.\n"});
  } catch (const std::bad_alloc&) {
    return fail({"shoal: error: memory ran out\n"});
  } catch (const std::exception& error) {
    return fail({"shoal: error: ", error.what(), "\n"});
  }
}

}  // namespace
}  // namespace shoal::cli

int main(int argc, char** argv) {
  shoal::platform::tune_heap();
  shoal::platform::prepare_streams();
  const int status = shoal::cli::status_of_run(argc, argv);
  if (shoal::smt::has_stragglers()) std::_Exit(status);  // All output has been flushed.
  return status;
}
