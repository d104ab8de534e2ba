#pragma once

#include <string>

#include "core/runtime/job.h"

namespace nearwalk {

/// A file's CRC-32 and length, as "crc32:cbf43926:9". It notices a file that was changed or replaced by accident; it
/// is no defence against a forger. Scenes and saved indexes store it, so its form is fixed.
[[nodiscard]] std::string file_checksum(const std::string& path, const Job& job = {});

}  // namespace nearwalk
