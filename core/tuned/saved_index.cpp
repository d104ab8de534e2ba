#include "core/tuned/saved_index.h"

#include <algorithm>
#include <filesystem>

#include "core/io/words.h"
#include "core/reduce/map_file.h"
#include "core/settings/setting.h"
#include "core/tuned/saved_graph.h"
#include "core/tuned/tuned_index.h"

namespace nearwalk {
namespace {

constexpr SealedFormat saved_index_format{.magic = "NEARWALK", .version = 1, .noun = "saved index"};

MetricChoice choice_of(Metric metric) {
  if (metric == Metric::l2) return MetricChoice::l2;
  return metric == Metric::angular ? MetricChoice::angular : MetricChoice::inner_product;
}

/// By name, so that the file outlives a change to the table.
void put_settings(const Settings& settings, SealedWriter& writer) {
  std::vector<const Setting*> stored;
  for (const Setting& setting : setting_table()) {
    const bool builds = setting.stage != Stage::queries && setting.stage <= Stage::codes;
    if (builds && setting.field.kind != SettingKind::file) stored.push_back(&setting);
  }
  writer.put(static_cast<std::uint32_t>(stored.size()));
  for (const Setting* setting : stored) {
    writer.put_array(setting->name);
    writer.put_array(setting->text(settings));
  }
}

Settings get_settings(SealedReader& reader) {
  constexpr std::string_view what = "the settings";
  Settings settings;
  for (auto count = reader.get<std::uint32_t>(what); count > 0; --count) {
    const std::string name = reader.get_text(what);
    const std::string text = reader.get_text(what);
    // One that a later release has added cannot matter here, or the version would have changed.
    const auto known = std::ranges::find(setting_table(), name, &Setting::name);
    if (known == setting_table().end() || known->field.kind == SettingKind::file) continue;
    try {
      known->parse(settings, text);
    } catch (const InputError&) {
      reader.expect(false, what);
    }
  }
  return settings;
}

void put_dataset(const Dataset& data, SealedWriter& writer) {
  writer.put(static_cast<std::uint8_t>(data.metric));
  writer.put_vectors(data.vectors);
  writer.put_array(data.ids);
  writer.put<std::uint64_t>(data.labels.size());
  for (const std::string& label : data.labels) writer.put_array(label);
  writer.put_array(std::vector<std::uint8_t>(data.deleted.begin(), data.deleted.end()));
  writer.put(data.image.value_or(ImageShape{}));
}

Dataset get_dataset(SealedReader& reader, const std::string& name, std::string_view what) {
  Dataset data{.metric = static_cast<Metric>(reader.get<std::uint8_t>(what)), .name = name};
  reader.expect(data.metric <= Metric::inner_product, what);
  data.vectors = reader.get_vectors(what);
  const auto expect_all_or_none = [&](std::size_t count) { reader.expect(count == 0 || count == data.size(), what); };
  data.ids = reader.get_vector<std::int64_t>(what);
  expect_all_or_none(data.ids.size());
  const auto labels = reader.get<std::uint64_t>(what);
  expect_all_or_none(labels);
  while (data.labels.size() < labels) data.labels.push_back(valid_utf8(reader.get_text(what)));
  const BulkVector<std::uint8_t> deleted = reader.get_array<std::uint8_t>(what);
  expect_all_or_none(deleted.size());
  data.deleted.assign(deleted.begin(), deleted.end());
  if (const auto image = reader.get<ImageShape>(what); image.width > 0) {
    const double values = static_cast<double>(image.width) * image.height * image.channels;
    reader.expect(image.height > 0 && values == static_cast<double>(data.dim()), what);
    data.image = image;
  }
  return data;
}

void put_codes(const Codes& codes, SealedWriter& writer) {
  writer.put_array(codes.grid.centre);
  writer.put(codes.grid.step);
  writer.put_array(codes.rows.bytes());
}

Codes get_codes(SealedReader& reader, std::size_t nodes, std::size_t dim, Metric metric) {
  constexpr std::string_view what = "the codes";
  Codes codes{.metric = metric};
  codes.grid.centre = reader.get_vector<float>(what);
  codes.grid.step = reader.get<float>(what);
  codes.rows = CodeRows(reader.get_array<std::int8_t>(what), dim);
  reader.expect(codes.grid.centre.size() == dim && codes.rows.bytes().size() == nodes * codes.rows.stride(), what);
  reader.expect(all_finite(codes.grid.centre) && all_finite({&codes.grid.step, 1}), what);
  return codes;
}

}  // namespace

void write_saved_index(const Engine& engine, bool with_queries, AtomicFile& file, const Job& job) {
  SealedWriter writer(file, saved_index_format, job);
  Settings settings = engine.settings;
  settings.metric = choice_of(engine.points->metric);
  put_settings(settings, writer);
  put_dataset(*engine.points, writer);
  writer.put<std::uint8_t>(with_queries ? 1 : 0);
  if (with_queries) put_dataset(*engine.queries, writer);
  put_graph(*engine.graph, engine.points->size(), writer, job);
  if (engine.reduction) put_reduction(*engine.reduction, writer);
  if (engine.tuned && engine.tuned->codes) put_codes(*engine.tuned->codes, writer);
  writer.seal();
}

IndexFile read_saved_index(ByteInput& input, const Settings& settings) {
  SealedReader reader(input, saved_index_format);
  const std::string name = std::filesystem::path(input.name()).filename();
  auto saved = std::make_shared<SavedStages>(SavedStages{get_settings(reader)});
  IndexFile index{.facts = {.format = "nearwalk"}, .points = get_dataset(reader, name, "the points")};
  const Dataset& points = index.points;
  if (reader.get<std::uint8_t>("the queries") != 0) {
    index.own_queries = std::make_shared<Dataset>(get_dataset(reader, name, "the queries"));
    reader.expect(index.own_queries->dim() == points.dim(), "the queries");
  }
  index.graph = get_graph(reader, points.size(), input.name());
  if (saved->settings.reduce != Reduce::none) {
    saved->reduction = std::make_shared<Reduction>(get_reduction(reader));
    reader.expect(saved->reduction->centre.size() == points.dim(), "the map");
  }
  if (saved->settings.quantize != Quantize::none) {
    const Reduction* reduction = saved->reduction.get();
    saved->codes = std::make_shared<Codes>(get_codes(reader, points.size(), reduction ? reduction->dim() : points.dim(),
                                                     reduction ? reduction->metric : points.metric));
  }
  reader.finish();
  if (settings.metric != MetricChoice::automatic && settings.metric != choice_of(points.metric)) {
    input.fail("it was built for --metric {}. Leave out --metric, or build it again.",
               setting_named("metric").text(saved->settings));
  }
  index.saved = std::move(saved);
  return index;
}

}  // namespace nearwalk
