#include "litmus/source.hpp"

#include <fmt/core.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "litmus/io/encoding.hpp"
#include "litmus/io/mistaken.hpp"

namespace shoal {
namespace {

[[noreturn]] void refuse(std::string path, std::string message, std::string rule) {
  throw InputError(Source{std::move(path), ""}, {}, std::move(message), std::move(rule));
}

[[noreturn]] void refuse_unreadable(const std::filesystem::path& path) {
  if (errno == EISDIR) {
    refuse(path.string(), "this is a folder, and no file to read was found in it",
           "An input is a file, or a folder with *.litmus files below it (for lint: shaders, such "
           "as *.hlsl, *.dxil or *.asm).");
  }
  const std::string reason = std::generic_category().message(errno);
  refuse(path.string(), "cannot read this file: " + reason,
         "An input is a file that exists and may be read.");
}

[[noreturn]] void refuse_long(std::string path, std::size_t limit) {
  refuse(std::move(path), "this file is too large",
         fmt::format("A file of this kind has at most {} MiB.", limit >> 20));
}

struct Closer {
  void operator()(std::FILE* file) const { static_cast<void>(std::fclose(file)); }
};

}  // namespace

std::string read_bytes(const std::filesystem::path& path, std::size_t limit) {
  const std::unique_ptr<std::FILE, Closer> file(std::fopen(path.string().c_str(), "rb"));
  if (!file) refuse_unreadable(path);
  std::string bytes;
  std::error_code no_size;  // A pipe has none.
  if (const std::uintmax_t size = std::filesystem::file_size(path, no_size); !no_size) {
    if (size > limit) refuse_long(path.string(), limit);
    bytes.reserve(static_cast<std::size_t>(size));
  }
  std::array<char, 8192> block{};
  for (std::size_t count = block.size(); count == block.size();) {
    count = std::fread(block.data(), 1, block.size(), file.get());
    if (std::ferror(file.get()) != 0) refuse_unreadable(path);
    bytes.append(block.data(), count);
    if (bytes.size() > limit) refuse_long(path.string(), limit);
  }
  return bytes;
}

SourcePtr make_source(std::string path, std::string text, std::size_t limit) {
  if (text.size() > limit) refuse_long(std::move(path), limit);
  if (text.find('\0') < text.size() - 1 && !text.starts_with("\xFF\xFE"))
    refuse_if_mistaken({path, text});
  text = decode_text(std::move(text));
  if (text.ends_with('\0')) text.pop_back();  // 3DMigoto saves the end of the C string too.
  if (text.find('\0') != std::string::npos) {
    refuse(std::move(path), "this is not a text file",
           "Text is in UTF-8, UTF-16 or Windows-1252, and has no zero characters.");
  }
  return std::make_shared<const Source>(Source{std::move(path), std::move(text)});
}

SourcePtr read_source(const std::filesystem::path& path, std::size_t limit) {
  return make_source(path.string(), read_bytes(path, limit), limit);
}

}  // namespace shoal
