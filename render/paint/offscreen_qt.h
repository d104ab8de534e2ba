#pragma once

#include <memory>

namespace nearwalk {

/// Text needs a Qt application. While it lives there is one, on the offscreen platform unless one existed already.
class OffscreenQt {
 public:
  OffscreenQt();
  ~OffscreenQt();

 private:
  struct Application;
  std::unique_ptr<Application> application_;
};

}  // namespace nearwalk
