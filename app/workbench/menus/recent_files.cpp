#include "app/workbench/menus/recent_files.h"

#include <QDir>
#include <QFileInfo>
#include <QSettings>

namespace nearwalk {

QStringList recent_files() { return QSettings().value("recent").toStringList(); }

void remember_file(const QString& path) {
  QStringList recent = recent_files();
  recent.prepend(QFileInfo(path).absoluteFilePath());
  recent.removeDuplicates();
  QSettings().setValue("recent", recent.mid(0, 10));
}

QString recent_folder() {
  return recent_files().isEmpty() ? QDir::currentPath() : QFileInfo(recent_files().front()).path();
}

}  // namespace nearwalk
