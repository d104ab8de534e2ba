#pragma once

#include <QStringList>

namespace nearwalk {

/// The files that were last opened, saved or exported, newest first.
[[nodiscard]] QStringList recent_files();
void remember_file(const QString& path);

/// That of the newest file, or the working folder.
[[nodiscard]] QString recent_folder();

}  // namespace nearwalk
