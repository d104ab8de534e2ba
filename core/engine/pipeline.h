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

 private:
  struct Stages;
  std::unique_ptr<Stages> stages_;
};

}  // namespace nearwalk
