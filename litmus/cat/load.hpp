// Memory models by name, from a file or from text.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "model/cat/model.hpp"
#include "model/support/diagnostic.hpp"

namespace shoal {

/// The names of the models that are built in, sorted.
std::vector<std::string> model_names();

/// A model that is built in, with or without ".cat", or a user's file. A file whose name ends in
/// ".cat" wins over a built-in model of that name. Throws InputError.
cat::Model load_model(std::string_view name_or_path);

/// `include` looks beside the source's path, then among the files that are built in. The model is
/// named after the source, without its folder and extension. Throws InputError.
cat::Model parse_model(const SourcePtr& source);

}  // namespace shoal
