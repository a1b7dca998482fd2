// LLVM's bitstream: nested blocks of records, which abbreviations compress.
// The format is described in https://llvm.org/docs/BitCodeFormat.html.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace shoal::dxil {

struct Record {
  std::uint64_t code = 0;
  std::vector<std::uint64_t> fields;

  /// The fields from `first` on, as characters.
  [[nodiscard]] std::string text(std::size_t first = 0) const;
};

/// Reads in order, and never past the end. Every function throws Refusal if the bits are corrupt.
class Bitstream {
 public:
  enum class Entry : std::uint8_t { Record, Block, End };

  /// `offset` is where the bytes start in their file.
  Bitstream(std::string_view bytes, std::size_t offset);

  /// After a Block, call `enter` or `skip`. End leaves the block that was entered last.
  Entry next();
  void enter();
  void skip();

  [[nodiscard]] const Record& record() const { return record_; }
  [[nodiscard]] std::uint64_t block() const { return block_; }
  /// A field of the record, which must have it.
  [[nodiscard]] std::uint64_t field(std::size_t index) const;

  [[noreturn]] void refuse(std::string_view fault) const;

 private:
  struct Encoding {
    enum class Kind : std::uint8_t { Literal, Fixed, Variable, Array, Character, Blob };
    Kind kind = Kind::Literal;
    std::uint64_t value = 0;  // The literal, or the width.
  };
  using Abbreviation = std::shared_ptr<const std::vector<Encoding>>;

  struct Scope {
    unsigned width = 2;
    std::uint64_t block = 0;
    std::size_t inherited = 0;  // How many abbreviations BLOCKINFO had for it on entry.
    std::vector<Abbreviation> own{};
  };

  std::uint64_t fixed(unsigned width);
  std::uint64_t variable(unsigned width);
  void align();
  std::uint64_t scalar(const Encoding& encoding);
  void add_field(std::uint64_t value);
  void spend();
  Abbreviation read_abbreviation();
  void read_record(std::uint64_t id);
  void read_block_info();

  std::string_view bytes_;
  std::size_t offset_;
  std::size_t bit_ = 0;
  std::size_t fields_read_ = 0;
  std::vector<Scope> scopes_;
  std::map<std::uint64_t, std::vector<Abbreviation>> shared_;
  Record record_;
  std::uint64_t block_ = 0;
};

/// Throws a Refusal that says that the shader has more of something than Shoal reads.
[[noreturn]] void refuse_size(std::string_view what, std::size_t limit);

}  // namespace shoal::dxil
