#pragma once

#include <memory>

namespace nearwalk {

/// A new Qt application adopts the user's locale for the whole process, with every library in it. This returns to
/// decimal points and to the system's messages in English, as the commands without Qt have them.
void leave_users_locale();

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
