#pragma once

#include <stdexcept>

#include "tests/support/sandbox.h"

namespace nearwalk::test {

inline constexpr const char* german = "de_DE.UTF-8";

/// The folder, for LOCPATH, of a German locale. Few machines have one installed, so it is compiled on first use.
inline std::string german_locale_folder() {
  static const ScratchFolder folder;
  static const Finished made = run_program({"localedef", "-i", "de_DE", "-f", "UTF-8", folder.path(german)});
  if (made.status != 0) throw std::runtime_error("localedef: " + made.err);
  return folder.path();
}

}  // namespace nearwalk::test
