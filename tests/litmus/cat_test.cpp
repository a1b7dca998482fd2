// The cat language, from text to the value of each relation.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include <string>

#include "litmus/cat/load.hpp"
#include "litmus/source.hpp"
#include "model/cat/evaluate.hpp"
#include "tests/support/scratch_folder.hpp"

namespace shoal {
namespace {

using cat::Relation;

cat::Model model_from(const std::string& text) {
  return parse_model(make_source("test.cat", text));
}

/// Message passing: 0 and 1 write, 2 and 3 read, and 2 reads from 1.
cat::Execution message_passing() {
  cat::Execution execution({{Tag::Write}, {Tag::Write}, {Tag::Read}, {Tag::Read}});
  execution[BaseRelation::ProgramOrder].add(0, 1);
  execution[BaseRelation::ProgramOrder].add(2, 3);
  execution[BaseRelation::ReadsFrom].add(1, 2);
  for (std::size_t event = 0; event < 4; ++event) {
    execution[BaseRelation::Identity].add(event, event);
  }
  return execution;
}

/// The pairs of the relation `x` in that execution, as "01 23".
std::string pairs_of_x(const std::string& text) {
  const cat::Model model = model_from(text);
  const Relation x = evaluate(model, message_passing()).at(model.names.at("x"));
  std::string pairs;
  for (std::size_t from = 0; from < x.events(); ++from) {
    for (std::size_t to = 0; to < x.events(); ++to) {
      if (x.has(from, to)) pairs += fmt::format("{}{}{}", pairs.empty() ? "" : " ", from, to);
    }
  }
  return pairs;
}

std::string pairs(const std::string& expression) { return pairs_of_x("let x = " + expression); }

bool same_node(const std::string& a, const std::string& b) {
  const cat::Model model = model_from(fmt::format("let a = {}\nlet b = {}", a, b));
  return model.find("a") == model.find("b");
}

/// "LINE:COLUMN: message"
template <class Load>
std::string error_from(Load load) {
  try {
    load();
  } catch (const InputError& error) {
    const Diagnostic& found = error.diagnostic();
    CHECK(!found.rule.empty());
    return fmt::format("{}:{}: {}", found.line, found.column, found.message);
  }
  return "no error";
}

std::string error_in(const std::string& text) {
  return error_from([&] { model_from(text); });
}

std::string error_loading(const std::string& name) {
  return error_from([&] { load_model(name); });
}

std::string repeated(const std::string& text, int count) {
  std::string all;
  for (int i = 0; i < count; ++i) all += text;
  return all;
}

TEST_CASE("cat: each operator") {
  CHECK(pairs("po | rf") == "01 12 23");
  CHECK(pairs("(po | rf) & rf") == "12");
  CHECK(pairs("(po | rf) \\ rf") == "01 23");
  CHECK(pairs("po ; rf") == "02");
  CHECK(pairs("W * R") == "02 03 12 13");
  CHECK(pairs("rf?") == "00 11 12 22 33");
  CHECK(pairs("(po | rf)+") == "01 02 03 12 13 23");
  CHECK(pairs("po*") == "00 01 11 22 23 33");
  CHECK(pairs("po^-1") == "10 32");
  CHECK(pairs("~(po | rf)*") == "10 20 21 30 31 32");
  CHECK(pairs("[W] ; po") == "01");
  CHECK(pairs("~W") == "22 33");
  CHECK(pairs("_ \\ R") == "00 11");
  CHECK(pairs("domain(po)") == "00 22");
  CHECK(pairs("range(po)") == "11 33");
  CHECK(pairs("0 | rf | {}") == "12");
  CHECK(pairs("{} | W") == "00 11");
}

TEST_CASE("cat: precedence is herd's") {
  CHECK(same_node("po | rf ; co", "po | (rf ; co)"));
  CHECK(same_node("po ; rf \\ co", "po ; (rf \\ co)"));
  CHECK(same_node("po \\ rf & co", "po \\ (rf & co)"));
  CHECK(same_node("po \\ rf \\ co", "(po \\ rf) \\ co"));
  CHECK(same_node("po & W * R", "po & (W * R)"));
  CHECK(same_node("~po^-1 & rf", "(~(po^-1)) & rf"));
  CHECK(same_node("po* ; rf", "(po^*) ; rf"));
  CHECK(same_node("po+?", "begin po^+ end?"));
  CHECK(same_node("W * ~R", "W * (~R)"));
  CHECK(same_node("domain rf | W", "(domain(rf)) | W"));
  CHECK(!same_node("po | rf ; co", "(po | rf) ; co"));
}

TEST_CASE("cat: definitions and functions") {
  CHECK(pairs_of_x("let po = rf and x = po") == "01 23");
  CHECK(pairs_of_x("let x = po let x = x ; rf") == "02");
  CHECK(pairs("let y = po in y ; rf") == "02");
  CHECK(pairs_of_x("let f(a, b) = a ; b let x = f(po, rf)") == "02");
  CHECK(pairs_of_x("let f a b = a ; b let g = f rf let x = g po") == "13");
  CHECK(pairs_of_x("let f() = rf let x = f()") == "12");
  CHECK(pairs_of_x("let twice f r = f (f r) let x = twice (fun r->r ; rf | r ; po) po") == "03");
  CHECK(pairs_of_x("let y = po let f(r) = y ; r let y = co let x = f(rf)") == "02");
  CHECK(pairs_of_x("let f(a) = ~a let x = [f(W)] ; (f(rf) & po)") == "23");
  CHECK(pairs("singlestep((po | rf)+)") == "01 12 23");
}

TEST_CASE("cat: let rec is the least solution") {
  CHECK(pairs_of_x("let rec x = po | rf | x ; x") == "01 02 03 12 13 23");
  CHECK(pairs_of_x("let rec x = x").empty());
  CHECK(pairs_of_x("let s = po | rf let rec x = s | y ; s and y = x ; s") == "01 03 12 23");
  CHECK(pairs_of_x("let rec x = range(rf) | range([x] ; po)") == "22 33");
  CHECK(pairs_of_x("let rec y = z and z = W | y let x = ~y") == "22 33");
  CHECK(pairs_of_x("let rec y = rf | y ; po let rec x = (W * R) \\ y | x") == "02 03");
  CHECK(pairs_of_x("let rec x = rf | (let rec y = x | y ; po in po ; y)") == "02 03 12");
}

TEST_CASE("cat: axioms and flags") {
  const cat::Model model = model_from(R"(Title "and more"
    (* Comments (* nest *). *) // Or end with
    # the line.
    let r = po*
    ~empty r
    acyclic po | rf as order
    flag ~acyclic po | po^-1 as cyclic
    flag empty W as no-writes
    irreflexive r as broken)");
  const std::vector<Relation> values = evaluate(model, message_passing());
  CHECK(model.name == "test");
  CHECK(model.axioms.at(0).name == "axiom-1");
  CHECK(broken_axiom(model, values) == &model.axioms.at(4));
  CHECK(raised_flags(model, values) == std::vector<std::string>{"cyclic"});
}

TEST_CASE("cat: herd's usual style") {
  CHECK(pairs_of_x("let x = rf in show x, po unshow rf show x | po as y") == "12");
  CHECK(pairs("try rf with po") == "12");
  CHECK(pairs("try (let rec y = y | fencerel(MFENCE) in y) with rf") == "12");
  CHECK(pairs(R"(if "a" || not "b" && not ("c") then rf else MFENCE)") == "12");
  CHECK(pairs_of_x(R"(if variant "a" let x = po else let x = rf end)") == "12");
  CHECK(pairs_of_x(R"(let x = rf if "a" include "none.cat" end)") == "12");
  CHECK(pairs("nodetour((po | rf)+, po, rf)") == "01 03 12 13 23");
  CHECK(pairs("toid(udr(rf))") == "11 22");
  CHECK(pairs_of_x(R"(include "filters.cat" let x = WR(po | rf))") == "12");
  CHECK(!model_from("empty 0").find("co0"));
}

TEST_CASE("cat: generate_cos leaves an axiom") {
  cat::Execution execution = message_passing();
  execution[BaseRelation::SameWord].add(0, 1);
  const cat::Model model = model_from(R"(include "cross.cat" with co from generate_cos(po))");
  CHECK(broken_axiom(model, evaluate(model, execution)) != nullptr);
  execution[BaseRelation::Coherence].add(0, 1);
  CHECK(broken_axiom(model, evaluate(model, execution)) == nullptr);
}

TEST_CASE("cat: procedures") {
  const cat::Model model = model_from(R"(let x = rf
    procedure within(a, b) = let x = a \ b empty x end
    call within(rf, rf | po)
    undefined_unless empty po as has-order
    assert acyclic po as never-raised
    call inclusion(po, rf) as broken)");
  const std::vector<Relation> values = evaluate(model, message_passing());
  CHECK(model.find("x") == model.find("rf"));
  CHECK(broken_axiom(model, values) == &model.axioms.at(3));
  CHECK(model.axioms.at(3).name == "broken");
  CHECK(raised_flags(model, values) == std::vector<std::string>{"has-order"});
}

TEST_CASE("cat: errors are located") {
  const auto cases = std::to_array<std::array<const char*, 2>>({
      {"let x = rff", "1:9: unknown name 'rff'; did you mean 'rfi'?"},
      {"let x = po | W", "1:14: expected a relation, found a set"},
      {"let x = [po]", "1:10: expected a set, found a relation"},
      {"acyclic W", "1:9: expected a relation, found a set"},
      {"empty domain", "1:7: expected a set or a relation, found a function"},
      {"empty (po, rf)", "1:8: expected a set or a relation, found a tuple"},
      {"let x = po rf", "1:12: expected an operator before this"},
      {"let f(a, b) = a\nempty f(po)", "2:9: expected 2 arguments, found 1"},
      {"let x = fencerel(po)", "1:18: expected a set, found a relation"},
      {"let rec x = domain(x)", "1:13: expected a relation, found a set"},
      {"let rec x = po \\ x", "1:18: this recursion is not monotone"},
      {"let rec x = y and y = ~(x ; po)", "1:25: this recursion is not monotone"},
      {"let rec f(a) = f(a)", "1:9: 'f' is a recursive function"},
      {"let x = (po", "1:12: expected ')', found the end of the file"},
      {"let x = po |\nlet y = rf", "2:1: expected an expression, found 'let'"},
      {"let x = po^2", "1:12: expected '-1', '+' or '*', found '2'"},
      {"let = po", "1:5: expected a name, found '='"},
      {"let x = {po}", "1:10: expected '}', found 'po'"},
      {"flag ~empty po", "1:15: expected 'as', found the end of the file"},
      {"empty po )", "1:10: expected a statement, found ')'"},
      {"\n(* (* *)", "2:1: this comment does not end"},
      {"\"title", "1:1: this string does not end"},
      {"with co from x", "1:1: 'with' is not supported"},
      {"let x = match po with", "1:9: 'match' is not supported"},
      {"let x = if a then b else c", "1:12: expected a variant, found 'a'"},
      {"let x = try po | W with 0", "1:18: expected a relation, found a set"},
      {"let x = try a with b", "1:20: unknown name 'b'; did you mean 'B'?"},
      {"call po(rf)", "1:6: 'po' is not a procedure"},
      {"call total(W, W)", "1:12: expected a relation, found a set"},
      {"procedure p(r) = empty r", "1:25: expected 'end', found the end of the file"},
      {"procedure p(r) = include \"sc.cat\" end", "1:18: a procedure cannot include a file"},
      {"empty po end", "1:10: expected a statement, found 'end'"},
      {"include \"d3d1.cat\"", "1:1: cannot find 'd3d1.cat'; did you mean 'd3d11.cat'?"},
  });
  for (const auto& [text, error] : cases) CHECK(error_in(text) == error);
}

TEST_CASE("cat: runaway input is refused") {
  const std::string too_large = "too large once its functions are expanded";
  CHECK(error_in("let x = " + repeated("(", 100'000)).ends_with("nested too deeply"));
  CHECK(error_in("let x = " + repeated("~", 100'000)).ends_with("nested too deeply"));
  CHECK(error_in("let x = po" + repeated("+", 100'000)).ends_with("found '+'"));
  CHECK(error_in("let x = po" + repeated("|0", 100'000)).ends_with(too_large));
  CHECK(error_in(repeated("if \"a\" ", 100'000)).ends_with("nested too deeply"));
  CHECK(error_in(repeated("procedure p(a) = ", 100'000)).ends_with("nested too deeply"));
  CHECK(error_in("procedure p(q) = call q(q) end call p(p)").ends_with(too_large));
  CHECK(error_in("let f g = g g let x = f f").ends_with(too_large));
  CHECK(error_in("let f r = r+" + repeated(" let f r = f (f r)", 40) + " empty f po")
            .ends_with(too_large));
}

TEST_CASE("cat: every prefix of a model is read or refused") {
  const std::string text =
      "T \"t\" let rec a = [W];po* | a^-1 and b = _ (* c *) let f(x, y) z = "
      "fun w -> let v = ~x in v flag ~empty (f(a, 0) {} b) as n";
  CHECK(error_in(text) == "no error");
  for (std::size_t size = 0; size < text.size(); ++size) {
    const std::string error = error_in(text.substr(0, size));
    CHECK((error == "no error" || error.starts_with("1:")));
  }
}

TEST_CASE("cat: the models that are built in") {
  CHECK(model_names() ==
        std::vector<std::string>{"d3d11", "d3d11-acqrel", "sc", "vulkan", "vulkan-nochains"});
  CHECK(load_model("sc.cat").name == "sc");
  CHECK(load_model("d3d11").axioms.size() == load_model("d3d11-acqrel").axioms.size() + 1);
  CHECK(error_loading("d3d12") == "1:1: there is no model 'd3d12'; did you mean 'd3d11'?");
  CHECK(error_loading("stdlib") == "1:1: there is no model 'stdlib'");
}

TEST_CASE("cat: include") {
  const testing::ScratchFolder folder;
  SUBCASE("looks beside the including file, and reads each file once") {
    folder.write("top.cat", R"(include "lib/a.cat" include "lib/../lib/sc.cat" include "cos.cat")");
    folder.write("lib/a.cat", R"(include "sc.cat")");
    folder.write("lib/sc.cat", "empty 0 as mine");
    const cat::Model model = load_model(folder.path("top.cat"));
    REQUIRE(model.axioms.size() == 1);
    CHECK(model.axioms[0].name == "mine");
  }
  SUBCASE("lets a file extend the built-in one of its name") {
    folder.write("sc.cat", R"(include "sc.cat" empty barrier)");
    CHECK(load_model(folder.path("sc.cat")).axioms.size() == 3);
  }
  SUBCASE("refuses a cycle") {
    folder.write("a.cat", R"(include "b.cat")");
    folder.write("b.cat", "\ninclude \"a.cat\"");
    CHECK(error_loading(folder.path("a.cat")) == "2:1: 'a.cat' includes itself");
  }
  SUBCASE("refuses a long chain") {
    for (int i = 0; i < 40; ++i) {
      folder.write(fmt::format("{}.cat", i), fmt::format("include \"{}.cat\"", i + 1));
    }
    CHECK(error_loading(folder.path("0.cat")) == "1:1: includes are nested too deeply");
  }
}

TEST_CASE("a relation may be wider than a machine word") {
  const auto relation = [](auto related) { return Relation::where(130, related); };
  const Relation next = relation([](std::size_t a, std::size_t b) { return a + 1 == b; });
  CHECK(next.closure() == relation(std::less()));
  CHECK(next.closure().complement() == relation(std::greater_equal()));
  CHECK(next.then(next).inverse().has(129, 127));
  CHECK(next.acyclic());
  CHECK(!(next | next.inverse()).acyclic());
}

}  // namespace
}  // namespace shoal
