// From the bytes that editors and shells save to the text that the parsers read.
#pragma once

#include <string>

namespace shoal {

/// UTF-8 with '\n' line ends and no byte-order mark, and with plain spaces, quotes and hyphens.
/// Bytes that are neither UTF-16 nor valid UTF-8 are taken as Windows-1252. That guess cannot
/// change a result, as only comments and titles may hold other than ASCII.
std::string decode_text(std::string bytes);

/// Puts U+FFFD in place of U+FFFE and U+FFFF, which XML cannot hold. The text is UTF-8.
std::string without_noncharacters(std::string text);

}  // namespace shoal
