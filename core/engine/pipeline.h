#pragma once

#include <memory>

#include "core/engine/engine.h"
#include "core/runtime/job.h"

namespace nearwalk {

/// Makes engines, and makes a stage again only when a setting or a file that it depends on has changed.
/// It keeps the last value of each stage, and shares any other that an engine still holds. Threads may share it.
class Pipeline {
 public:
  Pipeline();
  ~Pipeline();

  /// Settings that cannot work, and files that cannot be read, are InputErrors.
  [[nodiscard]] std::shared_ptr<const Engine> build(const Settings& settings, const Job& job = {});

  /// The same for an index that is to be saved. It keeps every row of a file, unless --query-count sets some aside,
  /// and has queries only if they are those, generated ones, or the file's own.
  [[nodiscard]] std::shared_ptr<const Engine> build_to_save(Settings settings, const Job& job = {});

 private:
  struct Stages;
  std::unique_ptr<Stages> stages_;
};

/// The engine made again on its first `n` points and `queries` queries. Null for an index, whose graph is fixed.
[[nodiscard]] std::shared_ptr<const Engine> engine_on_fewer(const Engine& engine, std::size_t n, std::size_t queries,
                                                            const Job& job);

}  // namespace nearwalk
