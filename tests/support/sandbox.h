#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace nearwalk::test {

/// A new, empty folder that is removed with all that it holds.
class ScratchFolder {
 public:
  ScratchFolder();
  ~ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;

  [[nodiscard]] std::string path(std::string_view name = "") const { return (root_ / name).string(); }
  /// Writes a file in the folder and gives its path.
  std::string write(std::string_view name, std::string_view bytes) const;

 private:
  std::filesystem::path root_;
};

[[nodiscard]] std::string contents_of(const std::string& path);

/// The path of a file of the source tree, such as "tests/fixtures/scene_v1.json".
[[nodiscard]] std::string source_file(std::string_view relative);

struct Finished {
  int status = 0;  ///< The exit status, or 128 plus the signal.
  std::string out;
  std::string err;
};

/// Runs a program found on PATH, without a shell.
Finished run_program(const std::vector<std::string>& words);

[[nodiscard]] std::string nearwalk_program();

/// Runs the built `nearwalk` with no display.
Finished run_nearwalk(std::vector<std::string> arguments);

}  // namespace nearwalk::test
