#pragma once

#include <QWidget>

#include "app/session/session.h"

namespace nearwalk {

/// A widget that shows part of the session. It hears of changes only while it is visible, and of those that it missed
/// when it is shown again, so a hidden panel costs nothing.
class Panel : public QWidget {
 public:
  explicit Panel(Session& session);

 protected:
  /// `changes` are of namespace `change`; the first call has them all.
  virtual void refresh(unsigned changes) = 0;
  void showEvent(QShowEvent* event) override;

  Session& session_;

 private:
  unsigned missed_ = change::all;
  Session::Subscription subscription_;
};

}  // namespace nearwalk
