#include "litmus/sm5/resolve/setup.hpp"

#include <fmt/core.h>

#include <array>
#include <set>

#include "litmus/io/limits.hpp"
#include "litmus/sm5/resolve/contents.hpp"
#include "litmus/sm5/resolve/declaration.hpp"
#include "litmus/sm5/resolve/name.hpp"
#include "litmus/sm5/resolve/token.hpp"
#include "model/sm5/spelling.hpp"
#include "model/sm5/validate/declarations.hpp"
#include "model/support/refusal.hpp"

namespace shoal::resolve {
namespace {

using syntax::Assignment;

constexpr std::string_view setting_rule =
    "The settings are u0 = [1, 2], u0.size = 3, 2, u0.counter = 5 and 1:r2.x = 7.";
constexpr std::string_view size_rule =
    "A typed view's .size has a positive number for each dimension, and their product is the "
    "number of its words.";

[[noreturn]] void refuse_repeat(Position position, std::string_view what) {
  refuse(position, fmt::format("{} is set twice", what), "The set-up block sets each thing once.");
}

Runtime runtime(const syntax::Statement& statement) {
  constexpr std::array<std::string_view, 2> versions = {"11.0", "11.1"};
  constexpr std::string_view rule = "The runtime is 11.0 or 11.1.";
  if (statement.operands.size() != 1 || statement.operands[0].minus) {
    refuse(statement.mnemonic.position, "'runtime' takes one version", rule);
  }
  return static_cast<Runtime>(one_of(statement.operands[0].name, versions, "runtime", rule));
}

const Token& single_number(const Assignment& assignment) {
  const auto* numbers = std::get_if<syntax::Numbers>(&assignment.value);
  if (numbers == nullptr || !numbers->rest.empty()) {
    refuse(start_of(assignment.target), "this is set to one number", setting_rule);
  }
  return numbers->first;
}

/// Holds contents to the size and shape that their view was declared with.
void fit(Contents& contents, View& view, Position position) {
  const std::size_t words = contents.words.size();
  if (view.file == RegisterFile::Shared && words != view.declared_words) {
    refuse(position,
           fmt::format("{} is declared with {} bytes, but these are {}", spell(view),
                       view.declared_words * 4, words * 4),
           "The contents of shared memory fill it exactly; [1, 15 x 0] repeats a word.");
  }
  if (view.layout == View::Layout::Structured && words * 4 % view.stride != 0) {
    refuse(position,
           fmt::format("{} has a stride of {} bytes, but these are {}", spell(view), view.stride,
                       words * 4),
           "The contents of a structured view are whole structures.");
  }
  if (view.layout == View::Layout::Typed) view.extent[0] = static_cast<Word>(words);
  if (view.layout == View::Layout::Constants) {
    contents.words.resize((words + 3) / 4 * 4);
    if (!contents.any.empty()) contents.any.resize(contents.words.size());
  }
}

class Assigner {
 public:
  explicit Assigner(Test& test) : test_(&test) {}

  void assign(const Assignment& assignment) {
    const syntax::Term& target = assignment.target;
    if (is_number(target.head) || !target.subscripts.empty()) {
      refuse(start_of(target), "this cannot be set", setting_rule);
    }
    const Register named = register_or_view(target.head, *test_);
    if (named.file == RegisterFile::Temp || is(target.member, "counter")) {
      set_values(assignment);
      return;
    }
    if (!is_view(named.file) || target.owner) {
      refuse(start_of(target), "this cannot be set", setting_rule);
    }
    const std::uint32_t index =
        declared_view(test_->declarations, named.file, named.number, target.head.position);
    if (target.member) {
      constexpr std::array<std::string_view, 2> members = {"size", "counter"};
      one_of(target.member, members, "setting", setting_rule);
      set_size(assignment, test_->declarations.views[index]);
    } else {
      set_contents(assignment, index);
    }
  }

  std::vector<Referent> negatives() && { return std::move(negatives_); }

 private:
  void claim(const std::string& name, const Assignment& assignment) {
    if (!assigned_.insert(name).second) refuse_repeat(start_of(assignment.target), name);
  }

  void set_values(const Assignment& assignment) {
    const Token& value = single_number(assignment);
    for (const Referent& referent : referents(assignment.target, *test_)) {
      claim(spell(referent, test_->declarations), assignment);
      if (is_negative_integer(value)) negatives_.push_back(referent);
      if (const auto* counter = std::get_if<CounterName>(&referent)) {
        test_->declarations.views[counter->view].counter = word(value);
      } else {
        test_->settings.push_back({std::get<RegisterName>(referent), word(value)});
      }
    }
    require_few_names(test_->settings.size(), *test_, start_of(assignment.target));
  }

  void set_contents(const Assignment& assignment, std::uint32_t index) {
    View& view = test_->declarations.views[index];
    const Position position = start_of(assignment.target);
    claim(spell(view), assignment);
    Contents given;
    if (const auto* list = std::get_if<syntax::List>(&assignment.value)) {
      given = contents(*list, room_);
      if (has_negative(*list)) negatives_.emplace_back(WordName{.view = index});
    } else if (const auto* file = std::get_if<syntax::File>(&assignment.value)) {
      given = contents(*file, std::filesystem::path(test_->source->path).parent_path(), room_);
    } else {
      refuse(position, spell(view) + " is set to a list in brackets, or to a file", setting_rule);
    }
    room_ -= given.words.size();
    fit(given, view, position);
    view.contents = std::move(given);
  }

  /// Comes after the view's contents, if it has any.
  void set_size(const Assignment& assignment, View& view) {
    const Position position = start_of(assignment.target);
    claim(spell(view) + ".size", assignment);
    if (view.layout != View::Layout::Typed) {
      refuse(position, spell(view) + " is not typed, so its contents give its size", size_rule);
    }
    const auto* numbers = std::get_if<syntax::Numbers>(&assignment.value);
    if (numbers == nullptr || numbers->rest.size() + 1 != view.dimensions()) {
      refuse(position, fmt::format("{} is {}-dimensional", spell(view), view.dimensions()),
             size_rule);
    }
    std::uint64_t words = 1;
    for (std::size_t axis = 0; axis < view.dimensions(); ++axis) {
      const Token& length = axis == 0 ? numbers->first : numbers->rest[axis - 1];
      words *= view.extent.at(axis) = natural(length);
      if (words == 0) refuse(length.position, "a size cannot be 0", size_rule);
      require_room(words, view.contents ? max_words : room_, length.position);
    }
    if (!view.contents) {
      view.contents = Contents{std::vector<Word>(words), {}};
      room_ -= words;
    } else if (view.contents->words.size() != words) {
      refuse(position,
             fmt::format("this size makes {} words, but {} is given {}", words, spell(view),
                         view.contents->words.size()),
             size_rule);
    }
  }

  Test* test_;
  std::size_t room_ = max_words;
  std::set<std::string> assigned_;
  std::vector<Referent> negatives_;
};

}  // namespace

void declare_all(std::span<const syntax::Setting> settings, Test& test) {
  bool has_runtime = false;
  for (const syntax::Setting& setting : settings) {
    const auto* statement = std::get_if<syntax::Statement>(&setting);
    if (statement == nullptr) continue;
    const Position position = statement->mnemonic.position;
    if (const std::optional<Profile> named = profile(*statement)) {
      if (std::exchange(test.declarations.has_profile, true))
        refuse_repeat(position, "the profile");
      test.declarations.profile = *named;
    } else if (is(statement->mnemonic, "runtime")) {
      if (std::exchange(has_runtime, true)) refuse_repeat(position, "the runtime");
      test.runtime = runtime(*statement);
    } else {
      declare(*statement, test.declarations);
    }
  }
}

std::vector<Referent> assign_all(std::span<const syntax::Setting> settings, Test& test) {
  Assigner assigner(test);
  for (const bool sizes : {false, true}) {
    for (const syntax::Setting& setting : settings) {
      const auto* assignment = std::get_if<Assignment>(&setting);
      if (assignment != nullptr && is(assignment->target.member, "size") == sizes) {
        assigner.assign(*assignment);
      }
    }
  }
  return std::move(assigner).negatives();
}

}  // namespace shoal::resolve
