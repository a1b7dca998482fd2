#include "litmus/dxil/bitcode/bitstream.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "litmus/dxil/bitcode/limits.hpp"
#include "litmus/sm5/dxbc/tokens.hpp"
#include "model/support/refusal.hpp"

namespace shoal::dxil {
namespace {

// The abbreviation IDs that every block has.
constexpr std::uint64_t end_block = 0;
constexpr std::uint64_t enter_block = 1;
constexpr std::uint64_t define_abbreviation = 2;
constexpr std::uint64_t unabbreviated = 3;
constexpr std::uint64_t first_abbreviation = 4;

constexpr std::uint64_t block_info = 0;
constexpr std::size_t max_abbreviations = 4096;
constexpr std::size_t max_encodings = 256;

}  // namespace

void refuse_size(std::string_view what, std::size_t limit) {
  refuse({}, fmt::format("this shader has more than {} {}", limit, what),
         "Shoal limits the size of what it reads. Check a part of the shader, or unroll less.");
}

std::string Record::text(std::size_t first) const {
  std::string result;
  for (std::size_t i = first; i < fields.size(); ++i) result += static_cast<char>(fields[i]);
  return result;
}

Bitstream::Bitstream(std::string_view bytes, std::size_t offset)
    : bytes_(bytes), offset_(offset), scopes_(1) {
  if (fixed(32) != 0xdec04342) refuse("its DXIL does not start as LLVM bitcode does");
}

void Bitstream::refuse(std::string_view fault) const {
  dxbc::refuse_corrupt(offset_ + bit_ / 8, fault);
}

std::uint64_t Bitstream::field(std::size_t index) const {
  if (index >= record_.fields.size()) refuse("a record is too short");
  return record_.fields[index];
}

std::uint64_t Bitstream::fixed(unsigned width) {
  if (bit_ + width > 8 * bytes_.size()) refuse("its bitcode is cut short");
  std::uint64_t value = 0;
  for (unsigned done = 0; done < width;) {
    const auto within = static_cast<unsigned>(bit_ % 8);
    const unsigned taken = std::min(8 - within, width - done);
    const unsigned byte = static_cast<unsigned char>(bytes_[bit_ / 8]);
    value |= std::uint64_t{byte >> within & ((1U << taken) - 1)} << done;
    done += taken;
    bit_ += taken;
  }
  return value;
}

std::uint64_t Bitstream::variable(unsigned width) {
  const std::uint64_t more = std::uint64_t{1} << (width - 1);
  std::uint64_t value = 0;
  for (unsigned shift = 0; shift < 64; shift += width - 1) {
    const std::uint64_t piece = fixed(width);
    value |= (piece & (more - 1)) << shift;
    if ((piece & more) == 0) return value;
  }
  refuse("a number has more than 64 bits");
}

void Bitstream::align() { fixed(static_cast<unsigned>((32 - bit_ % 32) % 32)); }

std::uint64_t Bitstream::scalar(const Encoding& encoding) {
  static constexpr std::string_view characters =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._";
  switch (encoding.kind) {
    case Encoding::Kind::Literal: return encoding.value;
    case Encoding::Kind::Fixed: return fixed(static_cast<unsigned>(encoding.value));
    case Encoding::Kind::Variable: return variable(static_cast<unsigned>(encoding.value));
    case Encoding::Kind::Character: return static_cast<unsigned char>(characters[fixed(6)]);
    default: refuse("an abbreviation has an array of arrays");
  }
}

void Bitstream::spend() {
  if (++fields_read_ > max_record_fields) refuse_size("fields of bitcode", max_record_fields);
}

void Bitstream::add_field(std::uint64_t value) {
  spend();
  record_.fields.push_back(value);
}

Bitstream::Abbreviation Bitstream::read_abbreviation() {
  const std::uint64_t count = variable(5);
  if (count == 0 || count > max_encodings) refuse("an abbreviation has an impossible length");
  std::vector<Encoding> encodings(count);
  for (Encoding& encoding : encodings) {
    spend();
    if (fixed(1) != 0) {
      encoding.value = variable(8);
      continue;
    }
    const std::uint64_t kind = fixed(3);
    if (kind == 0 || kind > 5) refuse("an abbreviation has an unknown encoding");
    encoding.kind = static_cast<Encoding::Kind>(kind);
    if (kind > 2) continue;
    encoding.value = variable(5);
    if (encoding.value == 0) encoding.kind = Encoding::Kind::Literal;
    if (encoding.value > 64 || (encoding.kind == Encoding::Kind::Variable && encoding.value == 1)) {
      refuse("an abbreviation has an impossible width");
    }
  }
  return std::make_shared<const std::vector<Encoding>>(std::move(encodings));
}

void Bitstream::read_record(std::uint64_t id) {
  spend();
  record_.fields.clear();
  if (id == unabbreviated) {
    record_.code = variable(6);
    for (std::uint64_t count = variable(6); count > 0; --count) add_field(variable(6));
    return;
  }
  const Scope& scope = scopes_.back();
  const std::uint64_t index = id - first_abbreviation;
  if (index >= scope.inherited + scope.own.size()) refuse("a record has no abbreviation");
  const std::vector<Encoding>& encodings =
      index < scope.inherited ? *shared_[scope.block][index] : *scope.own[index - scope.inherited];
  record_.code = scalar(encodings.front());
  for (std::size_t i = 1; i < encodings.size(); ++i) {
    if (encodings[i].kind == Encoding::Kind::Array) {
      if (++i == encodings.size()) refuse("an abbreviation has an array of nothing");
      for (std::uint64_t count = variable(6); count > 0; --count) add_field(scalar(encodings[i]));
    } else if (encodings[i].kind == Encoding::Kind::Blob) {
      std::uint64_t count = variable(6);
      for (align(); count > 0; --count) add_field(fixed(8));
      align();
    } else {
      add_field(scalar(encodings[i]));
    }
  }
}

void Bitstream::read_block_info() {
  enter();
  std::uint64_t target = 0;
  std::size_t count = 0;
  for (std::uint64_t id = 0; (id = fixed(scopes_.back().width)) != end_block;) {
    if (id == enter_block || ++count > max_abbreviations) refuse("BLOCKINFO is malformed");
    if (id == define_abbreviation) {
      if (shared_.size() > max_abbreviations || shared_[target].size() > max_abbreviations) {
        refuse_size("abbreviations", max_abbreviations);
      }
      shared_[target].push_back(read_abbreviation());
    } else {
      read_record(id);
      if (record_.code == 1) target = field(0);
    }
  }
  align();
  scopes_.pop_back();
}

Bitstream::Entry Bitstream::next() {
  while (true) {
    const std::uint64_t id = fixed(scopes_.back().width);
    if (id == end_block) {
      if (scopes_.size() == 1) refuse("a block ends that never began");
      align();
      scopes_.pop_back();
      return Entry::End;
    }
    if (id == enter_block) {
      block_ = variable(8);
      if (block_ != block_info) return Entry::Block;
      read_block_info();
    } else if (id == define_abbreviation) {
      if (scopes_.back().own.size() > max_abbreviations) {
        refuse_size("abbreviations", max_abbreviations);
      }
      scopes_.back().own.push_back(read_abbreviation());
    } else {
      read_record(id);
      return Entry::Record;
    }
  }
}

void Bitstream::enter() {
  const std::uint64_t width = variable(4);
  if (width < 2 || width > 32) refuse("a block has an impossible width");
  align();
  fixed(32);
  const auto shared = shared_.find(block_);
  scopes_.push_back(
      {static_cast<unsigned>(width), block_, shared == shared_.end() ? 0 : shared->second.size()});
}

void Bitstream::skip() {
  variable(4);
  align();
  const std::uint64_t words = fixed(32);
  if (words > (8 * bytes_.size() - bit_) / 32) refuse("a block is too long");
  bit_ += static_cast<std::size_t>(32 * words);
}

}  // namespace shoal::dxil
