#include "litmus/vulkan/claim.hpp"

#include "model/support/refusal.hpp"

namespace shoal::vulkan {
namespace {

constexpr std::string_view claim_rule =
    "A claim joins consistent[X], racefree[X] and sizes such as #dr=0 or #rs>1 with &&.";
/// No relation of a test that the engines take has more pairs.
constexpr Word max_pairs = Word{1} << 20;

Claim::Size read_relation(Cursor& line) {
  const Token name = line.name("a relation", claim_rule);
  return {.relation = std::string(name.text.substr(name.text.starts_with("X.") ? 2 : 0)),
          .position = name.position};
}

Claim::Size read_size(Cursor& line) {
  Claim::Size size = read_relation(line);
  const bool is_equal = line.take("=");
  const Token relation = line.peek();
  const bool is_unequal = !is_equal && line.take("!=");
  if (!is_equal && !is_unequal && !line.take(">") && !line.take(">=") && !line.take("<") &&
      !line.take("<="))
    line.refuse_next("a comparison", claim_rule);
  const Word count = std::min(line.natural(claim_rule), max_pairs + 1);
  if (is_unequal && count != 0)
    refuse(relation.position, "'!=' can compare a size only with 0", claim_rule);
  if (is_equal || relation.text == ">=") size.least = count;
  if (is_equal || relation.text == "<=") size.most = count;
  if (is_unequal || relation.text == ">") size.least = count + 1;
  if (relation.text == "<") {
    size.least = count == 0 ? 1 : 0;  // Nothing has fewer pairs than none.
    size.most = count - 1 + size.least;
  }
  return size;
}

void read_term(Cursor& line, Claim& claim) {
  const Position position = line.peek().position;
  if (line.take("#")) return claim.sizes.push_back(read_size(line));
  if (line.take("some")) {
    claim.sizes.emplace_back(read_relation(line)).least = 1;
    return;
  }
  if (line.take("no")) {
    claim.sizes.emplace_back(read_relation(line)).most = 0;
    return;
  }
  if (line.take("consistent")) {
    claim.consistent = true;
  } else if (line.take("racefree")) {
    claim.sizes.push_back({"dr", 0, 0, position});
  } else if (line.take("!") || line.take("not")) {
    line.expect("racefree", claim_rule);
    claim.sizes.push_back({"dr", 1, std::nullopt, position});
  } else {
    line.refuse_next("'consistent', 'racefree' or '#'", claim_rule);
  }
  for (const std::string_view part : {"[", "X", "]"}) line.expect(part, claim_rule);
}

}  // namespace

Claim read_claim(Cursor line) {
  const Cursor start = line;
  Claim claim{.satisfiable = line.next().text == "SATISFIABLE"};
  if (line.peek().text == "NOCHAINS") claim.no_chains = line.next().position;
  // With only one connective, parentheses change nothing.
  std::size_t open = 0;
  for (bool more = static_cast<bool>(line.peek()); more;
       more = line.take("&&") || line.take("and")) {
    while (line.take("(")) ++open;
    read_term(line, claim);
    while (open != 0 && line.take(")")) --open;
  }
  if (open != 0) line.expect(")", claim_rule);
  line.expect_end(claim_rule);
  claim.written = line.since(start);
  return claim;
}

}  // namespace shoal::vulkan
