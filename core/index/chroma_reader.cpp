// A collection of Chroma is hnswlib's file in pieces, as of its last flush, and a log of what has changed since.

#include <algorithm>
#include <filesystem>
#include <thread>
#include <unordered_map>

#include "core/build/builders.h"
#include "core/index/chroma_tables.h"
#include "core/index/hnswlib_format.h"
#include "core/index/index_readers.h"
#include "core/io/file_kind.h"
#include "core/io/tree/pickle.h"
#include "core/io/words.h"
#include "core/reduce/quantisers.h"

namespace nearwalk {
namespace {

namespace fs = std::filesystem;

ChromaCollection chosen_collection(const std::vector<ChromaCollection>& all, const std::string& path,
                                   const std::string& asked, IndexFile& index) {
  if (all.empty()) throw InputError("{}: this Chroma store has no collection.", path);
  std::vector<std::string>& names = index.facts.collections;
  for (const ChromaCollection& collection : all) names.push_back(collection.name);
  const std::string whole_path = fs::absolute(path).string();
  const auto chosen = std::ranges::find_if(all, [&](const ChromaCollection& one) {
    return asked.empty() ? whole_path.find(one.graph_folder) != std::string::npos
                         : one.name == asked || one.id == asked;
  });
  if (chosen != all.end()) return *chosen;
  if (!asked.empty()) throw InputError("{} has no collection {}. It has {}.", path, excerpt(asked), listed(names));
  if (all.size() > 1) {
    index.warnings.push_back(
        fmt::format("{} has the collections {}. Taking {}, the largest; --collection overrides it.", path,
                    listed(names), excerpt(names[0])));
  }
  return all[0];
}

struct FlushedGraph : HnswlibParts {
  std::int64_t log_position = 0;
};

/// The server writes to these files in place, so nothing of them is mapped.
FlushedGraph read_flushed_graph(const fs::path& folder, ChromaCollection& collection, const Job& job) {
  const auto open = [&](const char* name) {
    const std::string path = folder / name;
    ByteInput input(path, file_stream(path, job), job);
    input.forbid_mapping();
    return input;
  };
  std::error_code absent;
  if (!fs::exists(folder / "header.bin", absent)) return {};
  ByteInput head = open("header.bin");
  if (const auto version = head.read<std::int32_t>("the header"); version != 1)
    head.fail("this is version {} of Chroma's graph files, and only version 1 is known.", version);
  const HnswlibHeader header = read_hnswlib_header(head);
  if (header.count == 0) return {};
  if (header.lowest_degree > 2 * header.upper_degree || header.upper_degree < 2)
    head.fail("its degrees disagree. It is damaged.");
  collection.m = header.upper_degree;
  ByteInput records = open("data_level0.bin");
  ByteInput upper_lists = open("link_lists.bin");
  FlushedGraph flushed{read_hnswlib_parts(header, {header.vector_bytes() / sizeof(float)}, records, upper_lists, "")};

  ByteInput pickle = open("index_metadata.pickle");
  ValueStore store(pickle.name());
  const Value root = read_pickle(pickle, store);
  const Value labels = root.find("label_to_id");
  if (!labels.is(Value::Kind::dict)) pickle.fail("it has no label_to_id. It is damaged.");
  flushed.log_position = root.find("max_seq_id").integer().value_or(0);
  std::unordered_map<std::int64_t, std::string_view> id_of_label;
  for (const auto& [label, id] : labels.entries()) id_of_label[label.integer().value_or(-1)] = id.text();
  Dataset& stored = flushed.stored;
  stored.deleted.resize(stored.size());
  for (NodeId node = 0; node < stored.size(); ++node) {
    const auto id = id_of_label.find(stored.ids[node]);
    if (id == id_of_label.end()) stored.deleted[node] = true;
    stored.text_ids.push_back(id != id_of_label.end() ? valid_utf8(id->second)
                                                      : fmt::format("deleted-{}", stored.ids[node]));
  }
  return flushed;
}

/// Brings the points up to date, and gives how many it has added. A vector that was changed is a new point.
std::size_t apply_changes(std::vector<ChromaChange> changes, bool cosine, Dataset& stored) {
  std::unordered_map<std::string, NodeId> live;
  for (NodeId node = 0; node < stored.size() && !changes.empty(); ++node) {
    if (!stored.deleted[node]) live[stored.text_ids[node]] = node;
  }
  std::vector<Point> added;
  for (ChromaChange& change : changes) {
    using enum ChromaChange::Kind;
    if (cosine) scale_to_length(1, change.vector);
    const auto old = live.find(change.id);
    const bool known = old != live.end();
    if (known ? change.kind == add : change.kind == update || change.kind == remove) continue;
    if (change.kind != remove && change.vector.empty()) continue;
    const std::size_t dim = !stored.vectors.empty() ? stored.dim()
                            : added.empty()         ? change.vector.size()
                                                    : added[0].size();
    if (change.kind != remove && change.vector.size() != dim) {
      throw InputError("{}: the row {} has {} dimensions, where the others have {}.", stored.name, excerpt(change.id),
                       change.vector.size(), dim);
    }
    if (known && change.kind != remove && old->second < stored.size() &&
        key_between(Metric::l2, change.vector, stored.vectors.peek(old->second)) <= (cosine ? 1e-12F : 0)) {
      continue;
    }
    if (known) {
      stored.deleted[old->second] = true;
      live.erase(old);
    }
    if (change.kind == remove) continue;
    live[change.id] = static_cast<NodeId>(stored.text_ids.size());
    stored.text_ids.push_back(change.id);
    stored.deleted.push_back(false);
    added.emplace_back(change.vector);
  }
  if (added.empty()) return 0;
  require_memory(4.0 * static_cast<double>(stored.text_ids.size() * added[0].size()), stored.name + ": its vectors");
  Matrix all(stored.text_ids.size(), added[0].size());
  for (std::size_t row = 0; row < all.size(); ++row)
    std::ranges::copy(row < stored.size() ? stored.vectors.peek(row) : added[row - stored.size()], all[row].begin());
  stored.vectors = std::move(all);
  return added.size();
}

/// The sizes and times of a folder's files, which a flush changes.
std::string stamp_of(const fs::path& folder) {
  std::string stamp;
  std::error_code absent;
  for (const char* name : {"header.bin", "data_level0.bin", "link_lists.bin", "index_metadata.pickle"}) {
    stamp += fmt::format("{}@{};", fs::file_size(folder / name, absent),
                         fs::last_write_time(folder / name, absent).time_since_epoch().count());
  }
  return stamp;
}

/// The database is locked meanwhile, so at most one flush is under way. It is waited for.
FlushedGraph read_settled_graph(const fs::path& folder, ChromaCollection& collection, const Job& job) {
  for (int tries = 0; tries < 50; ++tries) {
    const std::string before = stamp_of(folder);
    try {
      FlushedGraph flushed = read_flushed_graph(folder, collection, job);
      if (stamp_of(folder) == before) return flushed;
    } catch (const InputError&) {
      std::this_thread::sleep_for(std::chrono::milliseconds(50));
      if (stamp_of(folder) == before) throw;
    }
  }
  throw InputError("{} keeps changing while it is read. Try again when no rows are being added.", folder.string());
}

}  // namespace

IndexFile read_chroma_store(const std::string& path, const IndexOptions& options, const Job& job) {
  const fs::path folder = chroma_folder_of(path).value_or(path);
  IndexFile index{.facts = {.format = "chroma",
                            .beam_name = "ef_search",
                            .beam_line = R"(collection.modify(configuration={{"hnsw": {{"ef_search": {}}}}}))"
                                         "  # Then restart Chroma."}};
  index.rules = hnswlib_rules;
  FlushedGraph flushed;
  Dataset& points = flushed.stored;
  ChromaCollection collection;
  {
    const ChromaTables tables(folder / "chroma.sqlite3", job);
    collection = chosen_collection(tables.collections(), path, options.collection, index);
    if (collection.rows == 0) throw InputError("{}: the collection {} is empty.", path, excerpt(collection.name));
    flushed = read_settled_graph(folder / fs::path(collection.graph_folder).filename(), collection, job);
    points.name = collection.name;
    index.facts.unflushed =
        apply_changes(tables.unflushed(collection, flushed.log_position), collection.space == "cosine", points);
    tables.describe(collection, points, index.warnings);
  }
  const auto live = static_cast<std::size_t>(std::ranges::count(points.deleted, false));
  if (live == 0) {
    throw InputError("{}: the vectors of {} are neither in its log nor in the folder {}.", path,
                     excerpt(collection.name), excerpt(collection.graph_folder));
  }
  if (live != collection.rows) {
    index.warnings.push_back(fmt::format("{}: {} has {} rows, but vectors for {}. Is it being written to, or damaged?",
                                         path, excerpt(collection.name), collection.rows, live));
  }
  points.set_text_ids(std::move(points.text_ids));
  require_sound_vectors(points, job);
  if (collection.space != "l2" && collection.space != "ip" && collection.space != "cosine")
    throw InputError("{}: the space of {} is {}, which is not known.", path, excerpt(collection.name),
                     excerpt(collection.space));
  points.metric = collection.space == "l2"   ? Metric::l2
                  : collection.space == "ip" ? Metric::inner_product
                                             : metric_of_cosine(points, index.warnings);
  points.metric = metric_as_stored(points, options.metric, index.facts);

  if (const std::size_t added = index.facts.unflushed; added > 0) {
    const BuildOptions build{.degree = std::clamp<std::size_t>(collection.m, 2, 10'000),
                             .beam = collection.ef_construction};
    flushed.graph = extended_hnsw_graph(flushed.graph, points.size() - added, points, build, job);
    index.warnings.push_back(fmt::format(
        "{}: {} vectors of {} are not flushed to its graph yet. They were inserted as Chroma does, but its order is "
        "random, so some answers will differ from its own.",
        path, added, excerpt(collection.name)));
  }
  flushed.graph.name = "Chroma index";
  index.facts.m = collection.m;
  index.facts.ef_construction = collection.ef_construction;
  index.facts.ef_search = collection.ef_search;
  index.facts.collection = collection.name;
  fill_index(index, std::move(points), std::move(flushed.graph), options, job);
  return index;
}

}  // namespace nearwalk
