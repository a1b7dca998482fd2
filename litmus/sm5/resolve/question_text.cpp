#include "litmus/sm5/resolve/question_text.hpp"

#include <array>

#include "litmus/sm5/resolve/token.hpp"

namespace shoal::resolve {
namespace {

struct Writer {
  std::string text;

  template <typename Item>
  void write_list(const std::vector<Item>& items) {
    for (const Item& item : items) {
      if (&item != &items.front()) text += ", ";
      (*this)(item);
    }
  }

  void write(const syntax::Formula& formula, bool parenthesised) {
    if (parenthesised) text += '(';
    std::visit(*this, formula.node);
    if (parenthesised) text += ')';
  }

  void operator()(const syntax::Term& term) {
    if (term.owner) {
      const bool prefixed = term.owner.text != "*" && !is_number(term.owner);
      text.append(term.owner.text.substr(prefixed ? 1 : 0)) += ':';
    }
    // A name from a source language keeps its case.
    const std::string head = lowered(term.head.text);
    const std::size_t digits = head.find_last_not_of("0123456789") + 1;
    const bool is_register =
        head == "icb" || (digits < head.size() && (digits == 1 || head.substr(0, digits) == "cb"));
    const auto spelt = [&](std::string_view word) {
      return is_register ? lowered(word) : std::string(word);
    };
    text += spelt(term.head.text);
    for (const Token& subscript : term.subscripts) text.append("[").append(subscript.text) += ']';
    if (term.member) text.append(".").append(spelt(term.member.text));
  }

  void operator()(const syntax::Run& run) {
    if (run.count) text.append(run.count.text).append(" x ");
    text += lowered(run.value.text);
  }

  void operator()(const syntax::List& list) {
    text += '[';
    write_list(list.runs);
    text += ']';
  }

  void operator()(const syntax::Comparison& comparison) {
    const std::string relation = lowered(usual_relation(comparison.relation));
    (*this)(comparison.left);
    text += relation == "=" ? relation : ' ' + relation + ' ';
    std::visit(*this, comparison.right);
  }

  void operator()(const syntax::Call& call) {
    text.append(lowered(call.function.text)) += '(';
    write_list(call.arguments);
    text += ')';
  }

  void operator()(const syntax::Connective& connective) {
    constexpr std::array<std::string_view, 3> joints = {" \\/ ", " /\\ ", " => "};
    if (connective.parts.empty())
      text += connective.kind == syntax::Connective::Kind::And ? "true" : "false";
    if (connective.kind == syntax::Connective::Kind::Not) {
      text += "not ";
      write(connective.parts.front(), true);
      return;
    }
    for (const syntax::Formula& part : connective.parts) {
      if (&part != &connective.parts.front()) {
        text += joints.at(static_cast<std::size_t>(connective.kind));
      }
      const auto* inner = std::get_if<syntax::Connective>(&part.node);
      write(part, inner != nullptr && !inner->parts.empty() && inner->kind <= connective.kind);
    }
  }
};

}  // namespace

std::string question_text(Quantifier quantifier, const syntax::Formula& condition) {
  constexpr std::array<const char*, 3> quantifiers = {"exists ", "~exists ", "forall "};
  Writer writer{quantifiers.at(static_cast<std::size_t>(quantifier))};
  writer.write(condition, true);
  return std::move(writer.text);
}

std::string_view usual_relation(const syntax::Token& relation) {
  if (relation.text == "==") return "=";
  return relation.text == "<>" ? "!=" : relation.text;
}

}  // namespace shoal::resolve
