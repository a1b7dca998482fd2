// A flat JSON object on one line, for code that has no other need of a JSON library.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace shoal {

class JsonRecord {
 public:
  JsonRecord& add(std::string_view key, std::string_view text);
  JsonRecord& add(std::string_view key, std::uint64_t number);
  JsonRecord& add(std::string_view key, std::span<const std::string> texts);
  [[nodiscard]] std::string line() const { return "{" + members_ + "}\n"; }

 private:
  JsonRecord& add_member(const std::string& object);

  std::string members_;
};

}  // namespace shoal
