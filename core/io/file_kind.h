#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/settings/settings.h"

namespace nearwalk {

enum class FileKind {
  vectors,  ///< Also whatever is not recognised: the readers then say what is wrong with it.
  index,    ///< Of hnswlib, faiss or nearwalk build.
  scene,
  figure,  ///< A PNG, SVG or PDF, which may embed a scene.
};

/// Looks only at the first bytes, and not into a pipe, which would lose them. A file that cannot be opened is an
/// InputError.
[[nodiscard]] FileKind kind_of_file(const std::string& path);

/// `settings` turned to an index, or to a file of vectors with the labels, queries and truth that lie beside it, and
/// rid of all that described the files before it. Nothing if the file is a scene or a figure.
[[nodiscard]] std::optional<Settings> settings_for_file(const std::string& path, Settings settings);

/// What to tell someone who gave as vectors a file that begins so, if it is a well-known file of another kind.
[[nodiscard]] std::optional<std::string> foreign_file_advice(std::string_view head);

}  // namespace nearwalk
