#pragma once

#include <optional>

#include "app/session/session.h"
#include "render/chart/chart.h"

class QWidget;

namespace nearwalk {

/// Opens the dialog that previews, exports and copies a figure of what the session shows, or of one chart.
void open_export_dialog(QWidget* parent, Session& session, std::optional<Chart> chart = {});

}  // namespace nearwalk
