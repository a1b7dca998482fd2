#include "litmus/sm5/grammar/test.hpp"

#include "litmus/sm5/grammar/assembly.hpp"
#include "litmus/sm5/grammar/condition.hpp"

BOOST_FUSION_ADAPT_STRUCT(shoal::syntax::File, keyword, path)
BOOST_FUSION_ADAPT_STRUCT(shoal::syntax::Numbers, first, rest)
BOOST_FUSION_ADAPT_STRUCT(shoal::syntax::Assignment, target, value)
BOOST_FUSION_ADAPT_STRUCT(shoal::syntax::Mark, name, number)
BOOST_FUSION_ADAPT_STRUCT(shoal::syntax::Head, name, marks)
BOOST_FUSION_ADAPT_STRUCT(shoal::syntax::Row, cells, end)
BOOST_FUSION_ADAPT_STRUCT(shoal::syntax::Table, heads, rows)
BOOST_FUSION_ADAPT_STRUCT(shoal::syntax::Dispatch, keyword, groups, shader)
BOOST_FUSION_ADAPT_STRUCT(shoal::syntax::Test, name, description, settings, program, question)

namespace shoal::grammar {
namespace {

constexpr std::string_view title_rule =
    "A test starts with SM5 and a name without spaces, then perhaps a description in quotes.";
constexpr std::string_view setup_rule =
    "The set-up block is in braces, and a semicolon or a line end closes each statement.";
constexpr std::string_view value_rule =
    R"(A view is set to [1, 2] or file "values.bin", and anything else to numbers.)";
constexpr std::string_view head_rule =
    "The first row heads each column with P0, P1@group 0 or P2@helper, and ends in a semicolon.";
constexpr std::string_view row_rule =
    "A row has one cell for each column, with '|' between cells and ';' at the end.";
constexpr std::string_view dispatch_rule =
    R"(A dispatch is written dispatch 4, 1, 1 { ... } or dispatch 4, 1, 1 "shader.asm".)";
constexpr std::string_view profile_rule =
    "A shader is a listing, a compiled container or module, or source in a file whose name ends in "
    ".hlsl, .comp, .glsl or .wgsl.";
constexpr std::string_view listing_rule =
    "A listing has a profile, a declaration or an instruction on each line.";
constexpr std::string_view ending_rule =
    "After the rows come locations, filter, and one of exists, ~exists and forall.";
constexpr std::string_view ending_keywords = "exists forall locations filter ";

constexpr x3::rule<class FileRule, syntax::File> file = "file";
constexpr x3::rule<class NumbersRule, syntax::Numbers> numbers = "numbers";
constexpr x3::rule<class AssignmentRule, syntax::Assignment> assignment = "assignment";
constexpr x3::rule<class SettingRule, syntax::Setting> setting = "setting";
constexpr x3::rule<class MarkRule, syntax::Mark> mark = "mark";
constexpr x3::rule<class HeadRule, syntax::Head> head = "head";
constexpr x3::rule<class OptionalCellRule, syntax::Statement> cell = "cell";
constexpr x3::rule<class RowRule, syntax::Row> row = "row";
constexpr x3::rule<class TableRule, syntax::Table> table = "table";
constexpr x3::rule<class LineRule, syntax::Statement> line = "line";
constexpr x3::rule<class BracedRule, syntax::Listing> braced_listing = "listing";
constexpr x3::rule<class PathRule, syntax::Token> shader_path = "path";
constexpr x3::rule<class DispatchRule, syntax::Dispatch> dispatch = "dispatch";
constexpr x3::rule<class TestRule, syntax::Test> test = "test";

constexpr bool is_in_name(char c) { return !is_space(c) && c != '\n' && c != '"' && c != '{'; }

constexpr auto title =
    must(keyword("SM5"), "'SM5'", title_rule, "SM5 ") >>
    x3::skip(blanks_in_line)[must(token(+Character<is_in_name>()), "the test's name", title_rule)];
/// A quote with more words after it on its line is part of the description.
constexpr auto closing_quote = '"' >> *Character<is_space>() >>
                               (x3::eol | x3::eoi | '{' | "//" | "/*" | "(*");
constexpr auto quoted = x3::lexeme['"' >> token(*(x3::char_ - closing_quote)) >> '"'];
constexpr auto description = &x3::lit('"') >> must(quoted,
                                                   "a description whose closing quote ends a line",
                                                   title_rule);
/// The `Key=value` lines that herd's generators write.
constexpr auto remarks = x3::omit[*x3::lexeme[word_text >> '=' >> *(x3::char_ - x3::eol)]];

constexpr auto file_def =
    token(keyword("file")) >> must('"', "a path in quotes", value_rule) >>
    x3::no_skip[token(*(x3::char_ - '"' - x3::eol)) >> must('"', "a closing quote", value_rule)];
constexpr auto numbers_def = number >> *(',' >> must(number, "a number", value_rule));
constexpr auto assignment_def = term >> '=' >> *x3::eol >> must(list | file | numbers,
                                                                "a list, a file or a number",
                                                                value_rule, "file ");
constexpr auto setting_def = on_one_line(
    (assignment | statement) >> must(x3::lit(';') | x3::eol | &x3::lit('}'), "';'", setup_rule));
constexpr auto semicolons = *x3::lit(';');
constexpr auto setup = must('{', "'{'", setup_rule) >> semicolons >> *(setting >> semicolons) >>
                       must('}', "a statement or '}'", setup_rule) >> semicolons;

constexpr auto mark_def = '@' >> must(token(+letter), "'group' or 'helper'", head_rule) >> -number;
constexpr auto head_def =
    must(token((x3::lit('P') | 'p') >> +digit), "a column's head", head_rule) >> *mark;
constexpr auto heads = head % '|' >> must(';', "'|' or ';'", head_rule);

/// No instruction has a name or a comparison in its first brackets, so the word before these is a
/// misspelt keyword of the question.
constexpr auto misspelt_question =
    word_text >> *blanks >> (x3::lit('(') | '[') >> *(blanks | '(' | '~') >>
    ('*' | (+word_character >> (x3::lit(':') | '[' | '.' | (*blanks >> '=' >> *blanks >> '['))));
constexpr auto end_of_rows = start_of_question | x3::lexeme[misspelt_question] | x3::eoi;
constexpr auto cell_def = -(!end_of_rows >> on_one_line(statement));
constexpr auto row_def = !end_of_rows >> cell % '|' >>
                         must(token(';' | &end_of_rows), "'|' or ';'", row_rule);

constexpr auto table_def = heads >> *row;

/// The instruction's number, its byte offset, or both: `7:` or `7  0x0000018C:`.
constexpr auto line_prefix = x3::omit[-(+number >> ':')];
/// `fxc /Zi` says which line of the HLSL the next instructions come from.
constexpr auto line_markers = x3::omit[*x3::lexeme["#line" >> *(x3::char_ - x3::eol)]];
constexpr auto line_def =
    on_one_line(line_prefix >> statement >> must(x3::lit(';') | x3::eol | x3::eoi | &x3::lit('}'),
                                                 "the end of the line", listing_rule)) >>
    semicolons >> line_markers;
/// What RenderDoc, and fxc on its standard output, print above a listing.
constexpr auto banner = x3::lexeme[(x3::lit("Shader hash") | "Microsoft (R)" | "Copyright (C)") >>
                                   *(x3::char_ - x3::eol)];
constexpr auto profile = x3::lexeme[letter >> letter >> '_' >> digit];
/// A header from `fxc /Fh` has its listing between `#if 0` and `#endif`, and then the bytes.
constexpr auto listing =
    x3::omit[-(x3::lit("#if") >> '0') >> *banner >> line_markers >>
             must(&(line_prefix >> profile), "a profile such as cs_5_0", profile_rule)] >>
    *line >> must(x3::lit("#endif") | x3::eoi, "a statement", listing_rule);

constexpr auto braced_listing_def = '{' >> *line >> must('}', "a statement or '}'", listing_rule);
constexpr auto shader_path_def =
    '"' >>
    x3::no_skip[token(*(x3::char_ - '"' - x3::eol)) >> must('"', "a closing quote", dispatch_rule)];
constexpr auto dispatch_def =
    token(keyword("dispatch")) >> must(number, "a number of groups", dispatch_rule) % ',' >>
    must(shader_path | braced_listing, "'{' or a path in quotes", dispatch_rule) >> semicolons;

constexpr auto test_def = title >> -description >> remarks >> setup >>
                          (dispatch | table) >> question >>
                          must(x3::eoi, "a condition or the end of the file", ending_rule,
                               ending_keywords);

BOOST_SPIRIT_DEFINE(file, numbers, assignment, setting, mark, head, cell, row, table, line,
                    braced_listing, shader_path, dispatch, test)

}  // namespace

bool is_test(std::string_view text) {
  Iterator first = text.data();
  return x3::phrase_parse(first, first + text.size(), keyword("SM5"), blanks);
}

syntax::Test read_test(std::string_view text) {
  Iterator first = text.data();
  State state{.start = first};
  syntax::Test result;
  // Each part of a test is optional or a `must`, so the parse succeeds or throws.
  x3::phrase_parse(first, first + text.size(), x3::with<State>(state)[test], blanks, result);
  return result;
}

syntax::Listing read_listing(std::string_view text) {
  Iterator first = text.data();
  State state{.start = first};
  syntax::Listing result;
  x3::phrase_parse(first, first + text.size(), x3::with<State>(state)[listing], blanks, result);
  return result;
}

}  // namespace shoal::grammar
