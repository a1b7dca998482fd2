#include "litmus/io/output_file.hpp"

#include <cerrno>
#include <cstdio>
#include <string>
#include <system_error>

#include "litmus/source.hpp"

namespace shoal {
namespace {

namespace fs = std::filesystem;

std::error_code last_error() { return {errno, std::generic_category()}; }

std::error_code write_all(std::FILE* file, std::string_view bytes) {
  const bool written =
      std::fwrite(bytes.data(), 1, bytes.size(), file) == bytes.size() && std::fflush(file) == 0;
  return written ? std::error_code() : last_error();
}

std::error_code write_and_close(std::FILE* file, std::string_view bytes) {
  if (file == nullptr) return last_error();
  const std::error_code error = write_all(file, bytes);
  return std::fclose(file) != 0 && !error ? last_error() : error;
}

/// The bytes go to a new file in the same folder, which then takes the name in one step.
std::error_code replace(const fs::path& path, std::string_view bytes) {
  std::string draft;
  std::FILE* file = nullptr;
  for (unsigned attempt = 0; file == nullptr; ++attempt) {
    draft = path.string() + ".part" + std::to_string(attempt);
#ifdef __MINGW32__  // Its C library has no mode x.
    if (std::error_code ignored; fs::exists(draft, ignored)) continue;
    file = std::fopen(draft.c_str(), "wb");
#else
    file = std::fopen(draft.c_str(), "wbx");
#endif
    if (file == nullptr && errno != EEXIST) return last_error();
  }
  std::error_code error = write_and_close(file, bytes);
  if (!error) fs::rename(draft, path, error);
  if (error) static_cast<void>(std::remove(draft.c_str()));
  return error;
}

}  // namespace

void write_file(const fs::path& path, std::string_view bytes) {
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (!fs::exists(status)) {
    error = replace(path, bytes);
  } else if (!fs::is_regular_file(status)) {
    error = write_and_close(std::fopen(path.string().c_str(), "wb"), bytes);
  } else if (const fs::path target = fs::canonical(path, error); !error) {
    error = replace(target, bytes);  // A link stays a link.
  }
  if (error) throw std::system_error(error, "cannot write '" + path.string() + "'");
}

void write_new_file(const fs::path& path, std::string_view bytes, bool may_overwrite) {
  std::error_code error;
  if (may_overwrite || !fs::is_regular_file(path, error)) return write_file(path, bytes);
  if (fs::file_size(path, error) != bytes.size() || read_bytes(path, bytes.size()) != bytes)
    throw std::invalid_argument("'" + path.string() + "' is there already; --force overwrites it");
}

void require_not_among(const fs::path& output, const std::vector<fs::path>& inputs) {
  std::error_code error;
  if (!fs::exists(output, error)) return;
  for (const fs::path& input : inputs) {
    if (fs::equivalent(input, output, error))
      throw std::invalid_argument("'" + output.string() +
                                  "' is an input, so it cannot be the output");
  }
}

void write_standard_output(std::string_view bytes) {
  if (const std::error_code error = write_all(stdout, bytes)) {
    throw std::system_error(error, "cannot write to standard output");
  }
}

}  // namespace shoal
