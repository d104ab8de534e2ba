// pgvector's index knows rows only by their places in the table, and keeps those of deleted rows until a vacuum.

#include <algorithm>
#include <charconv>
#include <map>
#include <unordered_map>

#include "core/graph/hnsw_layers.h"
#include "core/index/index_readers.h"
#include "core/index/pgvector_pages.h"
#include "core/io/words.h"
#include "core/reduce/quantisers.h"

namespace nearwalk {
namespace {

/// Node i is element i. `nodes` counts the further rows that elements hold too.
Graph pgvector_graph(const ByteInput& input, const PgvectorPages& pages, std::size_t nodes) {
  std::unordered_map<Tid, NodeId> node_at;
  for (const PgvectorElement& element : pages.elements) node_at.emplace(element.place, node_at.size());
  const auto entry = node_at.find(pages.entry);
  const auto fail = [&](const std::string& fault) {
    input.fail("{}. It is cut short or damaged, or was being written: run CHECKPOINT and try again.", fault);
  };
  if (entry == node_at.end()) fail(fmt::format("its entry, {}, is no element", tid_text(pages.entry)));
  const int top_layer = pages.elements[entry->second].level;
  require_memory(8.0 * static_cast<double>(nodes * (pages.m + 1)), input.name() + ": its graph");
  HnswLayers layers(input.name(), nodes, 2 * pages.m, top_layer);
  const auto is_listed = [&](Tid place) {
    const auto found = std::ranges::lower_bound(pages.lists, place, {}, &std::pair<Tid, std::size_t>::first);
    return found + 1 < pages.lists.end() && found->first == place ? found : pages.lists.end();
  };
  const Tid last_place = std::max(pages.lists.size() > 1 ? pages.lists.end()[-2].first : 0, pages.entry);
  std::vector<NodeId> ends;
  for (NodeId node = 0; node < pages.elements.size(); ++node) {
    if (node % 16384 == 0) input.job().progress("Reading the edges", node, nodes);
    const PgvectorElement& element = pages.elements[node];
    const auto list = is_listed(element.list);
    if (list == pages.lists.end() || list[1].second - list->second != (element.level + 2) * pages.m)
      fail(fmt::format("the element {} has no list of neighbours at {}", tid_text(element.place),
                       tid_text(element.list)));
    for (int layer = 0; layer <= std::min(element.level, top_layer); ++layer) {
      ends.clear();
      const std::size_t first = list->second + (element.level - layer) * pages.m;
      for (const Tid place : std::span(pages.slots).subspan(first, layer == 0 ? 2 * pages.m : pages.m)) {
        if ((place & 0xffff) == 0) break;
        if (place > last_place) fail(fmt::format("an edge points to {}, beyond the last page", tid_text(place)));
        // An edge may outlast its end, whose place a lower element can have taken since.
        const auto end = node_at.find(place);
        if (end != node_at.end() && pages.elements[end->second].level >= layer) ends.push_back(end->second);
      }
      layers.add(node, layer, ends);
    }
  }
  return std::move(layers).finish(entry->second, "pgvector index");
}

std::optional<Tid> tid_of_text(std::string_view text) {
  if (!text.starts_with('(') || !text.ends_with(')')) return std::nullopt;
  std::uint32_t block = 0;
  std::uint16_t item = 0;
  const char* last = &text.back();
  const auto comma = std::from_chars(text.data() + 1, last, block);
  if (comma.ec != std::errc() || *comma.ptr != ',') return std::nullopt;
  const auto end = std::from_chars(comma.ptr + (comma.ptr[1] == ' ' ? 2 : 1), last, item);
  return end.ec == std::errc() && end.ptr == last ? std::optional(Tid{block} << 16 | item) : std::nullopt;
}

/// Within one page of the table: the rows that the index lacks, and the nodes whose places the table lacks.
struct Unmatched {
  std::vector<const Renaming*> rows;
  std::vector<NodeId> nodes;
};

bool begins_alike(const Renaming& row, Point stored) {
  std::vector<float> given = row.beginning;
  given.resize(std::min(given.size(), stored.size()));
  std::vector<float> held(stored.begin(), stored.begin() + std::ssize(given));
  // Under the cosine the index holds the vector at length 1.
  scale_to_length(1, given);
  scale_to_length(1, held);
  return key_between(Metric::l2, given, held) < 1e-5F;
}

/// An update that leaves the indexed columns alone moves a row within its page, and the index keeps the old place.
/// Gives how many rows the index does not have at all.
std::size_t follow_moved_rows(Unmatched page, const Dataset& stored, std::vector<std::string>& texts,
                              const std::string& file) {
  std::size_t lacking = 0;
  for (const Renaming* row : page.rows) {
    auto found = page.nodes.begin();
    if (!row->beginning.empty()) {
      found = std::ranges::find_if(page.nodes, [&](NodeId node) { return begins_alike(*row, stored[node]); });
    } else if (!page.nodes.empty() && page.nodes.size() + page.rows.size() > 2) {
      throw InputError(
          "{}: the row {} has moved to {} since it was indexed, and several places fit. Add its first coordinates as a "
          "third column: SELECT ctid, id, (embedding::real[])[1:4].",
          file, excerpt(row->new_id), row->old_id);
    }
    if (found == page.nodes.end()) {
      ++lacking;
      continue;
    }
    texts[*found] = row->new_id;
    page.nodes.erase(found);
  }
  return lacking;
}

/// Names the nodes after the table's rows. One that the table no longer has is deleted.
void name_after_table(Dataset& stored, std::span<const Tid> rows, const IndexOptions& options,
                      std::vector<std::string>& warnings, const Job& job) {
  const std::vector<Renaming> table = read_renamings(options, job);
  std::unordered_map<Tid, NodeId> node_of;
  for (NodeId node = 0; node < rows.size(); ++node) node_of.emplace(rows[node], node);
  std::vector<std::string> texts(rows.size());
  std::map<Tid, Unmatched> pages;
  for (const Renaming& row : table) {
    const auto tid = tid_of_text(row.old_id);
    if (!tid && &row == table.data()) continue;
    if (!tid) throw InputError("{}: {} is not a ctid, such as (0,1).", options.ids, excerpt(row.old_id));
    if (const auto found = node_of.find(*tid); found != node_of.end()) {
      texts[found->second] = row.new_id;
    } else {
      pages[*tid >> 16].rows.push_back(&row);
    }
  }
  for (NodeId node = 0; node < rows.size(); ++node) {
    const auto page = pages.find(rows[node] >> 16);
    if (texts[node].empty() && !stored.deleted[node] && page != pages.end()) page->second.nodes.push_back(node);
  }
  std::size_t lacking = 0;
  for (const auto& [block, page] : pages) lacking += follow_moved_rows(page, stored, texts, options.ids);
  if (lacking > 0) {
    warnings.push_back(fmt::format(
        "{}: {} of its rows are not in {}. Have they no vector, or was the file copied before a CHECKPOINT?",
        options.ids, lacking, stored.name));
  }
  for (NodeId node = 0; node < rows.size(); ++node) {
    if (!texts[node].empty()) continue;
    stored.deleted[node] = true;
    texts[node] = tid_text(rows[node]);
  }
  if (const auto dead = std::ranges::count(stored.deleted, true); dead > 0) {
    warnings.push_back(fmt::format(
        "{}: {} of its rows are not in {}, and are taken as deleted. They take places in the beam until a VACUUM.",
        stored.name, dead, options.ids));
  }
  stored.set_text_ids(std::move(texts));
  if (!stored.ids.empty()) stored.text_ids.clear();
}

}  // namespace

IndexFile read_pgvector_index(ByteInput& input, const IndexOptions& options) {
  PgvectorPages pages = read_pgvector_pages(input);
  if (pages.elements.empty()) input.fail("the index is empty. Was it copied before a CHECKPOINT?");
  // The order of the table is nearly that of the insertions.
  std::ranges::stable_sort(pages.elements, {}, &PgvectorElement::rows);

  // pgvector answers with an element's last row first, so that is its node, and the others are copies.
  std::vector<Tid> rows;
  std::vector<NodeId> vectors;
  std::vector<NodeId> holders;
  for (const PgvectorElement& element : pages.elements) {
    rows.push_back(element.rows.empty() ? 0 : element.rows.back());
    vectors.push_back(static_cast<NodeId>(element.vector));
  }
  for (NodeId node = 0; node < pages.elements.size(); ++node) {
    for (std::size_t i = pages.elements[node].rows.size(); i > 1; --i) {
      rows.push_back(pages.elements[node].rows[i - 2]);
      vectors.push_back(vectors[node]);
      holders.push_back(node);
    }
  }
  require_index_shape(input, static_cast<double>(rows.size()), static_cast<double>(pages.vectors.dim()));
  Graph graph = pgvector_graph(input, pages, rows.size());
  graph.first_copy = static_cast<NodeId>(pages.elements.size());
  graph.holders = std::move(holders);

  IndexFile index{.facts = {.format = "pgvector",
                            .m = pages.m,
                            .ef_construction = pages.ef_construction,
                            .usual_beam = 40,
                            .widest_beam = 1000,
                            .beam_name = "hnsw.ef_search",
                            .beam_line = "SET hnsw.ef_search = {};"}};
  index.rules = pgvector_rules;
  Dataset stored{.vectors = pages.vectors.select(vectors), .name = input.name()};
  for (const Tid row : rows) {
    stored.deleted.push_back(row == 0);
    stored.text_ids.push_back(tid_text(row));
  }
  if (options.ids.empty()) {
    index.warnings.push_back(fmt::format(
        "{} knows its rows only by ctid, and not which have been deleted. --ids with a CSV of ctid and id tells both.",
        input.name()));
  } else {
    name_after_table(stored, rows, options, index.warnings, input.job());
  }
  require_sound_vectors(stored, input.job());
  stored.metric = metric_shown_by_graph(stored, *graph.local, options.metric, index);

  IndexOptions rest = options;
  rest.ids.clear();
  if (stored.vectors.layout().type == float32) {
    fill_index(index, std::move(stored), std::move(graph), rest, input.job());
    return index;
  }
  const Metric metric = stored.metric;
  if (metric == Metric::angular) stored.metric = Metric::inner_product;
  index.facts.storage = "16-bit floats";
  index.round_query = [metric](std::span<float> query) {
    round_to(float16, query);
    if (metric != Metric::angular) return;
    scale_to_length(1, query);
    round_to(float16, query);
  };
  fill_coded_index(index, std::move(stored), metric, std::move(graph), rest, input.job());
  return index;
}

}  // namespace nearwalk
