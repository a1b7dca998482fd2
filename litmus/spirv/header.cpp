#include "litmus/spirv/header.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "litmus/io/limits.hpp"
#include "litmus/shading/literals.hpp"
#include "litmus/spirv/read.hpp"
#include "model/support/refusal.hpp"

namespace shoal::spirv {
namespace {

constexpr std::string_view header_form =
    "A header has lines such as '; @Input: %x = {0, 1}', '; @Output: forall (%x[0] == 0)', "
    "'; @Filter: %x[1] == 1' and '; @Config: 2, 1, 1'.";

/// Calls `visit(line, offset)` on what follows the '@' of each comment that starts with one.
template <class Visit>
void for_each_header_line(std::string_view text, const Visit& visit) {
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t end = std::min(text.find('\n', at), text.size());
    const std::string_view line = text.substr(at, end - at);
    const std::size_t mark = line.find_first_not_of("; \t");
    if (mark != std::string_view::npos && line[mark] == '@' && line.find(';') < mark)
      visit(line.substr(mark + 1), at + mark + 1);
    at = end + 1;
  }
}

class HeaderLine {
 public:
  HeaderLine(std::string_view text, std::size_t offset, const Module& module)
      : text_(text), offset_(offset), module_(module) {}

  void read_into(Header& header, std::size_t& outputs) {
    if (take("Input:")) {
      do {
        const Id id = variable();
        expect("=");
        header.inputs[id] = initial(0);
      } while (take(","));
    } else if (take("Output:")) {
      output(header, outputs++ == 0);
    } else if (take("Filter:")) {
      if (!header.filter) header.filter.emplace();
      header.filter->parts.push_back(joined(Formula::Kind::Some, 0));
    } else if (take("Config:")) {
      configuration(header);
    } else {
      return;
    }
    if (here(); at_ != text_.size()) unexpected("the end of the line");
  }

 private:
  Position here() {
    at_ = std::min(text_.find_first_not_of(" \t\r", at_), text_.size());
    return {static_cast<std::uint32_t>(offset_ + at_)};
  }
  bool take(std::string_view wanted) {
    here();
    const bool found = text_.substr(at_).starts_with(wanted);
    if (found) at_ += wanted.size();
    return found;
  }
  [[noreturn]] void unexpected(std::string_view wanted) {
    refuse(here(), fmt::format("expected {} here", wanted), header_form);
  }
  void expect(std::string_view wanted) {
    if (!take(wanted)) unexpected(fmt::format("'{}'", wanted));
  }
  std::string_view word() {
    const std::string_view taken =
        text_.substr(at_, text_.find_first_of(" \t\r,=!<>()[]{}", at_) - at_);
    at_ += taken.size();
    return taken;
  }
  std::uint64_t number() {
    const bool is_negative = take("-");
    const std::size_t start = at_;
    const std::optional<std::uint64_t> size = shading::parse_integer(word());
    if (size) return is_negative ? 0 - *size : *size;
    at_ = start;
    unexpected("a number");
  }
  Id variable() {
    const Position position = here();
    expect("%");
    const std::string_view name = word();
    const auto found = module_.spellings.find(name);
    if (found == module_.spellings.end())
      refuse(position, fmt::format("the module has no %{}", name), header_form);
    return found->second;
  }
  void limit_depth(std::size_t depth) {
    if (depth > max_formula_depth)
      refuse(here(), "this is nested too deeply",
             "Braces, parentheses and negations nest at most 100 deep.");
  }

  Initial initial(std::size_t depth) {
    limit_depth(depth);
    Initial made{.position = here()};
    if (!take("{")) {
      made.number = number();
      return made;
    }
    do {
      made.parts.push_back(initial(depth + 1));
    } while (take(","));
    expect("}");
    return made;
  }

  void configuration(Header& header) {
    std::uint64_t invocations = 1;
    for (Word* count : {&header.subgroup_size, &header.subgroups, &header.groups}) {
      if (count != &header.subgroup_size) expect(",");
      const Position position = here();
      *count = static_cast<Word>(std::min<std::uint64_t>(number(), all_ones));
      invocations *= *count;
      if (invocations == 0 || invocations > max_columns)
        refuse(position, "a test cannot have this many invocations", "A test has from 1 to 1024.");
    }
  }

  /// Several outputs must all hold, so none of them is an `exists`.
  void output(Header& header, bool is_first) {
    const Position position = here();
    const std::string written(text_.substr(at_, text_.find_last_not_of(" \t\r") + 1 - at_));
    const bool is_negated = take("not") || take("~");
    const bool exists = take("exists");
    if (!exists && (is_negated || !take("forall")))
      unexpected("'exists', 'not exists' or 'forall'");
    Assertion asked = joined(Formula::Kind::Some, 0);
    if (is_first) {
      header.quantifier = !exists      ? Quantifier::Forall
                          : is_negated ? Quantifier::NotExists
                                       : Quantifier::Exists;
      header.condition.parts = {std::move(asked)};
      header.text = written;
      return;
    }
    if ((exists && !is_negated) || header.quantifier == Quantifier::Exists)
      refuse(position, "this test has an `exists` and another output", "An `exists` stands alone.");
    if (header.quantifier == Quantifier::NotExists)
      header.condition.parts = {{.kind = Formula::Kind::Not, .parts = header.condition.parts}};
    header.quantifier = Quantifier::Forall;
    header.condition.parts.push_back(
        exists ? Assertion{.kind = Formula::Kind::Not, .parts = {asked}} : asked);
    header.text += " and " + written;
  }

  Assertion joined(Formula::Kind kind, std::size_t depth) {
    const bool is_all = kind == Formula::Kind::All;
    Assertion made{kind};
    do {
      made.parts.push_back(is_all ? factor(depth) : joined(Formula::Kind::All, depth));
    } while (take(is_all ? "and" : "or"));
    return made;
  }

  Assertion factor(std::size_t depth) {
    limit_depth(depth);
    if (take("true")) return {Formula::Kind::All};
    if (take("false")) return {Formula::Kind::Some};
    if (take("not")) return {.kind = Formula::Kind::Not, .parts = {factor(depth + 1)}};
    if (take("(")) {
      Assertion inner = joined(Formula::Kind::Some, depth + 1);
      expect(")");
      return inner;
    }
    using enum Comparison;
    const Mention left = mention();
    for (const auto& [sign, comparison] : {std::pair{"==", Equal},
                                           {"!=", NotEqual},
                                           {"<=", LessEqual},
                                           {">=", GreaterEqual},
                                           {"<", Less},
                                           {">", Greater}}) {
      if (take(sign)) return {Formula::Kind::Compare, comparison, {left, mention()}};
    }
    unexpected("a comparison");
  }

  Mention mention() {
    Mention made{.position = here()};
    const std::size_t start = at_;
    if (!text_.substr(at_).starts_with('%')) {
      made.number = number();
      return made;
    }
    made.variable = variable();
    made.text = text_.substr(start, at_ - start);
    while (take("[")) {
      made.path.push_back(static_cast<Word>(std::min<std::uint64_t>(number(), all_ones)));
      made.text += fmt::format("[{}]", made.path.back());
      expect("]");
    }
    return made;
  }

  std::string_view text_;
  std::size_t offset_;
  const Module& module_;
  std::size_t at_ = 0;
};

}  // namespace

bool is_test(std::string_view text) {
  bool has_header = false;
  if (!is_module(text) || text.find('\0') != std::string_view::npos) return false;
  for_each_header_line(text, [&](std::string_view line, std::size_t) {
    for (const std::string_view key : {"Input:", "Output:", "Config:"})
      has_header |= line.starts_with(key);
  });
  return has_header;
}

Header read_header(std::string_view text, const Module& module) {
  Header header;
  std::size_t outputs = 0;
  for_each_header_line(text, [&](std::string_view line, std::size_t offset) {
    HeaderLine(line, offset, module).read_into(header, outputs);
  });
  return header;
}

}  // namespace shoal::spirv
