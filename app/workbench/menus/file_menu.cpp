#include <QDir>
#include <QFileDialog>
#include <QFileInfo>
#include <QMainWindow>
#include <QMenu>
#include <QSettings>

#include "app/session/scene_file.h"
#include "app/workbench/workbench.h"
#include "render/paint/page.h"
#include "render/paint/pen.h"

namespace nearwalk {
namespace {

/// Saving or exporting next offers the same name.
void take_file(QMainWindow& window, const QString& path) {
  remember_file(path);
  const QString whole = QFileInfo(path).absoluteFilePath();
  if (path.endsWith(to_qt(scene_extension))) window.setProperty("scenePath", whole);
  window.setProperty("figurePath", page_format_of(path.toStdString()) ? whole : QString());
}

void save_scene_as(Workbench& workbench) {
  QFileDialog dialog(&workbench.window, "Save the scene", recent_folder(), "Nearwalk scenes (*.nearwalk)");
  dialog.setAcceptMode(QFileDialog::AcceptSave);
  dialog.setDefaultSuffix(to_qt(scene_extension));
  const QString last = workbench.window.property("scenePath").toString();
  dialog.selectFile(last.isEmpty() ? "search.nearwalk" : last);
  if (dialog.exec() != QDialog::Accepted) return;
  const QString path = dialog.selectedFiles().front();
  workbench.session.files.save_scene(path.toStdString(), [&workbench, path] { take_file(workbench.window, path); });
}

}  // namespace

void add_file_menu(Workbench& workbench) {
  workbench.open = [&workbench](const QString& path) {
    workbench.session.files.open(path.toStdString(), [&workbench, path] { take_file(workbench.window, path); });
  };
  add_action(workbench.file, "&Open…", Qt::CTRL | Qt::Key_O, [&workbench] {
    const QString path = QFileDialog::getOpenFileName(
        &workbench.window, "Open vectors, an index, a scene, a figure or a lesson", recent_folder());
    if (!path.isEmpty()) workbench.open(path);
  });
  QMenu* recent = workbench.file->addMenu("Open &recent");
  QObject::connect(recent, &QMenu::aboutToShow, recent, [&workbench, recent] {
    recent->clear();
    for (const QString& path : recent_files()) {
      add_action(recent, QString(path).replace("&", "&&"), {}, [&workbench, path] { workbench.open(path); });
    }
    if (recent->isEmpty()) recent->addAction("Nothing yet")->setEnabled(false);
  });
  add_action(workbench.file, "&Save scene…", Qt::CTRL | Qt::Key_S, [&workbench] { save_scene_as(workbench); });
  workbench.file->addSeparator();
}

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
