#pragma once

#include <QStandardItemModel>
#include <QTreeView>

#include "render/look/theme.h"
#include "render/scene/layout.h"

namespace nearwalk {

/// The beam after a step, nearest first, with what will become of each node.
class BeamList : public QTreeView {
 public:
  BeamList();
  void show_step(const Layout& layout, std::size_t step, const Theme& theme);

 private:
  QStandardItemModel rows_{0, 3};
};

}  // namespace nearwalk
