#include <algorithm>

#include "core/engine/source.h"
#include "core/io/labels.h"

namespace nearwalk {
namespace {

void label_from_column(Dataset& rows, std::string_view name) {
  const Attribute* column = rows.attributes.find(name);
  if (column == nullptr || !rows.labels.empty()) return;
  for (NodeId node = 0; node < rows.size(); ++node) rows.labels.push_back(column->shown(node));
}

}  // namespace

void label_source(Source& source, const Settings& settings, const Job& job) {
  const bool unlabelled = source.points->labels.empty() && !settings.attributes.empty();
  const Attribute* column = unlabelled ? fittest_label(source.points->attributes) : nullptr;
  if (column == nullptr && settings.class_names.empty()) return;

  const auto points = std::make_shared<Dataset>(*source.points);
  const auto queries = source.own_queries ? std::make_shared<Dataset>(*source.own_queries) : nullptr;
  if (column != nullptr) {
    label_from_column(*points, column->name());
    if (queries) label_from_column(*queries, column->name());
  }
  if (!settings.class_names.empty()) {
    ByteInput input = ByteInput::open(settings.class_names, job);
    source.class_names = read_class_names(input, points->labels, settings.encoding, source.warnings);
    name_classes(points->labels, source.class_names);
    if (queries) name_classes(queries->labels, source.class_names);
  }
  source.set_points(points);
  source.own_queries = queries;
}

}  // namespace nearwalk
