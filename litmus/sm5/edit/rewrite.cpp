#include "litmus/sm5/edit/rewrite.hpp"

#include <algorithm>
#include <cctype>
#include <map>

#include "litmus/listing.hpp"
#include "litmus/parse.hpp"
#include "litmus/sm5/assembly.hpp"
#include "litmus/sm5/resolve/token.hpp"
#include "litmus/source.hpp"

namespace shoal::edit {
namespace {

constexpr std::size_t npos = std::string::npos;

/// From `start` on, each comment becomes spaces, but for its line ends.
std::string without_comments(std::string text, std::size_t start) {
  const auto is_at = [&](std::size_t at, const char* mark) {
    return text.compare(at, 2, mark) == 0;
  };
  for (std::size_t at = start; at < text.size(); ++at) {
    std::size_t end = at;
    if (is_at(at, "//")) end = text.find('\n', at);
    if (is_at(at, "/*")) end = std::min(text.find("*/", at + 2), text.size()) + 2;
    if (is_at(at, "(*") && !is_at(at + 1, "*:")) {
      end += 2;
      for (int depth = 1; depth != 0 && end < text.size();) {
        const int change = is_at(end, "(*") ? 1 : is_at(end, "*)") ? -1 : 0;
        depth += change;
        end += change == 0 ? 1 : 2;
      }
    }
    for (std::size_t i = at; i < std::min(end, text.size()); ++i)
      text[i] = text[i] == '\n' ? '\n' : ' ';
  }
  return text;
}

std::string mnemonic_of(const spec::SyncOptions& options) {
  return options == spec::SyncOptions{} ? "" : "sync" + format_sync(options);
}

class Rewriter {
 public:
  explicit Rewriter(const Test& test)
      : test_(test),
        text_(test.source->text),
        bare_(without_comments(text_, test.dispatch ? test.dispatch->position.offset
                                                    : test.columns[0].position.offset)) {}

  std::string run(const Change& change) {
    for (const std::uint32_t view : change.flipped) flip_glc(test_.declarations.views[view]);
    for (const auto& [site, options] : change.syncs) {
      if (site.is_sync) {
        replace_sync(position_of(site, test_).offset, mnemonic_of(options));
      } else if (test_.dispatch) {
        add_line(site, mnemonic_of(options));
      } else {
        add_cell(site, mnemonic_of(options));
      }
    }
    for (const auto& [after, cells] : rows_) add_row(after, cells);
    std::string result;
    std::size_t done = 0;
    for (const auto& [span, fresh] : splices_) {
      result += text_.substr(done, std::max(span.first, done) - done) + fresh;
      done = std::max(done, span.first + span.second);
    }
    return without_emptied_lines(result + text_.substr(done));
  }

 private:
  static constexpr char removed = '\0';  // Stands where a sync was. A source has none.

  void splice(std::size_t at, std::size_t length, const std::string& fresh) {
    splices_[{at, length}] += fresh;
  }

  [[nodiscard]] std::size_t end_of_word(std::size_t at) const {
    while (at < text_.size() &&
           (std::isalnum(static_cast<unsigned char>(text_[at])) != 0 || text_[at] == '_'))
      ++at;
    return at;
  }
  [[nodiscard]] std::size_t start_of_line(std::size_t at) const {
    return at == 0 ? 0 : text_.rfind('\n', at - 1) + 1;
  }

  void flip_glc(const View& view) {
    const std::size_t at = view.position.offset;
    const std::string mnemonic = resolve::lowered(text_.substr(at, end_of_word(at) - at));
    if (!view.globally_coherent) {
      splice(at + std::min({mnemonic.find("_rov"), mnemonic.find("_opc"), mnemonic.size()}), 0,
             "_glc");
    } else if (const std::size_t flag = mnemonic.find("_glc"); flag != npos) {
      splice(at + flag, 4, "");
    } else {
      // RenderDoc puts it after the operands.
      const std::size_t word = resolve::lowered(text_).find("globallycoher", at);
      const std::size_t comma = text_.rfind(',', word);
      splice(comma, end_of_word(word) - comma, "");
    }
  }

  /// What follows on the line stays where it is, as far as the spaces allow.
  void replace_sync(std::size_t at, std::string fresh) {
    const std::size_t end = end_of_word(at);
    const std::size_t next = std::min(text_.find_first_not_of(' ', end), text_.size());
    const std::size_t spare = next > end ? next - end - 1 : 0;
    if (fresh.empty()) fresh = removed;
    if (next > end && fresh.size() < end + spare - at) fresh.resize(end + spare - at, ' ');
    splice(at, end + spare - at, fresh);
  }

  void add_line(const SyncSite& site, const std::string& mnemonic) {
    const Code& code = test_.dispatch->code;
    const std::size_t at = position_of(site, test_).offset;
    if (site.index == code.size())
      return splice(std::min(bare_.find_first_of("\n}", at), text_.size()), 0,
                    "\n" + indent_of(at) + mnemonic);
    const std::size_t line = start_of_line(at);
    if (bare_.find_first_of(";{", line) < at || text_.find("*/", line) < at)
      return splice(at, 0, mnemonic + "; ");
    // Before `endif` and the like, the line above is the deeper one.
    const std::string above =
        site.index == 0 ? "" : indent_of(code[site.index - 1].position.offset);
    const std::string below = indent_of(at);
    splice(line, 0, (above.size() > below.size() ? above : below) + mnemonic + "\n");
  }

  [[nodiscard]] std::string indent_of(std::size_t at) const {
    std::string indent = text_.substr(start_of_line(at), at - start_of_line(at));
    std::replace_if(
        indent.begin(), indent.end(), [](char c) { return c != '\t'; }, ' ');
    return indent;
  }

  /// In a new row after the one that holds the instruction before it, or the heads.
  void add_cell(const SyncSite& site, const std::string& mnemonic) {
    const Column& column = test_.columns[site.column];
    const Position before =
        site.index == 0 ? column.position : column.code[site.index - 1].position;
    std::vector<std::string>& cells = rows_[bare_.find(';', before.offset)];
    cells.resize(test_.columns.size());
    cells[site.column] = mnemonic;
  }

  void add_row(std::size_t after, const std::vector<std::string>& cells) {
    std::size_t at = test_.columns[0].position.offset;
    std::string row = "\n" + indent_of(at);
    for (std::size_t i = 0; i < cells.size(); ++i) {
      const std::size_t bar = bare_.find_first_of("|;", at);
      const std::size_t next =
          i + 1 < cells.size() ? test_.columns[i + 1].position.offset : bar + 1;
      row += cells[i] + std::string(bar - at - std::min(cells[i].size(), bar - at), ' ');
      row += std::string(cells[i].size() >= bar - at ? " " : "") + bare_[bar] +
             std::string(next - bar - 1, ' ');
      at = next;
    }
    if (after == npos) throw std::runtime_error("the last row of " + test_.name + " needs its ';'");
    const std::size_t line_end = std::min(text_.find('\n', after), text_.size());
    const bool ends_line = bare_.find_first_not_of(" \t", after + 1) >= line_end &&
                           std::min(text_.find("/*", after), text_.find("(*", after)) > line_end;
    splice(ends_line ? line_end : after + 1, 0, row);
  }

  [[nodiscard]] std::string without_emptied_lines(const std::string& text) const {
    const std::string filler =
        removed + std::string(test_.dispatch ? " \t\n;0123456789:" : " \t\n;|");
    std::string result;
    for (std::size_t at = 0; at < text.size();) {
      std::string line = text.substr(at, std::min(text.find('\n', at), text.size() - 1) + 1 - at);
      at += line.size();
      if (line.find(removed) != npos && line.find_first_not_of(filler) == npos) continue;
      std::replace(line.begin(), line.end(), removed, ' ');
      result += line;
    }
    return result;
  }

  const Test& test_;
  const std::string& text_;
  std::string bare_;
  std::map<std::pair<std::size_t, std::size_t>, std::string> splices_;  // By offset and length.
  std::map<std::size_t, std::vector<std::string>> rows_;                // By the ';' before them.
};

}  // namespace

std::string rewritten(const Test& test, const Change& change) { return Rewriter(test).run(change); }

Test with_shader_inline(const Test& test) {
  if (!test.dispatch || test.dispatch->source == test.source) return test;
  const std::string& text = test.source->text;
  const std::size_t open = without_comments(text, test.dispatch->position.offset)
                               .find('"', test.dispatch->position.offset);
  const auto with = [&](const std::string& listing) {
    return parse_test(
        make_source(test.source->path, text.substr(0, open) + "{\n" + listing + "\n}" +
                                           text.substr(text.find('"', open + 1) + 1)));
  };
  try {
    return with(test.dispatch->source->text);
  } catch (const InputError&) {
    return with(
        format_listing(parse_shader(test.dispatch->source)));  // It has a header or a trailer.
  }
}

}  // namespace shoal::edit
