#include "core/space/dataset.h"

#include <algorithm>
#include <charconv>
#include <numeric>

namespace nearwalk {
namespace {

template <class Integer>
std::optional<std::int64_t> whole_text_as(std::string_view text) {
  Integer value = 0;
  const auto [rest, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || rest != text.data() + text.size()) return std::nullopt;
  return static_cast<std::int64_t>(value);
}

}  // namespace

std::string Dataset::id_text(NodeId node) const {
  if (!text_ids.empty()) return text_ids[node];
  return unsigned_ids ? std::to_string(static_cast<std::uint64_t>(id(node))) : std::to_string(id(node));
}

void Dataset::set_text_ids(std::vector<std::string> texts) {
  text_ids = std::move(texts);
  unsigned_ids = false;
  ids.clear();
  for (NodeId node = 0; node < text_ids.size(); ++node) {
    const auto number = whole_text_as<std::int64_t>(text_ids[node]);
    if (!is_deleted(node) && (!number || std::to_string(*number) != text_ids[node])) return ids.clear();
    ids.push_back(number.value_or(-1));
  }
}

std::optional<NodeId> Dataset::node_with_id(std::int64_t wanted) const {
  std::optional<NodeId> found;
  if (ids.empty() && wanted >= 0 && wanted < std::ssize(*this)) found = static_cast<NodeId>(wanted);
  for (NodeId node = 0; node < ids.size(); ++node) {
    if (ids[node] != wanted) continue;
    if (!is_deleted(node)) return node;
    found = found.value_or(node);
  }
  return found;
}

std::optional<NodeId> Dataset::node_with_id(std::string_view text) const {
  if (!text_ids.empty()) {
    std::optional<NodeId> found;
    for (NodeId node = 0; node < size(); ++node) {
      if (text_ids[node] == text && (!found || is_deleted(*found))) found = node;
    }
    return found;
  }
  const auto wanted = text.starts_with('-') ? whole_text_as<std::int64_t>(text) : whole_text_as<std::uint64_t>(text);
  return wanted ? node_with_id(*wanted) : std::nullopt;
}

std::vector<NodeId> Dataset::repeated_ids() const {
  std::vector<std::pair<std::int64_t, NodeId>> live;
  for (NodeId node = 0; node < ids.size(); ++node) {
    if (!is_deleted(node)) live.emplace_back(ids[node], node);
  }
  if (!std::ranges::is_sorted(live)) std::ranges::sort(live);
  std::vector<NodeId> repeats;
  for (std::size_t i = 1; i < live.size(); ++i) {
    if (live[i].first == live[i - 1].first) repeats.push_back(live[i].second);
  }
  std::ranges::sort(repeats);
  return repeats;
}

Dataset Dataset::select(std::span<const NodeId> nodes) const {
  Dataset chosen{.vectors = vectors.select(nodes),
                 .metric = metric,
                 .image = image,
                 .name = name,
                 .unsigned_ids = unsigned_ids,
                 .attributes = attributes.select(nodes)};
  chosen.ids.reserve(nodes.size());
  for (const NodeId node : nodes) {
    chosen.ids.push_back(id(node));
    if (!labels.empty()) chosen.labels.push_back(labels[node]);
    if (!deleted.empty()) chosen.deleted.push_back(deleted[node]);
    if (!text_ids.empty()) chosen.text_ids.push_back(text_ids[node]);
    if (!lengths.empty()) chosen.lengths.push_back(lengths[node]);
  }
  return chosen;
}

std::vector<NodeId> first_nodes(std::size_t count) {
  std::vector<NodeId> nodes(count);
  std::iota(nodes.begin(), nodes.end(), NodeId{0});
  return nodes;
}

}  // namespace nearwalk
