#include <algorithm>
#include <filesystem>

#include "core/index/index_readers.h"
#include "core/io/words.h"
#include "core/reduce/nibble_codes.h"
#include "core/reduce/reduction.h"

namespace nearwalk {
namespace {

constexpr SealedFormat saved_index_format{.magic = "NEARWALK", .version = 2, .noun = "saved index"};

/// The graph's byte of rules cannot say this, so it stands among the flags, where any reader passes over unknown names.
const Recipe::value_type expanding_ties{"expands-ties", "true"};

void put_recipe(const IndexFile& index, SealedWriter& writer) {
  Recipe recipe = index.recipe;
  if (index.rules == hnswlib_rules) recipe.push_back(expanding_ties);
  writer.put(static_cast<std::uint32_t>(recipe.size()));
  for (const auto& [name, text] : recipe) {
    writer.put_array(name);
    writer.put_array(text);
  }
}

Recipe get_recipe(SealedReader& reader) {
  constexpr std::string_view what = "its flags";
  Recipe recipe;
  for (auto count = reader.get<std::uint32_t>(what); count > 0; --count) {
    std::string name = reader.get_text(what);
    recipe.emplace_back(std::move(name), reader.get_text(what));
  }
  reader.expect(!recipe.empty(), what);
  return recipe;
}

std::string flag_value(const Recipe& recipe, std::string_view flag) {
  const auto found = std::ranges::find(recipe, flag, &Recipe::value_type::first);
  return found == recipe.end() ? "none" : found->second;
}

void put_dataset(const Dataset& data, SealedWriter& writer) {
  writer.put(static_cast<std::uint8_t>(data.metric));
  // Rows are scaled only under the angular metric.
  const RowLayout& layout = data.vectors.layout();
  const bool bytes = layout.type == uint8 && !layout.codec && data.metric != Metric::angular;
  writer.put<std::uint8_t>(bytes ? 1 : 0);
  writer.align_vectors();
  writer.put_vectors(data.vectors, bytes);
  writer.put_array(data.ids);
  writer.put<std::uint64_t>(data.labels.size());
  for (const std::string& label : data.labels) writer.put_array(label);
  writer.put_array(std::vector<std::uint8_t>(data.deleted.begin(), data.deleted.end()));
  writer.put(data.image.value_or(ImageShape{}));
}

Dataset get_dataset(SealedReader& reader, const std::string& name, std::string_view what) {
  Dataset data{.metric = static_cast<Metric>(reader.get<std::uint8_t>(what)), .name = name};
  reader.expect(data.metric <= Metric::inner_product, what);
  bool bytes = false;
  if (reader.version() >= 2) {
    bytes = reader.get<std::uint8_t>(what) != 0;
    reader.expect(reader.get_text(what).size() < 64, what);
  }
  data.vectors = reader.get_vectors(what, bytes);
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

void put_codes(const Dataset& codes, SealedWriter& writer) {
  const Codec& codec = *codes.vectors.layout().codec;
  if (const auto* grid = dynamic_cast<const CodeGrid*>(&codec)) {
    writer.put_array(grid->centre);
    writer.put(grid->step);
  } else {
    writer.put_array(dynamic_cast<const NibbleGrid&>(codec).centre);
    writer.put(0.0F);
  }
  writer.put_array(std::span(codes.vectors.stored(0).data(), codes.size() * codes.vectors.layout().stride));
}

Dataset get_codes(SealedReader& reader, bool nibbles, std::size_t nodes, std::size_t dim, Metric metric) {
  constexpr std::string_view what = "the codes";
  CodeGrid grid;
  grid.centre = reader.get_vector<float>(what);
  grid.step = reader.get<float>(what);
  BulkVector<std::int8_t> rows = reader.get_array<std::int8_t>(what);
  reader.expect(grid.centre.size() == dim &&
                    rows.size() == nodes * (nibbles ? NibbleGrid::stride_for(dim) : CodeRows::stride_for(dim)),
                what);
  reader.expect(all_finite(grid.centre) && all_finite({&grid.step, 1}), what);
  if (!nibbles) return codes_on(std::move(grid), std::move(rows), metric);
  NibbleGrid coarse;
  coarse.centre = std::move(grid.centre);
  return nibbles_on(std::move(coarse), std::move(rows), metric);
}

}  // namespace

void write_saved_index(const IndexFile& index, AtomicFile& file, const Job& job) {
  SealedWriter writer(file, saved_index_format, job);
  put_recipe(index, writer);
  put_dataset(*index.points, writer);
  writer.put<std::uint8_t>(index.own_queries ? 1 : 0);
  if (index.own_queries) put_dataset(*index.own_queries, writer);
  put_graph(index, writer, job);
  if (index.reduction) put_reduction(*index.reduction, writer);
  if (index.codes) put_codes(*index.codes, writer);
  index.points->vectors.require_intact();
  writer.seal();
}

IndexFile read_saved_index(ByteInput& input, const IndexOptions& options) {
  SealedReader reader(input, saved_index_format);
  const std::string name = std::filesystem::path(input.name()).filename();
  IndexFile index{.facts = {.format = "nearwalk"}, .recipe = get_recipe(reader)};
  Dataset points = get_dataset(reader, name, "the points");
  if (reader.get<std::uint8_t>("the queries") != 0) {
    Dataset queries = get_dataset(reader, name, "the queries");
    reader.expect(queries.dim() == points.dim(), "the queries");
    queries.vectors = queries.vectors.floats();
    index.own_queries = std::make_shared<Dataset>(std::move(queries));
  }
  Graph graph = get_graph(reader, points.size(), input.name(), index.rules);
  if (reader.version() >= 2) get_starts(reader, points.size(), graph);
  if (std::ranges::count(index.recipe, expanding_ties) > 0) {
    points.unsigned_ids = true;
    index.rules = hnswlib_rules;
  }
  if (flag_value(index.recipe, "reduce") != "none") {
    index.reduction = std::make_shared<Reduction>(get_reduction(reader));
    reader.expect(index.reduction->centre.size() == points.dim(), "the map");
  }
  if (const std::string bits = flag_value(index.recipe, "quantize"); bits != "none") {
    const Reduction* reduction = index.reduction.get();
    index.set_codes(std::make_shared<Dataset>(get_codes(reader, bits == "4", points.size(),
                                                        reduction ? reduction->dim() : points.dim(),
                                                        reduction ? reduction->metric : points.metric)));
  }
  reader.finish();
  if (options.metric.value_or(points.metric) != points.metric) {
    input.fail("it was built for --metric {}. Leave out --metric, or build it again.", metric_flag(points.metric));
  }
  fill_index(index, std::move(points), std::move(graph), options, input.job());
  if (index.reduction) index.mapped = std::make_shared<Dataset>(index.reduction->map_all(*index.points, input.job()));
  return index;
}

}  // namespace nearwalk
