#include "litmus/dxil/bitcode/container.hpp"

#include <algorithm>

#include "litmus/sm5/dxbc/container.hpp"
#include "litmus/sm5/dxbc/dxbc.hpp"
#include "model/support/refusal.hpp"

namespace shoal::dxil {
namespace {

std::optional<Module> read_part(std::string_view bytes, const std::vector<dxbc::Chunk>& chunks,
                                std::string_view tag) {
  for (const dxbc::Chunk& chunk : chunks) {
    if (chunk.tag != tag) continue;
    // A version and a size; then "DXIL", its version, and the bitcode's offset and size.
    dxbc::Tokens tokens(chunk.words, chunk.offset);
    const dxbc::Words header = tokens.take_words(6);
    const std::uint64_t start = std::uint64_t{8} + header[4];
    const std::uint64_t end = start + header[5];
    if (header[2] != 0x4c495844 || end > 4 * chunk.words.size() ||
        chunk.offset + end > bytes.size()) {
      tokens.refuse("the header of its DXIL is wrong");
    }
    const std::size_t offset = chunk.offset + static_cast<std::size_t>(start);
    return read_module(bytes.substr(offset, header[5]), offset);
  }
  return std::nullopt;
}

}  // namespace

bool holds_dxil(std::string_view bytes) {
  constexpr std::size_t count_at = 28;
  const auto word = [&](std::size_t at) {
    return at + 4 <= bytes.size() ? dxbc::to_words(bytes.substr(at, 4)).front() : 0;
  };
  if (!dxbc::is_container(bytes)) return false;
  for (std::size_t i = 1; i <= word(count_at) && count_at + 4 * i < bytes.size(); ++i) {
    const std::string_view tag =
        bytes.substr(std::min<std::size_t>(word(count_at + 4 * i), bytes.size()), 4);
    if (tag == "DXIL" || tag == "ILDB") return true;
  }
  return false;
}

Modules read_container(std::string_view bytes) {
  // DXC leaves the checksum at zero if it has no validator to sign with.
  const std::vector<dxbc::Chunk> chunks = dxbc::read_container(bytes, dxbc::Unsigned::Allowed);
  if (auto program = read_part(bytes, chunks, "ILDB")) return {std::move(*program), std::nullopt};
  if (auto program = read_part(bytes, chunks, "DXIL")) {
    return {std::move(*program), read_part(bytes, chunks, "STAT")};
  }
  refuse({}, "this container holds no DXIL", "A shader that DXC compiled has a DXIL part.");
}

}  // namespace shoal::dxil
