// The meaning of WGSL where it is easy to get wrong, and the errors for bad programs.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include "checker/check.hpp"
#include "checker/lint/lint.hpp"
#include "litmus/program.hpp"
#include "litmus/wgsl/read.hpp"
#include "tests/checker/lint/shaders.hpp"
#include "tests/support/shell.hpp"

namespace shoal::testing {
namespace {

/// The body is on line 3.
std::string wgsl_module(const std::string& body, const std::string& declarations = "",
                        int size = 1) {
  return fmt::format(
      "@group(0) @binding(0) var<storage, read_write> out: array<u32>; {}\n"
      "@compute @workgroup_size({}) fn main(@builtin(local_invocation_index) id: u32) {{\n{}\n}}\n",
      declarations, size, body);
}

/// Word `index` of u0, after one invocation has run.
Word word_after(const std::string& text, Word index = 0, const ShaderOptions& options = {}) {
  Test test = lint::test_of(wgsl::read({"s.wgsl", text}, options));
  test.question.names = {{"word"}};
  test.question.listed = 1;
  test.declarations.views[0].contents = Contents{std::vector<Word>(64), {}};
  const bool is_raw = test.declarations.views[0].layout == View::Layout::Raw;
  test.referents = {WordName{0, 0, {is_raw ? 4 * index : index}}};
  const Outcome outcome = check(test, default_model(Dialect::Sm5), {});
  REQUIRE((outcome.states && outcome.states->size() == 1));
  REQUIRE((*outcome.states)[0][0].defined());
  return (*outcome.states)[0][0].word();
}

std::string wgsl_error(const std::string& text, const ShaderOptions& options = {}) {
  try {
    wgsl::read({"s.wgsl", text}, options);
  } catch (const InputError& error) {
    const Diagnostic& found = error.diagnostic();
    return fmt::format("{}:{}: {}", found.line, found.column, found.message);
  }
  return "accepted";
}

std::string wgsl_findings(const std::string& body, const std::string& declarations) {
  const Test test = lint::test_of(wgsl::read({"s.wgsl", wgsl_module(body, declarations, 8)}, {}));
  return brief(lint::lint(test, {.dispatch = lint::Triple{1, 1, 1}}));
}

TEST_CASE("WGSL's expressions have the values that its specification gives") {
  const std::vector<std::pair<std::string, Word>> cases = {
      {"(1 << 40) >> 38", 4},
      {"u32(7 / 2 * 2.0)", 6},
      {"u32((16777217.0 - 16777216.0) * 4)", 4},
      {"u32((16777217f - 16777216.0) * 4)", 0},
      {"u32(-2147483648 / -2)", 1U << 30},
      {"bitcast<u32>(1 << (id + 31u))", sign_bit},
      {"u32(select(1, 2.5, id == 0u) * 2)", 5},
      {"7u / id + 7u % id", 7},
      {"u32(3e10f + f32(id))", 0xffffff00},
      {"0x1f + u32(0x1.8p1f) + u32(1e1)", 44},
      {"array<vec2<u32>,select(1,2,3>2)>(vec2(1,2),vec2(3,4))[id+1].y", 4},
      {"u32(id<1u||id>2u) + u32((id<1u)==(2u>id))", 2},
      {"u32(5--2)", 7},
      {"u32(pow(2.0, 5.0) + log2(8f) + sqrt(16))", 39},
      {"pack2x16float(vec2f(vec2h(2048h + f16(id) + 1h, 0.5)))", 0x38006800},
      {"u32(frexp(f32(id) + 24.0).exp) + u32(modf(2.75).whole)", 7},
      {"u32(determinant(mat2x2(1, 2, 3, 10)) + (vec2f(1, 2) * mat3x2f(1, 2, 3, 4, 5, 6)).z)", 21},
      {"dot4U8Packed(0x01020304, 0x01010102) + countLeadingZeros(id)", 46},
  };
  for (const auto& each : cases) {
    INFO(each.first);
    CHECK(word_after(wgsl_module("out[0] = " + each.first + ";")) == each.second);
  }
}

TEST_CASE("WGSL's statements, pointers and names work as its specification says") {
  const std::string helpers =
      "fn bump(p: ptr<function, u32>) -> bool { *p += 1; return true; } const n = m * 2; const m = "
      "3;";
  const std::vector<std::pair<std::string, Word>> cases = {
      {"var a = 0u; _ = id > 0 && bump(&a); _ = id == 0 && bump(&a); out[0] = a;", 1},
      {"var i = 0u; loop { let d = i; if i == 1 { continue; } out[0] += 10; continuing { i = d + "
       "1; break if i == 3; } }",
       20},
      {"for (var i = 0; i < 3; i++) { var a: array<u32, 2>; a[id] += 1; out[0] += a[0]; }", 3},
      {"switch id { case 1, 2 { out[0] = 1; } case 7, default: { out[0] = 2; break; } }", 2},
      {"let n = n + 1; { let n = n * 2; out[0] = u32(n); }", 14},
      {"var v = vec3u(1, 2, 3); let p = &v; p.y = 5; (*p)[id + 2] = 7; out[0] = v.zy.x + v.g;", 12},
      {"/* a /* nested */ comment */ let min = 4u; out[0] = min;", 4},
  };
  for (const auto& each : cases) {
    INFO(each.first);
    CHECK(word_after(wgsl_module(each.first, helpers)) == each.second);
  }
}

TEST_CASE("WGSL's structures have their layout") {
  const std::string text = R"(
    struct Inner { a: u32, b: vec3u, c: u32, @size(12) d: u32, @align(32) e: mat2x3f }
    struct Outer { first: u32, inner: Inner, rest: array<vec3u> }
    @group(0) @binding(0) var<storage, read_write> out: Outer;
    @compute @workgroup_size(1) fn main() {
      out.inner.c = 1; out.inner.e[1].y = 2; out.rest[1].x = arrayLength(&out.rest);
    })";
  CHECK(word_after(text, 15) == 1);
  CHECK(word_after(text, 29) == 0x40000000);
  CHECK(word_after(text, 36) == 8);
}

TEST_CASE("an override takes its value by name or by ID, or else its default") {
  const std::string text =
      wgsl_module("out[0] = twice;", "@id(7) override n = 3u; override twice = n * 2;");
  CHECK(word_after(text) == 6);
  CHECK(word_after(text, 0, {.overrides = {"n=5"}}) == 10);
  CHECK(word_after(text, 0, {.overrides = {"7=0x10"}}) == 32);
  CHECK(has(wgsl_error(text, {.overrides = {"n=-1"}}), "'n=-1' gives no value of this type"));
}

TEST_CASE("each of WGSL's barriers orders its own memory") {
  const std::string declarations =
      "var<workgroup> tile: array<u32, 8>; var<workgroup> halves: array<f16, 8>;"
      "@group(0) @binding(1) var picture: texture_storage_1d<r32uint, read_write>;";
  const auto across = [&](const char* store, const char* barrier, const char* load) {
    return wgsl_findings(fmt::format("{};\n{};\nout[8 + id] = {};", store, barrier, load),
                         declarations);
  };
  const char* texel = "textureStore(picture, id, vec4(id))";
  CHECK(across("tile[id] = id", "workgroupBarrier()", "tile[7 - id]") == "clean");
  CHECK(across("tile[id] = id", "storageBarrier()", "tile[7 - id]") == "error data-race 3 5");
  CHECK(across("out[id] = id", "storageBarrier()", "out[7 - id]") == "clean");
  CHECK(across("out[id] = id", "textureBarrier()", "out[7 - id]") == "error data-race 3 5");
  CHECK(across(texel, "textureBarrier()", "textureLoad(picture, 7 - id).x") == "clean");
  CHECK(across(texel, "storageBarrier()", "textureLoad(picture, 7 - id).x") ==
        "error data-race 3 5");
  CHECK(across("tile[id] = id", "", "workgroupUniformLoad(&tile[3])") == "clean");
  CHECK(across("halves[id] = f16(id)", "", "u32(halves[id])") == "clean");
  CHECK(across("halves[id] = f16(id)", "", "u32(halves[id ^ 1])") == "error data-race 3 5");
  CHECK(across("tile[id] = id", "subgroupBarrier()", "tile[id ^ 1]") == "clean");
  CHECK(has(across("tile[id] = id", "subgroupBarrier()", "tile[id ^ 4]"), "warning data-race 3 5"));
}

TEST_CASE("a bad WGSL program gets an error at its place") {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"let a = 1 }", "3:11: expected ';', but found '}'"},
      {"out[0] = 1i;", "3:10: expected u32, but this is i32"},
      {"out[0] = -1;", "3:10: -1 does not fit in u32"},
      {"let \xc3\xa9 = id + 1f;", "3:12: '+' does not take u32 and f32"},
      {"workgroupBarier();",
       "3:1: there is no function called 'workgroupBarier'; did you mean 'workgroupBarrier'?"},
      {"let a = 1; a = 2;", "3:12: this cannot be assigned to"},
      {"main(id);", "3:1: 'main' depends on itself"},
      {"#ifdef FAST",
       "3:1: '#ifdef' is for a preprocessor; give Shoal this shader in its expanded form"},
      {"var a: array<u32, id>;", "3:19: this is no constant count"},
      {"var a: array<u32, 100000>;", "3:19: this value is too large"},
      {"_ = " + std::string(100'000, '(') + ";", "3:260: this is nested too deeply"},
  };
  for (const auto& each : cases) CHECK(wgsl_error(wgsl_module(each.first)) == each.second);
}

TEST_CASE("lint takes each compute entry point of a WGSL module, or the one that is named") {
  Shell shell;
  shell.folder.write("s.wgsl",
                     wgsl_module("out[0] = id;", "@compute @workgroup_size(1) fn idle() {}", 2));
  const Ending both = shell.shoal("lint s.wgsl");
  CHECK(both.status == 1);
  CHECK((has(both.output, "idle") && has(both.output, "s.wgsl:3:1: error")));
  CHECK(shell.shoal("lint --entry idle s.wgsl").status == 0);
  CHECK(has(shell.shoal("lint --entry idel s.wgsl").errors, "did you mean 'idle'?"));
}

}  // namespace
}  // namespace shoal::testing
