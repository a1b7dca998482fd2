// Changes to a shader in a source language. A barrier goes before a statement, and so into each
// copy of that statement that inlining and unrolling have made.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "litmus/sm5/edit/statements.hpp"
#include "model/sm5/change.hpp"

namespace shoal::edit {

class SourceEditor {
 public:
  /// It refers to the test, whose dispatch is a kernel.
  explicit SourceEditor(const Test& test);

  /// The first copy of each place that can take a barrier, or in HLSL has one.
  [[nodiscard]] std::vector<SyncSite> sites() const;
  /// What the language cannot say is left out, or becomes the nearest that it can.
  [[nodiscard]] Test changed(const Change& change) const;
  /// A sentence for each part, with its file, its line and the statement to write.
  [[nodiscard]] std::vector<std::string> describe(const Change& change) const;
  /// The shader's own file, if the change touches no other and every part of it can be found.
  [[nodiscard]] std::optional<std::string> rewritten(const Change& change) const;

 private:
  struct Place {
    Origin origin;
    std::optional<std::size_t> offset;  // None without the source's text.
    std::vector<SyncSite> copies{};
  };

  [[nodiscard]] const Code& code() const { return test_.dispatch->code; }
  [[nodiscard]] const Statement* statement_of(const Instruction& instruction) const;
  [[nodiscard]] std::size_t starter_of_loop(std::size_t index) const;
  [[nodiscard]] bool follows_its_call(const Instruction& first, const Instruction& before) const;
  [[nodiscard]] Place place_of(const Instruction& first, bool is_sync) const;
  void find_places();
  [[nodiscard]] Change expressible(Change change) const;
  [[nodiscard]] std::string statements_for(const spec::SyncOptions& options) const;

  const Test& test_;
  Language language_;
  std::vector<Statements> files_;
  std::map<std::uint32_t, Place> places_;  // By the index of the first copy.
};

}  // namespace shoal::edit
