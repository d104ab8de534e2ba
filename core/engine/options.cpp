#include "core/engine/options.h"

#include "core/io/file_kind.h"
#include "core/io/words.h"

namespace nearwalk {

SphereOptions sphere_options(const Settings& s) {
  return {s.n, s.d, s.distribution, s.clusters, s.spread, s.manifold_d, s.seed};
}

ReadOptions read_options(const Settings& settings, FileRole role) {
  ReadOptions options{.role = role, .encoding = settings.encoding};
  if (options.wants_integers()) return options;
  options.columns = settings.columns;
  options.header = settings.header;
  options.decimal = settings.decimal;
  options.skip_bad_rows = settings.skip_bad_rows;
  // The name of an array, a format or a JSON key carries over only to another file of the same sort.
  const bool alike = settings.queries != settings.data && extension_of(settings.queries) == extension_of(settings.data);
  if (role == FileRole::points || alike) {
    options.format = settings.format;
    options.field = settings.field;
  }
  if (role == FileRole::points) {
    options.limit = static_cast<std::size_t>(settings.limit);
    options.with_test_set = settings.queries.empty() && settings.planted == 0;
  }
  return options;
}

IndexOptions index_options(const Settings& s) {
  IndexOptions options{.metric = metric_asked_for(s),
                       .labels = s.labels,
                       .attributes = s.attributes,
                       .encoding = s.encoding,
                       .ids = s.ids,
                       .collection = s.collection};
  if (s.faiss_version == FaissVersion::later) options.faiss_rules = faiss_rules;
  if (s.faiss_version == FaissVersion::up_to_1_7_3) options.faiss_rules = faiss_1_7_3_rules;
  return options;
}

ReductionOptions reduction_options(const Settings& s) {
  return {s.reduce, static_cast<std::size_t>(s.reduce_dim), s.epochs, s.seed, s.map, s.edition};
}

BuildOptions hnsw_options(const Settings& s) {
  return {static_cast<std::size_t>(s.hnsw_m), static_cast<std::size_t>(s.ef_construction), s.seed};
}

std::optional<Metric> metric_asked_for(const Settings& s) {
  if (s.metric == MetricChoice::automatic) return std::nullopt;
  return s.metric == MetricChoice::l2        ? Metric::l2
         : s.metric == MetricChoice::angular ? Metric::angular
                                             : Metric::inner_product;
}

std::optional<Settings> settings_for_file(const std::string& path, Settings settings) {
  const FileKind kind = kind_of_file(path);
  if (kind == FileKind::scene || kind == FileKind::figure) return std::nullopt;
  const Settings plain;
  for (const auto text :
       {&Settings::data,        &Settings::index,       &Settings::format,   &Settings::columns,  &Settings::field,
        &Settings::encoding,    &Settings::query_label, &Settings::query_at, &Settings::query_id, &Settings::attributes,
        &Settings::class_names, &Settings::layout,      &Settings::map,      &Settings::start,    &Settings::ids,
        &Settings::collection,  &Settings::expect,      &Settings::allow,    &Settings::filter,   &Settings::insert}) {
    settings.*text = plain.*text;
  }
  settings.metric = plain.metric;
  settings.header = plain.header;
  settings.decimal = plain.decimal;
  settings.skip_bad_rows = plain.skip_bad_rows;
  settings.limit = settings.query = settings.query_count = 0;
  settings.planted = settings.k_factor = 0;
  settings.faiss_version = plain.faiss_version;
  settings.edition = plain.edition;
  settings.asked_defaults.clear();

  (kind == FileKind::index ? settings.index : settings.data) = path;
  const Companions companions = kind == FileKind::index ? Companions() : companions_of(path);
  settings.labels = companions.labels;
  settings.queries = companions.queries;
  settings.query_labels = companions.query_labels;
  settings.truth = companions.truth;
  return settings;
}

}  // namespace nearwalk
