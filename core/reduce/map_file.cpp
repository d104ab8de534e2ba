#include "core/reduce/map_file.h"

namespace nearwalk {
namespace {

constexpr SealedFormat map_format{.magic = "NWALKMAP", .version = 1, .noun = "saved map"};

}  // namespace

void put_reduction(const Reduction& reduction, SealedWriter& writer) {
  writer.put(static_cast<std::uint8_t>(reduction.kind));
  writer.put(static_cast<std::uint8_t>(reduction.metric));
  writer.put(reduction.kept_variance);
  writer.put_array(reduction.losses);
  writer.put_array(reduction.centre);
  writer.put(static_cast<std::uint8_t>(reduction.layers.size()));
  for (const MapLayer& layer : reduction.layers) {
    writer.put_vectors(layer.weights);
    writer.put_array(layer.bias);
  }
}

Reduction get_reduction(SealedReader& reader) {
  constexpr std::string_view what = "the map";
  Reduction reduction;
  reduction.kind = static_cast<Reduce>(reader.get<std::uint8_t>(what));
  reduction.metric = static_cast<Metric>(reader.get<std::uint8_t>(what));
  reduction.kept_variance = reader.get<double>(what);
  reduction.losses = reader.get_vector<double>(what);
  reduction.centre = reader.get_vector<float>(what);
  reduction.layers.resize(reader.get<std::uint8_t>(what));
  reader.expect(reduction.kind == Reduce::pca || reduction.kind == Reduce::learned, what);
  reader.expect(reduction.metric <= Metric::inner_product && !reduction.layers.empty(), what);
  reader.expect(all_finite(reduction.centre), what);
  std::size_t width = reduction.centre.size();
  for (MapLayer& layer : reduction.layers) {
    layer.weights = reader.get_vectors(what);
    layer.bias = reader.get_vector<float>(what);
    reader.expect(layer.weights.dim() == width && layer.weights.size() == layer.bias.size(), what);
    reader.expect(all_finite(layer.bias), what);
    width = layer.bias.size();
  }
  return reduction;
}

void write_map(const Reduction& reduction, AtomicFile& file) {
  SealedWriter writer(file, map_format);
  put_reduction(reduction, writer);
  writer.seal();
}

Reduction read_map(const std::string& path, const Job& job) {
  ByteInput input = ByteInput::open(path, job);
  SealedReader reader(input, map_format);
  Reduction reduction = get_reduction(reader);
  reader.finish();
  return reduction;
}

}  // namespace nearwalk
